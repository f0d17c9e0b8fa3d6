//! Comparison by exact value across all number types, and dictionary keys that agree with it.

use core::cmp::Ordering;

use dashu_int::ops::UnsignedAbs;

use super::{Number, float, integer};

/// How `a` and `b` are ordered; `None` if either is complex.
pub fn compare(a: &Number, b: &Number) -> Option<Ordering> {
    if let (Some(a), Some(b)) = (a.as_i128(), b.as_i128()) {
        return Some(a.cmp(&b));
    }
    if let (Some(a), Some(b)) = (a.as_f64(), b.as_f64()) {
        return a.partial_cmp(&b);
    }
    let in_decimal = |number: &Number| match number {
        Number::LongDouble(value) => value.exact(),
        _ => float::exact(number).to_decimal(),
    };
    Some(match (a, b) {
        (Number::Complex(..), _) | (_, Number::Complex(..)) => return None,
        (Number::Integer(a), Number::Integer(b)) => a.cmp(b),
        (Number::LongDouble(_), _) | (_, Number::LongDouble(_)) => {
            in_decimal(a).compare(in_decimal(b))
        }
        _ => float::exact(a).compare(float::exact(b)),
    })
}

/// Whether `a` and `b` have the same value.
pub fn equal(a: &Number, b: &Number) -> bool {
    match (a, b) {
        (Number::Complex(a, b), Number::Complex(c, d)) => a == c && b == d,
        (&Number::Complex(real, imaginary), other) | (other, &Number::Complex(real, imaginary)) => {
            imaginary == 0.0 && equal(&Number::Float(real), other)
        }
        _ => compare(a, b) == Some(Ordering::Equal),
    }
}

/// Whether `number` is zero, of either sign.
pub fn is_zero(number: &Number) -> bool {
    match number {
        Number::Complex(real, imaginary) => *real == 0.0 && *imaginary == 0.0,
        Number::LongDouble(value) => value.digits == 0,
        _ => number.as_f64() == Some(0.0),
    }
}

/// Whether `number` is real and above zero.
pub fn is_positive(number: &Number) -> bool {
    !matches!(number, Number::Complex(..)) && !number.has_minus_sign() && !is_zero(number)
}

/// What a dictionary hashes for a number. Equal numbers have the same key, whatever their types.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Key {
    /// The value is this integer.
    Integer(i64),
    /// The value is this float, and no `Integer`.
    Float(f64),
    /// A hash of any other value.
    Other(u64),
}

/// The dictionary key of `number`.
pub fn key(number: &Number) -> Key {
    if let Number::Complex(real, imaginary) = *number {
        if imaginary == 0.0 {
            return key(&Number::Float(real));
        }
        // Adding zero turns -0.0 into 0.0.
        return hash([(real + 0.0).to_bits(), imaginary.to_bits()]);
    }
    if let Some(Ok(value)) = number.as_i128().map(i64::try_from) {
        return Key::Integer(value);
    }
    if let Number::LongDouble(value) = number
        && value.exponent >= 0
    {
        return key(&Number::Integer(integer::truncate(number).into_owned()));
    }
    if let Some(value) = float::nearest_binary64(number)
        && equal(number, &Number::Float(value))
    {
        let whole = value as i64;
        let is_whole = whole as f64 == value && whole != i64::MAX;
        return if is_whole { Key::Integer(whole) } else { Key::Float(value) };
    }
    let sign = u64::from(number.has_minus_sign());
    if let Number::LongDouble(value) = number {
        return hash([
            sign,
            value.exponent as u64,
            (value.digits >> 64) as u64,
            value.digits as u64,
        ]);
    }
    // An integer or a huge float: both are an odd number times a power of two.
    let value = float::exact(number);
    let zeros = value.coefficient.trailing_zeros().unwrap_or(0);
    let odd = value.coefficient.unsigned_abs() >> zeros;
    let bytes = odd.to_le_bytes().into_iter().map(u64::from);
    hash([sign, value.exponent.wrapping_add(zeros as i64) as u64].into_iter().chain(bytes))
}

fn hash(words: impl IntoIterator<Item = u64>) -> Key {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |state: u64, word: u64| (state ^ word).wrapping_mul(GOLDEN_RATIO).rotate_left(29);
    Key::Other(words.into_iter().fold(GOLDEN_RATIO, mix))
}
