//! A decimal float: how a `LONG DOUBLE FLOAT` is stored, and how any float is held for printing.

use dashu_int::IBig;

use super::scaled::Scaled;

/// The number `digits * 10^exponent` with a sign. `digits` has no trailing zeros, so equal
/// magnitudes have equal fields.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub(super) digits: u128,
    pub(super) exponent: i32,
    pub(super) negative: bool,
}

impl Decimal {
    pub(super) fn new(negative: bool, mut digits: u128, mut exponent: i64) -> Self {
        if digits == 0 {
            return Self { digits, exponent: 0, negative };
        }
        while digits.is_multiple_of(10) {
            digits /= 10;
            exponent += 1;
        }
        Self { digits, exponent: exponent as i32, negative }
    }

    /// The shortest decimal that reads back as `value`.
    pub(super) fn shortest(value: f64) -> Self {
        let mut buffer = ryu::Buffer::new();
        let text = buffer.format_finite(value.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
        let digits = mantissa.bytes().filter(u8::is_ascii_digit);
        let digits = digits.fold(0, |sum, digit| sum * 10 + u128::from(digit - b'0'));
        Self::new(value.is_sign_negative(), digits, exponent.parse().unwrap_or(0) - places)
    }

    pub(super) fn is_negative(self) -> bool {
        self.negative
    }

    pub(super) fn negated(self) -> Self {
        Self { negative: !self.negative, ..self }
    }

    pub(super) fn exact(self) -> Scaled<10> {
        let digits = IBig::from(self.digits);
        Scaled::new(if self.negative { -digits } else { digits }, self.exponent.into())
    }
}
