//! `LONG DOUBLE FLOAT`: 21 significant decimal digits.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::scaled::Scaled;
use super::{Fault, Number, NumberType, Operator, float};

const PRECISION: i64 = 21;
/// Digits below this power of ten are rounded away, as in Python's `decimal`.
const LEAST_EXPONENT: i64 = -999_999 - (PRECISION - 1);

/// The number `digits * 10^exponent` with a sign. `digits` has no trailing zeros, so equal
/// magnitudes have equal fields.
#[derive(Clone, Copy, Debug)]
pub struct Decimal {
    pub(super) digits: u128,
    pub(super) exponent: i32,
    negative: bool,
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

/// Applies `operator` to two real numbers, in decimal. A divisor must not be zero.
pub(super) fn apply(operator: Operator, a: &Number, b: &Number) -> Result<Number, Fault> {
    let result = operand(a).apply(operator, operand(b));
    let negative =
        if result.is_zero() { operator.yields_negative_zero(a, b) } else { result.is_negative() };
    round(result, negative)
}

/// The value with which a real number enters decimal arithmetic: for a binary float, that of its
/// shortest text.
pub(super) fn operand(number: &Number) -> Scaled<10> {
    match number {
        Number::LongDouble(value) => value.exact(),
        Number::Huge(value) => value.shortest().exact(),
        _ => match number.as_f64() {
            Some(value) => Decimal::shortest(value).exact(),
            None => float::exact(number).to_decimal(),
        },
    }
}

/// `value` as a `LONG DOUBLE FLOAT`: rounded, then checked. `negative` gives a zero its sign.
pub(super) fn round(value: Scaled<10>, negative: bool) -> Result<Number, Fault> {
    const OUT_OF_BOUNDS: Fault = Fault::OutOfBounds(NumberType::LongDoubleFloat);
    const BOUND_DIGITS: i64 = i128::MAX.ilog10() as i64 + 1;
    let rounded = value.round(PRECISION, LEAST_EXPONENT);
    let order = rounded.order();
    if order > BOUND_DIGITS || order == BOUND_DIGITS && i128::try_from(rounded.truncate()).is_err()
    {
        return Err(OUT_OF_BOUNDS);
    }
    let digits = u128::try_from(rounded.coefficient.unsigned_abs()).map_err(|_| OUT_OF_BOUNDS)?;
    Ok(Number::LongDouble(Decimal::new(negative, digits, rounded.exponent)))
}
