//! What the outcome of a condition says about the words that it tests.

use super::Known;
use super::transfer::fits;
use crate::ir::{Binary, Bounds, Comparison, Function, Interval, Op, Type, Unary, Value};

/// How many instructions a fact is carried back through.
const DEPTH: u32 = 3;

impl Known {
    pub(super) fn assume(&mut self, function: &Function, condition: Value, outcome: bool) {
        self.restrict(function, condition, Bounds::exactly(outcome.into()), DEPTH + 1);
    }

    /// Notes that `value` is within `bounds`, and what follows for its operands.
    fn restrict(&mut self, function: &Function, value: Value, bounds: Bounds, depth: u32) {
        let before = self.of(function, value);
        let Some(bounds) = before.meet(bounds).filter(|&bounds| bounds != before) else { return };
        self.restricted.push((value, self.current[value].replace(bounds)));
        let Some(depth) = depth.checked_sub(1) else { return };
        let args = &function[value].args;
        let mut restrict_all =
            |bounds| args.iter().for_each(|&arg| self.restrict(function, arg, bounds, depth));
        match (function[value].op, bounds.single()) {
            (Op::Unary(Unary::Not), Some(bit)) => restrict_all(Bounds::exactly(1 - bit)),
            (Op::Binary(Binary::Or), Some(0)) => restrict_all(bounds),
            (Op::Binary(Binary::Or), _) if bounds.even => restrict_all(Bounds::EVEN),
            (Op::Binary(Binary::And), Some(0)) if function.as_constant(args[1]) == Some(1) => {
                self.restrict(function, args[0], Bounds::EVEN, depth)
            }
            (Op::Binary(Binary::And), Some(1)) if function[value].ty == Type::Bool => {
                restrict_all(bounds)
            }
            (Op::Compare(comparison), Some(bit)) => {
                self.compared(function, comparison, [args[0], args[1]], bit == 1, depth)
            }
            (Op::Binary(op @ (Binary::Add | Binary::CheckedAdd)), _)
                if let Some(step) = function.as_constant(args[1]) =>
            {
                let integers = bounds.interval.difference(Interval::new(step, step));
                if (op.is_checked() || fits(integers, function[value].ty))
                    && let Some(bounds) = Bounds::among(integers, bounds.even && step & 1 == 0)
                {
                    self.restrict(function, args[0], bounds, depth);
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
        let (x, y, are_natural) = (a.interval, b.interval, a.is_natural() && b.is_natural());
        let without = |all: Interval, one: Interval| one.single().map_or(all, |it| all.without(it));
        let is_equal = comparison == Comparison::Equal && outcome;
        let intervals = match (comparison, outcome) {
            (Comparison::Equal, true) => [y, x],
            (Comparison::Equal, false) => [without(x, y), without(y, x)],
            (Comparison::Less, true) => [x.at_most(y.high() - 1), y.at_least(x.low() + 1)],
            (Comparison::Below, true) if b.is_natural() => {
                [Interval::new(0, y.high() - 1), y.at_least(x.low().max(0) + 1)]
            }
            (Comparison::Less, false) => [x.at_least(y.low()), y.at_most(x.high())],
            (Comparison::Below, false) if are_natural => [x.at_least(y.low()), y.at_most(x.high())],
            _ => return,
        };
        for (operand, interval) in operands.into_iter().zip(intervals) {
            if let Some(bounds) = Bounds::among(interval, is_equal && (a.even || b.even)) {
                self.restrict(function, operand, bounds, depth);
            }
        }
    }
}
