//! Reading dynamic values as numbers.

use alloc::borrow::Cow;

use dashu_int::{IBig, Sign, Word};

use super::unboxed::{self, Words};
use super::{Value, View};
use crate::abi::tag;
use crate::number::{Number, NumberType};

impl Value {
    /// Any number, or a boolean as 0 or 1.
    pub fn as_number(self) -> Option<Number> {
        Some(match self.view() {
            View::Small(integer) => Number::Integer(integer.into()),
            View::Boolean(truth) => Number::Integer(truth.into()),
            View::Big(big) => Number::Integer(big.get().clone()),
            View::Float(float) => Number::Float(float),
            View::Number(number) => number.get(),
            _ => return None,
        })
    }

    /// The same, with `NIL` as 0, as arithmetic and casts have it.
    pub fn as_operand(self) -> Option<Number> {
        if self == Self::NIL { Self::ZERO } else { self }.as_number()
    }

    /// A plain `INTEGER` of any size.
    #[inline]
    pub fn as_integer(self) -> Option<Cow<'static, IBig>> {
        match self.view() {
            View::Small(integer) => Some(Cow::Owned(integer.into())),
            View::Big(big) => Some(Cow::Borrowed(big.get())),
            _ => None,
        }
    }

    /// An integer of any type.
    pub fn as_whole(self) -> Option<Cow<'static, IBig>> {
        match self.view() {
            View::Number(number) if let Number::Sized(_, integer) = number.get() => {
                Some(Cow::Owned(integer.into()))
            }
            _ => self.as_integer(),
        }
    }

    /// What can serve as an index or a count, saturated: an integer of any type, or a boolean.
    #[inline]
    pub fn as_count(self) -> Option<i64> {
        match self.view() {
            View::Small(integer) => Some(integer),
            View::Boolean(truth) => Some(truth.into()),
            _ => self.as_whole().map(|whole| {
                let nearest = if *whole < IBig::ZERO { i64::MIN } else { i64::MAX };
                i64::try_from(&*whole).unwrap_or(nearest)
            }),
        }
    }
}

pub fn unbox_float(value: Value) -> f64 {
    match value.view() {
        View::Float(number) => number,
        View::Number(boxed) if let Number::Float(number) = boxed.get() => number,
        _ => f64::from_bits(tag::QUIET_NAN | value.0 & tag::NAN_PAYLOAD),
    }
}

/// The same, but a small integer is converted.
pub fn nearest_float(value: Value) -> f64 {
    value.as_small().map_or_else(|| unbox_float(value), |integer| integer as f64)
}

pub fn is_float(value: Value) -> bool {
    match value.view() {
        View::Number(boxed) => boxed.kind() == NumberType::Float,
        view => matches!(view, View::Float(_)),
    }
}

/// The unboxed form of a `FLOAT`, or of a number whose type has a fixed width.
pub fn unbox_words(value: Value) -> Words {
    match value.view() {
        View::Number(boxed) if let Some(words) = unboxed::pack(&boxed.get()) => words,
        _ => [unbox_float(value).to_bits(), 0],
    }
}

/// An `INTEGER` modulo 2^64. `NIL` and booleans count as in arithmetic.
pub fn low_word(value: Value) -> i64 {
    let View::Big(big) = value.view() else { return value.as_count().unwrap_or(0) };
    let (sign, words) = big.get().as_sign_words();
    let low = words.iter().take(size_of::<u64>() / size_of::<Word>()).rev();
    let magnitude = low.fold(0, |high: u128, &word| high << Word::BITS | u128::from(word)) as i64;
    if sign == Sign::Negative { magnitude.wrapping_neg() } else { magnitude }
}

/// The `INTEGER` from 0 to below 2^64 that has these bits. `Share` on an unboxed one reaches no cell, so
/// each counts as shared from the start.
#[inline(never)]
pub fn box_unsigned(bits: i64) -> Value {
    let value = if bits >= 0 { bits.into() } else { IBig::from(bits as u64).into() };
    share(value);
    value
}

/// The value of a literal, which the compiler wrote in hexadecimal.
pub fn parse_integer(digits: Value) -> Value {
    let value = IBig::from_str_radix(&digits.expect_text().utf8(), 16).unwrap_or_default().into();
    share(value);
    value
}

pub fn share(value: Value) {
    if let View::Big(big) = value.view() {
        big.share();
    }
}
