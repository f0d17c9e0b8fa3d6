//! Describes the values in a loop as polynomials in the number of the pass, in wrapping arithmetic.

use rustc_hash::FxHashMap;

use super::Solver;
use crate::ir::{Binary, Emit, Op, Value};

/// In pass `k`, counted from 0, the value is `start + step * k + bend * k * (k - 1) / 2`.
#[derive(Clone, Copy)]
pub struct Series {
    pub start: Value,
    pub step: Value,
    pub bend: Value,
}

/// `factor * unknown + rest`, where the unknown is a parameter whose series is being sought.
#[derive(Clone, Copy)]
pub struct Linear {
    pub factor: Value,
    pub rest: Series,
}

impl Linear {
    fn terms(self) -> [Value; 4] {
        [self.factor, self.rest.start, self.rest.step, self.rest.bend]
    }

    fn from_terms([factor, start, step, bend]: [Value; 4]) -> Self {
        Self { factor, rest: Series { start, step, bend } }
    }

    fn zip(self, other: Self, mut combine: impl FnMut(Value, Value) -> Value) -> Self {
        Self::from_terms(std::array::from_fn(|index| {
            combine(self.terms()[index], other.terms()[index])
        }))
    }
}

#[derive(Default)]
pub struct Memo {
    /// A parameter is `None` here while its series is being sought, which stops circular reasoning.
    pub params: FxHashMap<Value, Option<Series>>,
    forms: FxHashMap<(Value, Option<Value>), Option<Linear>>,
}

impl Solver<'_> {
    pub fn is_zero(&self, value: Value) -> bool {
        self.code.known(value) == Some(0)
    }

    pub fn series(&mut self, value: Value) -> Option<Series> {
        self.linear(value, None).map(|form| form.rest)
    }

    pub fn is_steady(&self, series: Series) -> bool {
        self.is_zero(series.step) && self.is_zero(series.bend)
    }

    pub fn linear(&mut self, value: Value, unknown: Option<Value>) -> Option<Linear> {
        if let Some(&form) = self.series.forms.get(&(value, unknown)) {
            return form;
        }
        let form = self.derive(value, unknown);
        self.series.forms.insert((value, unknown), form);
        form
    }

    fn derive(&mut self, value: Value, unknown: Option<Value>) -> Option<Linear> {
        let instruction = self.code.function[value].clone();
        let [zero, one] = [0, 1].map(|bits| self.code.constant(self.ty, bits));
        match (instruction.op, &instruction.args[..]) {
            _ if instruction.ty != self.ty => None,
            _ if self.is_invariant(value) => Some(Linear::from_terms([zero, value, zero, zero])),
            _ if Some(value) == unknown => Some(Linear::from_terms([one, zero, zero, zero])),
            (Op::Parameter, _) => Some(Linear { factor: zero, rest: self.param_series(value)? }),
            (Op::Binary(op @ (Binary::Add | Binary::Subtract)), &[left, right]) => {
                let (left, right) = (self.linear(left, unknown)?, self.linear(right, unknown)?);
                Some(left.zip(right, |left, right| self.code.binary(op, left, right)))
            }
            (Op::Binary(Binary::Multiply), &[left, right]) => {
                let (left, right) = (self.linear(left, unknown)?, self.linear(right, unknown)?);
                self.scaled(left, right)
                    .or_else(|| self.scaled(right, left))
                    .or_else(|| self.product_of_lines(left, right))
            }
            (Op::Select, &[condition, if_true, if_false]) if self.is_invariant(condition) => {
                let if_true = self.linear(if_true, unknown)?;
                let if_false = self.linear(if_false, unknown)?;
                Some(if_true.zip(if_false, |yes, no| self.code.select(condition, yes, no)))
            }
            _ => None,
        }
    }

    fn scaled(&mut self, form: Linear, by: Linear) -> Option<Linear> {
        (self.is_zero(by.factor) && self.is_steady(by.rest)).then(|| {
            Linear::from_terms(form.terms().map(|term| self.code.multiply(term, by.rest.start)))
        })
    }

    /// `(a + bk)(c + dk) = ac + (ad + bc + bd)k + 2bd * k(k - 1)/2`
    fn product_of_lines(&mut self, left: Linear, right: Linear) -> Option<Linear> {
        if ![left.factor, left.rest.bend, right.factor, right.rest.bend]
            .iter()
            .all(|&term| self.is_zero(term))
        {
            return None;
        }
        let (a, b, c, d) = (left.rest.start, left.rest.step, right.rest.start, right.rest.step);
        let [ac, ad, bc, bd] =
            [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| self.code.multiply(x, y));
        let mixed = self.code.add(ad, bc);
        Some(Linear::from_terms([left.factor, ac, self.code.add(mixed, bd), self.code.add(bd, bd)]))
    }

    fn param_series(&mut self, param: Value) -> Option<Series> {
        if let Some(&series) = self.series.params.get(&param) {
            return series;
        }
        self.series.params.insert(param, None);
        let carried = *self.carried.get(&param)?;
        let Linear { factor, rest } =
            self.linear(carried.next, Some(param)).filter(|next| self.is_zero(next.rest.bend))?;
        let series = match self.code.known(factor)? {
            // It sums another series.
            1 => Series { start: carried.initial, step: rest.start, bend: rest.step },
            // It trails another series, and starts in step with it.
            0 if self.code.subtract(rest.start, rest.step) == carried.initial => {
                Series { start: carried.initial, ..rest }
            }
            _ => return None,
        };
        self.series.params.insert(param, Some(series));
        Some(series)
    }

    /// The value of `series` in pass `k`.
    pub fn term(&mut self, series: Series, k: Value) -> Value {
        let code = &mut self.code;
        // k(k - 1)/2 without overflow: halve whichever is even, and keep the odd one.
        let half = code.binary_with(Binary::ShiftRight, k, 1);
        let before = code.binary_with(Binary::Add, k, -1);
        let odd = code.binary_with(Binary::Or, before, 1);
        let pairs = code.multiply(half, odd);
        let (straight, curved) = (code.multiply(series.step, k), code.multiply(series.bend, pairs));
        let change = code.add(straight, curved);
        code.add(series.start, change)
    }
}
