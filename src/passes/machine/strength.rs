//! Strength reduction: replaces multiplication and division by constants with cheaper instructions.
//!
//! ```text
//! x * 8    =>    x << 3
//! x * bit  =>    x & -bit
//! x / 10   =>    the high half of x * 0x6666666666666667, >> 2
//! ```
//! The multipliers are those of Granlund and Montgomery.

use crate::ir::{Binary, Comparison, Emit, Function, Op, Type, Unary, Value};
use crate::passes::analysis::finite::SizeTest;
use crate::passes::scalar::fold::{self, Folder};

pub fn run(function: &mut Function) {
    fold::rewrite(function, reduce);
}

fn reduce(code: &mut Folder, value: Value) -> Option<Value> {
    let instruction = &code.function[value];
    // Machines can test a bit against 0 without taking it out of its word.
    if let (Op::Compare(Comparison::Equal), &[bit, one]) = (instruction.op, &instruction.args[..])
        && code.known(one) == Some(1)
        && is_bit(code.function, bit)
    {
        let is_clear = code.compare_with(Comparison::Equal, bit, 0);
        return Some(code.not(is_clear));
    }
    let (Op::Binary(op), &[x, operand]) = (instruction.op, &instruction.args[..]) else {
        return None;
    };
    if op == Binary::FloatDivide {
        return by_reciprocal(code, x, operand);
    }
    if instruction.ty != Type::Word {
        return None;
    }
    match op {
        Binary::Subtract => return low_bits(code, x, operand),
        Binary::Multiply if code.known(operand).is_none() && is_bit(code.function, x) => {
            return Some(masked(code, operand, x));
        }
        Binary::Multiply if is_bit(code.function, operand) => {
            return Some(masked(code, x, operand));
        }
        _ => {}
    }
    let constant = code.known(operand).filter(|&constant| constant > 1)?;
    Some(match op {
        Binary::Multiply => product(code, x, constant)?,
        Binary::NaturalDivide => natural_quotient(code, x, constant),
        Binary::Divide => signed_quotient(code, x, constant),
        _ => return None,
    })
}

/// Does each test of a size on integers, which leaves the float units to the arithmetic. Without
/// their signs, floats are in the order of their bits, with the NaNs last.
pub fn compare_bits(function: &mut Function) {
    fold::rewrite(function, |code, value| {
        let SizeTest { float, limit } = SizeTest::of(code.function, value)?;
        let (unsigned, limit) = match code.type_of(float) {
            Type::Float => {
                // More of a processor's units can add than can shift, and a mask would be too wide.
                let bits = code.unary(Unary::FloatToBits, float);
                (code.add(bits, bits), 2 * limit.to_bits())
            }
            Type::Single => {
                let bits = code.unary(Unary::SingleToBits, float);
                let unsigned = code.binary_with(Binary::And, bits, i32::MAX.into());
                (unsigned, single_at_least(limit).to_bits().into())
            }
            _ => return None,
        };
        Some(code.compare_with(Comparison::Below, unsigned, limit as i64))
    });
}

fn single_at_least(limit: f64) -> f32 {
    let nearest = limit as f32;
    if f64::from(nearest) < limit { nearest.next_up() } else { nearest }
}

/// `x - (x >> n << n)`, which is what the remainder of a power of two has become.
fn low_bits(code: &mut Folder, x: Value, rounded: Value) -> Option<Value> {
    let shift = |value: Value, op: Binary| match code.function[value].args[..] {
        [operand, bits] if code.function[value].op == Op::Binary(op) => {
            Some((operand, code.known(bits).filter(|bits| (0..63).contains(bits))?))
        }
        _ => None,
    };
    let (quotient, bits) = shift(rounded, Binary::ShiftLeft)?;
    (shift(quotient, Binary::ShiftRight)? == (x, bits))
        .then(|| code.binary_with(Binary::And, x, (1 << bits) - 1))
}

/// Whether a word is plainly 0 or 1.
fn is_bit(function: &Function, word: Value) -> bool {
    let is_one = |value: Value| function.as_constant(value) == Some(1);
    match (function[word].op, &function[word].args[..]) {
        (Op::Binary(Binary::And), &[_, mask]) => is_one(mask),
        (Op::Binary(Binary::Subtract), &[one, bit]) => is_one(one) && is_bit(function, bit),
        _ => false,
    }
}

fn masked(code: &mut Folder, x: Value, bit: Value) -> Value {
    let mask = code.negate(bit);
    code.binary(Binary::And, x, mask)
}

/// Only a power of two has an exact reciprocal.
fn by_reciprocal(code: &mut Folder, x: Value, divisor: Value) -> Option<Value> {
    let bits = code.known(divisor)?;
    let reciprocal = f64::from_bits(bits as u64).recip();
    let is_exact =
        bits.trailing_zeros() >= f64::MANTISSA_DIGITS - 1 && (reciprocal as f32).is_normal();
    is_exact.then(|| code.binary_with(Binary::FloatMultiply, x, reciprocal.to_bits() as i64))
}

/// A shift and an add take two cycles where a multiplication takes three.
fn product(code: &mut Folder, x: Value, factor: i64) -> Option<Value> {
    let twos = factor.trailing_zeros();
    let odd_multiple = match factor >> twos {
        1 => x,
        odd @ (3 | 5 | 9) => {
            let most = code.binary_with(Binary::ShiftLeft, x, odd.ilog2().into());
            code.add(most, x)
        }
        odd if twos == 0 && odd.leading_zeros() + odd.trailing_ones() == i64::BITS => {
            let more = code.binary_with(Binary::ShiftLeft, x, odd.trailing_ones().into());
            code.subtract(more, x)
        }
        _ => return None,
    };
    Some(code.binary_with(Binary::ShiftLeft, odd_multiple, twos.into()))
}

/// The least for which `x * multiplier >> (64 + shift)` is `x / divisor`, for any `x` up to 2^63.
fn multiplier_and_shift(divisor: i64) -> (i64, i64) {
    let (divisor, longest) = (divisor as u128, (divisor - 1).ilog2());
    let excess = |shift: u32| divisor - (1 << (64 + shift)) % divisor;
    let shift = (0..longest).find(|&shift| excess(shift) < 2 << shift).unwrap_or(longest);
    (((1 << (64 + shift)) / divisor + 1) as i64, shift.into())
}

fn natural_quotient(code: &mut Folder, x: Value, divisor: i64) -> Value {
    if divisor.count_ones() == 1 {
        return code.binary_with(Binary::ShiftRight, x, divisor.ilog2().into());
    }
    let (multiplier, shift) = multiplier_and_shift(divisor);
    let high = code.binary_with(Binary::MultiplyHigh, x, multiplier);
    code.binary_with(Binary::ShiftRight, high, shift)
}

fn signed_quotient(code: &mut Folder, x: Value, divisor: i64) -> Value {
    let sign = code.binary_with(Binary::SignedShiftRight, x, 63);
    if divisor.count_ones() == 1 {
        // A shift rounds down, so a negative number first has `divisor - 1` added to it.
        let bits = i64::from(divisor.ilog2());
        let raise =
            code.binary_with(Binary::ShiftRight, if bits == 1 { x } else { sign }, 64 - bits);
        let raised = code.add(x, raise);
        return code.binary_with(Binary::SignedShiftRight, raised, bits);
    }
    let (multiplier, shift) = multiplier_and_shift(divisor);
    let high = code.binary_with(Binary::SignedMultiplyHigh, x, multiplier);
    // A multiplier that reads as negative is 2^64 too small, which adding `x` makes up for.
    let high = if multiplier < 0 { code.add(high, x) } else { high };
    let rounded_down = code.binary_with(Binary::SignedShiftRight, high, shift);
    code.subtract(rounded_down, sign)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Position, Role};

    #[test]
    fn quotients_are_exact_beside_the_largest_multiples() {
        let at = Position::default();
        let mut function = Function::new("f", Role::Entry, at, Type::Word);
        let mut code = Folder::new(&mut function, at);
        let large = (10..63).flat_map(|bits| [-3, -1, 0, 1, 3].map(|step| (1 << bits) + step));
        for divisor in (2..1000).chain(large).chain([1_000_000_007, i64::MAX]) {
            let top = i64::MAX / divisor * divisor;
            for size in [0, 1, divisor - 1, divisor, top - 1, top, i64::MAX] {
                let x = code.word(size);
                let quotient = natural_quotient(&mut code, x, divisor);
                assert_eq!(code.known(quotient), Some(size / divisor), "{size} / {divisor}");
                for dividend in [size, -size, !size] {
                    let x = code.word(dividend);
                    let quotient = signed_quotient(&mut code, x, divisor);
                    let expected = Some(dividend / divisor);
                    assert_eq!(code.known(quotient), expected, "{dividend} / {divisor}");
                }
            }
        }
    }
}
