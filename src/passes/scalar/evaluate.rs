//! Constant folding: what operations yield on constants.

use crate::abi::tag;
use crate::ir::{Binary, Comparison, Dynamic, Op, Routine, Test, Type, Unary, reciprocal};

/// The bits that `op` yields as a `ty`, if that can be said while compiling.
pub fn evaluate(op: Op, operands: &[i64], ty: Type) -> Option<i64> {
    let bits = match (op, operands) {
        (Op::Unary(op), &[operand]) => unary(op, operand)?,
        (Op::Binary(op), &[left, right]) => binary(op, left, right)?,
        (Op::Compare(comparison), &[left, right]) => compare(comparison, left, right).into(),
        (Op::Select, &[condition, if_true, if_false]) => [if_false, if_true][condition as usize],
        (Op::Runtime(Routine::ByteTripCount), &[start, step, highest]) => {
            (0..255).find(|k| (start + k * step) & 0xff <= highest).unwrap_or(255)
        }
        (Op::Runtime(Routine::WrappingPower), &[base, exponent]) => {
            base.wrapping_pow(exponent.try_into().ok()?)
        }
        (Op::Runtime(Routine::SameText), &[left, right]) => (left == right).into(),
        (Op::Runtime(Routine::Count), &[word]) if word & 1 == 0 => word,
        (Op::Runtime(routine), &[left, right]) if (left | right) & 1 == 0 => {
            of_small_integers(routine, left, right)?
        }
        (Op::Dynamic(Dynamic::Is(Test::NIL)), &[word]) => (word as u64 == tag::NIL).into(),
        (Op::Dynamic(Dynamic::Is(Test::Unset)), &[word]) => (word as u64 == tag::UNSET).into(),
        _ => return None,
    };
    if ty == Type::Single { finite(f64::from(float(bits) as f32)) } else { Some(ty.wrap(bits)) }
}

/// Takes and gives tagged words.
fn of_small_integers(routine: Routine, left: i64, right: i64) -> Option<i64> {
    match routine {
        Routine::Add => left.checked_add(right),
        Routine::Subtract => left.checked_sub(right),
        Routine::Multiply => left.checked_mul(right >> 1),
        Routine::Less => Some((left < right).into()),
        Routine::LessOrEqual => Some((left <= right).into()),
        _ => None,
    }
}

fn float(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

/// Only a finite result is folded: the bits of a NaN would depend on the host.
fn finite(number: f64) -> Option<i64> {
    number.is_finite().then_some(number.to_bits() as i64)
}

fn unary(op: Unary, operand: i64) -> Option<i64> {
    match op {
        Unary::Not => Some(!operand),
        Unary::Extend | Unary::Truncate | Unary::FloatToBits | Unary::BitsToFloat => Some(operand),
        Unary::FloatToSingle | Unary::SingleToFloat => Some(operand),
        Unary::SingleToBits => Some((float(operand) as f32).to_bits().into()),
        Unary::CountOnes => Some(operand.count_ones().into()),
        Unary::LeadingZeros => Some(operand.leading_zeros().into()),
        Unary::Reciprocal => Some(reciprocal(operand as u8).into()),
        // A checked operation becomes a constant only if it does not overflow.
        Unary::Overflowed => Some(0),
        Unary::FloatNegate => finite(-float(operand)),
        Unary::FloatAbs => finite(float(operand).abs()),
        Unary::FloatSqrt => finite(float(operand).sqrt()),
        Unary::WordToFloat => finite(operand as f64),
        Unary::FloatToWord => Some(float(operand) as i64),
        Unary::Splat => None,
    }
}

fn binary(op: Binary, left: i64, right: i64) -> Option<i64> {
    match op {
        Binary::Add => Some(left.wrapping_add(right)),
        Binary::Subtract => Some(left.wrapping_sub(right)),
        Binary::Multiply => Some(left.wrapping_mul(right)),
        Binary::MultiplyHigh => {
            Some(((u128::from(left as u64) * u128::from(right as u64)) >> 64) as i64)
        }
        Binary::SignedMultiplyHigh => Some(((i128::from(left) * i128::from(right)) >> 64) as i64),
        Binary::CheckedAdd => left.checked_add(right),
        Binary::CheckedSubtract => left.checked_sub(right),
        Binary::CheckedMultiply => left.checked_mul(right),
        Binary::Divide | Binary::NaturalDivide => left.checked_div(right),
        Binary::Remainder | Binary::NaturalRemainder => left.checked_rem(right),
        Binary::And => Some(left & right),
        Binary::Or => Some(left | right),
        Binary::Xor => Some(left ^ right),
        Binary::ShiftLeft => Some(left.wrapping_shl(right as u32)),
        Binary::ShiftRight => Some((left as u64).wrapping_shr(right as u32) as i64),
        Binary::SignedShiftRight => Some(left.wrapping_shr(right as u32)),
        Binary::RotateLeft => Some(left.rotate_left(right as u32)),
        Binary::FloatAdd => finite(float(left) + float(right)),
        Binary::FloatSubtract => finite(float(left) - float(right)),
        Binary::FloatMultiply => finite(float(left) * float(right)),
        Binary::FloatDivide => finite(float(left) / float(right)),
    }
}

fn compare(comparison: Comparison, left: i64, right: i64) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::Below => (left as u64) < right as u64,
        Comparison::Less => left < right,
        Comparison::FloatEqual => float(left) == float(right),
        Comparison::FloatLess => float(left) < float(right),
        Comparison::FloatLessOrEqual => float(left) <= float(right),
        Comparison::FloatOrdered => !float(left).is_nan() && !float(right).is_nan(),
    }
}
