//! The bounds of an instruction's result, given those of its operands.

use super::Known;
use crate::ir::{Binary, Bounds, Comparison, Function, Interval, Op, Type, Unary, Value};
use crate::passes::analysis::remainder::Remainder;

/// The result of arithmetic if nothing wrapped, and whether it is even.
fn exact(op: Binary, a: Bounds, b: Bounds) -> Option<(Interval, bool)> {
    Some(match op.unchecked() {
        Binary::Add => (a.interval.sum(b.interval), a.even && b.even),
        Binary::Subtract => (a.interval.difference(b.interval), a.even && b.even),
        Binary::Multiply => (a.interval.product(b.interval), a.even || b.even),
        Binary::ShiftLeft => {
            let bits = b.single().filter(|bits| (0..63).contains(bits))?;
            exact(Binary::Multiply, a, Bounds::exactly(1 << bits))?
        }
        _ => return None,
    })
}

pub fn fits(integers: Interval, ty: Type) -> bool {
    integers.is_within(Bounds::of_type(ty).interval)
}

fn truth(is_true: bool, is_false: bool) -> Bounds {
    if is_true || is_false { Bounds::exactly(is_true.into()) } else { Bounds::between(0, 1) }
}

/// The least mask of low bits that covers a natural number.
fn covering_mask(number: i64) -> i64 {
    (u64::MAX.unbounded_shr(number.leading_zeros())) as i64
}

impl Known {
    /// Whether arithmetic on words is sure not to overflow.
    pub fn cannot_wrap(&self, function: &Function, value: Value) -> bool {
        let (Op::Binary(op), &[a, b]) = (function[value].op, &function[value].args[..]) else {
            return false;
        };
        exact(op, self.of(function, a), self.of(function, b))
            .is_some_and(|(integers, _)| fits(integers, function[value].ty))
    }

    /// `None` if the operands say nothing.
    pub(super) fn transfer(&self, function: &Function, value: Value) -> Option<Bounds> {
        let instruction = &function[value];
        let operand = |index: usize| self.of(function, instruction.args[index]);
        match instruction.op {
            _ if instruction.ty.is_float() => None,
            _ if let Some(Remainder { dividend, divisor, .. }) = Remainder::of(function, value) => {
                remainder(self.of(function, dividend), self.of(function, divisor))
            }
            Op::Binary(op) => binary(op, operand(0), operand(1), instruction.ty),
            Op::Compare(comparison) => compare(comparison, operand(0), operand(1)),
            Op::Select => Some(match operand(0).single() {
                Some(outcome) => operand(2 - outcome as usize),
                None => operand(1).join(operand(2)),
            }),
            Op::Unary(Unary::Not) => operand(0).single().map(|bit| Bounds::exactly(1 - bit)),
            Op::Unary(Unary::CountOnes | Unary::LeadingZeros) => Some(Bounds::between(0, 64)),
            Op::Unary(Unary::Extend) => Some(operand(0)),
            Op::Unary(Unary::Truncate) => {
                Some(operand(0)).filter(|word| word.is_natural() && word.high() < 256)
            }
            Op::Unary(Unary::Overflowed) => {
                let is_checked = function[instruction.args[0]].op.is_checked();
                Some(truth(false, !is_checked || self.cannot_wrap(function, instruction.args[0])))
            }
            _ => None,
        }
    }
}

fn binary(op: Binary, a: Bounds, b: Bounds, ty: Type) -> Option<Bounds> {
    if let Some((integers, even)) = exact(op, a, b) {
        let wraps = !op.is_checked() && !fits(integers, ty);
        return Bounds::among(if wraps { Bounds::of_type(ty).interval } else { integers }, even);
    }
    let shift = b.single().filter(|bits| (0..64).contains(bits) && ty == Type::Word);
    let (low, high, even) = match op {
        Binary::And if a.even && b.single() == Some(1) => (0, 0, true),
        Binary::And => {
            let high = [a, b]
                .into_iter()
                .filter(|bounds| bounds.is_natural())
                .map(|bounds| bounds.high())
                .min();
            (if high.is_some() { 0 } else { i64::MIN }, high.unwrap_or(i64::MAX), a.even || b.even)
        }
        Binary::Or | Binary::Xor if a.is_natural() && b.is_natural() => {
            let low = if op == Binary::Or { a.low().max(b.low()) } else { 0 };
            (low, covering_mask(a.high() | b.high()), a.even && b.even)
        }
        Binary::Or | Binary::Xor => (i64::MIN, i64::MAX, a.even && b.even),
        Binary::SignedShiftRight => (a.low() >> shift?, a.high() >> shift?, false),
        Binary::ShiftRight if a.is_natural() => (a.low() >> shift?, a.high() >> shift?, false),
        Binary::ShiftRight => (0, (u64::MAX >> shift.filter(|&bits| bits > 0)?) as i64, false),
        Binary::NaturalDivide => (0, a.high().max(0) / b.low().max(1), false),
        Binary::Divide if b.low() > 0 => {
            (a.low().min(0) / b.low(), a.high().max(0) / b.low(), false)
        }
        _ => return None,
    };
    Bounds::among(Interval::new(low, high), even)
}

/// It is smaller than the divisor, and has the dividend's sign.
fn remainder(dividend: Bounds, divisor: Bounds) -> Option<Bounds> {
    let largest = divisor.interval.abs().high() - 1;
    let low = if dividend.is_natural() { 0 } else { -largest };
    Bounds::among(Interval::new(low, largest), dividend.even && divisor.even)
}

fn compare(comparison: Comparison, a: Bounds, b: Bounds) -> Option<Bounds> {
    Some(match comparison {
        Comparison::Equal => {
            truth(a.single().is_some() && a.single() == b.single(), a.meet(b).is_none())
        }
        Comparison::Less => truth(a.high() < b.low(), a.low() >= b.high()),
        Comparison::Below if a.is_natural() && b.is_natural() => {
            truth(a.high() < b.low(), a.low() >= b.high())
        }
        _ => return None,
    })
}
