//! What the outcome of a condition says about the words that it tests.

use super::Known;
use crate::ir::{Binary, Bounds, Comparison, Function, Op, Type, Unary, Value};

/// How many instructions a fact is carried back through.
const DEPTH: u32 = 3;

impl Known {
    pub(super) fn assume(&mut self, function: &Function, condition: Value, outcome: bool) {
        self.narrow(function, condition, Bounds::exactly(outcome.into()), DEPTH + 1);
    }

    /// Notes that `value` is within `bounds`, and what follows for its operands.
    fn narrow(&mut self, function: &Function, value: Value, bounds: Bounds, depth: u32) {
        let before = self.of(function, value);
        let Some(bounds) = before.meet(bounds).filter(|&bounds| bounds != before) else { return };
        self.narrowed.push((value, self.current[value].replace(bounds)));
        let Some(depth) = depth.checked_sub(1) else { return };
        let args = &function[value].args;
        let mut narrow_all =
            |bounds| args.iter().for_each(|&arg| self.narrow(function, arg, bounds, depth));
        match (function[value].op, bounds.single()) {
            (Op::Unary(Unary::Not), Some(bit)) => narrow_all(Bounds::exactly(1 - bit)),
            (Op::Binary(Binary::Or), Some(0)) => narrow_all(bounds),
            (Op::Binary(Binary::Or), _) if bounds.even => narrow_all(Bounds::EVEN),
            (Op::Binary(Binary::And), Some(0)) if function.as_constant(args[1]) == Some(1) => {
                self.narrow(function, args[0], Bounds::EVEN, depth)
            }
            (Op::Binary(Binary::And), Some(1)) if function[value].ty == Type::Bool => {
                narrow_all(bounds)
            }
            (Op::Compare(comparison), Some(bit)) => {
                self.compared(function, comparison, [args[0], args[1]], bit == 1, depth)
            }
            (Op::Binary(op @ (Binary::Add | Binary::CheckedAdd)), _)
                if let Some(step) = function.as_constant(args[1]) =>
            {
                let [low, high] =
                    [bounds.low, bounds.high].map(|bound| i128::from(bound) - i128::from(step));
                let all = Bounds::of_type(function[value].ty);
                let is_exact = op.is_checked() || low >= all.low.into() && high <= all.high.into();
                if is_exact
                    && let Some(bounds) = Bounds::clamped(low, high, bounds.even && step & 1 == 0)
                {
                    self.narrow(function, args[0], bounds, depth);
                }
            }
            _ => {}
        }
    }

    fn compared(
        &mut self,
        function: &Function,
        comparison: Comparison,
        operands: [Value; 2],
        outcome: bool,
        depth: u32,
    ) {
        let [a, b] = operands.map(|operand| self.of(function, operand));
        let from = |low: i128| Bounds::clamped(low, i128::MAX, false);
        let up_to = |high: i128| Bounds::clamped(i128::MIN, high, false);
        let [a_low, a_high, b_low, b_high] = [a.low, a.high, b.low, b.high].map(i128::from);
        let narrowed = match (comparison, outcome) {
            (Comparison::Equal, true) => [Some(b), Some(a)],
            (Comparison::Equal, false) => [without(a, b), without(b, a)],
            (Comparison::Less, true) => [up_to(b_high - 1), from(a_low + 1)],
            (Comparison::Below, true) if b.is_natural() => {
                [Bounds::clamped(0, b_high - 1, false), from(a_low.max(0) + 1)]
            }
            (Comparison::Less, false) => [from(b_low), up_to(a_high)],
            (Comparison::Below, false) if a.is_natural() && b.is_natural() => {
                [from(b_low), up_to(a_high)]
            }
            _ => return,
        };
        for (operand, bounds) in operands.into_iter().zip(narrowed) {
            bounds.into_iter().for_each(|bounds| self.narrow(function, operand, bounds, depth));
        }
    }
}

/// `bounds` without the one word that `other` is, as far as an interval can say so.
fn without(bounds: Bounds, other: Bounds) -> Option<Bounds> {
    let word = other.single()?;
    let step = |bound: i64| i128::from(bound == word);
    Bounds::clamped(
        i128::from(bounds.low) + step(bounds.low),
        i128::from(bounds.high) - step(bounds.high),
        bounds.even,
    )
}
