//! Value range propagation for floats: decides the tests of size, and for NaN, that earlier ones settle.
//!
//! ```text
//! s = x * x; guard |s| <= limit; q = 4 / (1 + s); guard |q| <= limit
//!     =>    s = x * x; guard |s| <= limit; q = 4 / (1 + s)
//! ```
//!
//! Rounding keeps numbers in order. So arithmetic on the bounds, rounded as the program's is, gives
//! bounds for its result.

use crate::ir::flow::{Dominators, Flow, Visit};
use crate::ir::{Binary, Comparison, Function, Op, Type, Unary, Value};
use crate::passes::analysis::finite::{SizeTest, implied};
use crate::passes::analysis::scoped::ScopedMap;

/// A float is from `low` to `high`, unless it is a NaN.
#[derive(Clone, Copy)]
struct FloatRange {
    low: f64,
    high: f64,
    may_be_nan: bool,
}

impl FloatRange {
    const ANY: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY, may_be_nan: true };

    fn up_to_size(size: f64) -> Self {
        Self { low: -size, high: size, may_be_nan: false }
    }

    fn around(floats: &[f64]) -> Self {
        let low = floats.iter().copied().fold(f64::INFINITY, f64::min);
        let high = floats.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        match floats.iter().any(|float| float.is_nan()) {
            true => Self::ANY,
            false => Self { low, high, may_be_nan: false },
        }
    }

    fn is_smaller_than(self, limit: f64) -> bool {
        !self.may_be_nan && -limit < self.low && self.high < limit
    }

    fn meet(self, other: Self) -> Self {
        let may_be_nan = self.may_be_nan && other.may_be_nan;
        Self { low: self.low.max(other.low), high: self.high.min(other.high), may_be_nan }
    }

    fn without_negatives(self) -> Self {
        Self { low: self.low.max(0.0), ..self }
    }

    /// The results of an operation that has its extremes where its operands have theirs.
    fn combine(self, other: Self, operation: fn(f64, f64) -> f64) -> Self {
        if ![self, other].iter().all(|operand| operand.is_smaller_than(f64::INFINITY)) {
            return Self::ANY;
        }
        let with = |left: f64| [other.low, other.high].map(|right| operation(left, right));
        Self::around([self.low, self.high].map(with).as_flattened())
    }

    fn rounded_to(self, ty: Type) -> Self {
        let round = |bound: f64| if ty == Type::Single { (bound as f32).into() } else { bound };
        Self { low: round(self.low), high: round(self.high), ..self }
    }
}

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    if !function.values.values().any(|instruction| instruction.ty.is_float()) {
        return false;
    }
    let (flow, mut known, mut changed) = (Flow::of(function), Known::default(), false);
    for &visit in &Dominators::of(&flow).walk {
        let Visit::Enter(block) = visit else {
            known.0.leave();
            continue;
        };
        known.0.enter();
        if let Some(from) = flow.only_predecessor(block)
            && let Some((condition, true)) = function[from].exit.shown_by(block)
        {
            known.assume(function, condition);
        }
        for &value in function[block].body.iter().filter(|&&value| function[value].ty.is_float()) {
            known.0.insert(value, known.transfer(function, value).rounded_to(function[value].ty));
        }
        if let Some((condition, _)) = function[block].exit.fork()
            && known.shows(function, condition)
        {
            function.decide(block, true);
            changed = true;
        }
    }
    changed
}

#[derive(Default)]
struct Known(ScopedMap<Value, FloatRange>);

impl Known {
    fn of(&self, function: &Function, float: Value) -> FloatRange {
        match function.as_constant(float) {
            Some(bits) => {
                FloatRange::around(&[f64::from_bits(bits as u64)]).rounded_to(function[float].ty)
            }
            None => self.0.get(&float).unwrap_or(FloatRange::ANY),
        }
    }

    fn transfer(&self, function: &Function, float: Value) -> FloatRange {
        let args = &function[float].args;
        let operand = |index: usize| self.of(function, args[index]);
        let apply = |operation| operand(0).combine(operand(1), operation);
        match function[float].op {
            Op::Unary(Unary::WordToFloat) => FloatRange::up_to_size(i64::MAX as f64),
            Op::Unary(Unary::SingleToFloat | Unary::FloatToSingle) => operand(0),
            Op::Binary(Binary::FloatAdd) => apply(|a, b| a + b),
            Op::Binary(Binary::FloatSubtract) => apply(|a, b| a - b),
            Op::Binary(Binary::FloatMultiply) if args[0] == args[1] => {
                apply(|a, b| a * b).without_negatives()
            }
            Op::Binary(Binary::FloatMultiply) => apply(|a, b| a * b),
            Op::Binary(Binary::FloatDivide) if operand(1).low > 0.0 || operand(1).high < 0.0 => {
                apply(|a, b| a / b)
            }
            _ => FloatRange::ANY,
        }
    }

    fn shows(&self, function: &Function, condition: Value) -> bool {
        if function[condition].op == Op::Compare(Comparison::FloatOrdered) {
            return function[condition].args.iter().all(|&it| !self.of(function, it).may_be_nan);
        }
        SizeTest::of(function, condition)
            .is_some_and(|test| self.of(function, test.float).is_smaller_than(test.limit))
    }

    fn assume(&mut self, function: &Function, condition: Value) {
        let mut narrow = |float: Value, size: f64| {
            self.0.insert(float, self.of(function, float).meet(FloatRange::up_to_size(size)));
        };
        if function[condition].op == Op::Compare(Comparison::FloatOrdered) {
            function[condition].args.iter().for_each(|&float| narrow(float, f64::INFINITY));
        } else if let Some(SizeTest { float, limit }) = SizeTest::of(function, condition) {
            implied(function, float).into_iter().for_each(|float| narrow(float, f64::MAX));
            narrow(float, limit.next_down());
        }
    }
}
