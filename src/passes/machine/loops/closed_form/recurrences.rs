//! Writes the code for a loop's values as polynomials of the iteration's number, up to the second
//! degree, in wrapping arithmetic.

use rustc_hash::FxHashMap;

use super::Solver;
use crate::ir::{Binary, Emit, Op, Value};

/// A chain of recurrences. In iteration `k`, counted from 0, the value is `start + step * k +
/// acceleration * k * (k - 1) / 2`.
#[derive(Clone, Copy)]
pub struct Recurrence {
    pub start: Value,
    pub step: Value,
    pub acceleration: Value,
}

/// `factor * unknown + rest`, where the unknown is the parameter whose recurrence is being worked
/// out.
#[derive(Clone, Copy)]
pub struct Linear {
    pub factor: Value,
    pub rest: Recurrence,
}

impl Linear {
    fn terms(self) -> [Value; 4] {
        [self.factor, self.rest.start, self.rest.step, self.rest.acceleration]
    }

    fn from_terms([factor, start, step, acceleration]: [Value; 4]) -> Self {
        Self { factor, rest: Recurrence { start, step, acceleration } }
    }

    fn zip(self, other: Self, mut combine: impl FnMut(Value, Value) -> Value) -> Self {
        Self::from_terms(std::array::from_fn(|index| {
            combine(self.terms()[index], other.terms()[index])
        }))
    }
}

#[derive(Default)]
pub struct Memo {
    /// A parameter is `None` here while it is being worked out, so that a cycle ends.
    pub params: FxHashMap<Value, Option<Recurrence>>,
    forms: FxHashMap<(Value, Option<Value>), Option<Linear>>,
}

impl Solver<'_> {
    pub fn is_zero(&self, value: Value) -> bool {
        self.code.known(value) == Some(0)
    }

    pub fn recurrence(&mut self, value: Value) -> Option<Recurrence> {
        self.linear(value, None).map(|form| form.rest)
    }

    pub fn is_constant(&self, recurrence: Recurrence) -> bool {
        self.is_zero(recurrence.step) && self.is_zero(recurrence.acceleration)
    }

    pub fn linear(&mut self, value: Value, unknown: Option<Value>) -> Option<Linear> {
        if let Some(&form) = self.recurrence.forms.get(&(value, unknown)) {
            return form;
        }
        let form = self.derive(value, unknown);
        self.recurrence.forms.insert((value, unknown), form);
        form
    }

    fn derive(&mut self, value: Value, unknown: Option<Value>) -> Option<Linear> {
        let instruction = self.code.function[value].clone();
        let [zero, one] = [0, 1].map(|bits| self.code.constant(self.ty, bits));
        // A loop with a closed form has no guards against overflow left.
        let op = if let Op::Binary(op) = instruction.op {
            Op::Binary(op.unchecked())
        } else {
            instruction.op
        };
        match (op, &instruction.args[..]) {
            _ if instruction.ty != self.ty => None,
            _ if self.is_invariant(value) => Some(Linear::from_terms([zero, value, zero, zero])),
            _ if Some(value) == unknown => Some(Linear::from_terms([one, zero, zero, zero])),
            (Op::Parameter, _) => {
                Some(Linear { factor: zero, rest: self.param_recurrence(value)? })
            }
            (Op::Binary(op @ (Binary::Add | Binary::Subtract)), &[left, right]) => {
                let (left, right) = (self.linear(left, unknown)?, self.linear(right, unknown)?);
                Some(left.zip(right, |left, right| self.code.binary(op, left, right)))
            }
            (Op::Binary(Binary::Multiply), &[left, right]) => {
                let (left, right) = (self.linear(left, unknown)?, self.linear(right, unknown)?);
                self.scaled(left, right)
                    .or_else(|| self.scaled(right, left))
                    .or_else(|| self.product_of_affine(left, right))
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
        (self.is_zero(by.factor) && self.is_constant(by.rest)).then(|| {
            Linear::from_terms(form.terms().map(|term| self.code.multiply(term, by.rest.start)))
        })
    }

    /// `(a + bk)(c + dk) = ac + (ad + bc + bd)k + 2bd * k(k - 1)/2`
    fn product_of_affine(&mut self, left: Linear, right: Linear) -> Option<Linear> {
        if ![left.factor, left.rest.acceleration, right.factor, right.rest.acceleration]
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

    fn param_recurrence(&mut self, param: Value) -> Option<Recurrence> {
        if let Some(&recurrence) = self.recurrence.params.get(&param) {
            return recurrence;
        }
        self.recurrence.params.insert(param, None);
        let carried = *self.carried.get(&param)?;
        let Linear { factor, rest } = self
            .linear(carried.next, Some(param))
            .filter(|next| self.is_zero(next.rest.acceleration))?;
        let recurrence = match self.code.known(factor)? {
            // `p = p + rest`: it sums another induction variable.
            1 => Recurrence { start: carried.first, step: rest.start, acceleration: rest.step },
            // `p = rest`: it is another induction variable, one iteration late.
            0 if self.code.subtract(rest.start, rest.step) == carried.first => {
                Recurrence { start: carried.first, ..rest }
            }
            _ => return None,
        };
        self.recurrence.params.insert(param, Some(recurrence));
        Some(recurrence)
    }

    /// The value of `recurrence` in iteration `k`.
    pub fn term(&mut self, recurrence: Recurrence, k: Value) -> Value {
        let code = &mut self.code;
        // k(k - 1)/2 without overflow: halve whichever is even, and keep the odd one.
        let half = code.binary_with(Binary::ShiftRight, k, 1);
        let before = code.binary_with(Binary::Add, k, -1);
        let odd = code.binary_with(Binary::Or, before, 1);
        let pairs = code.multiply(half, odd);
        let (straight, curved) =
            (code.multiply(recurrence.step, k), code.multiply(recurrence.acceleration, pairs));
        let change = code.add(straight, curved);
        code.add(recurrence.start, change)
    }
}
