//! The binary floats: `FLOAT`, which goes on past binary64's range, and its two sized forms.

use super::huge::HugeFloat;
use super::representation::EXACT_INTEGERS;
use super::scaled::Scaled;
use super::{Fault, Number, NumberType, Operator};

/// The float that `1e1000000` reads as.
const LIMIT: HugeFloat = HugeFloat { exponent: 3_321_876, significand: 4_809_763_439_295_836 };
const PAST_LIMIT: Fault = Fault::OutOfBounds(NumberType::Float);
const PRECISION: i64 = BINARY64.precision;

/// What a binary float is rounded to.
#[derive(Clone, Copy)]
struct Format {
    precision: i64,
    /// The least positive number is 2 to this power.
    least_exponent: i64,
}

const BINARY32: Format = Format { precision: 24, least_exponent: -149 };
const BINARY64: Format = Format { precision: 53, least_exponent: -1074 };

/// Applies `operator` to two `FLOAT`s. A divisor must not be zero.
pub(super) fn apply(operator: Operator, a: &Number, b: &Number) -> Result<Number, Fault> {
    if let (&Number::Float(a), &Number::Float(b)) = (a, b) {
        let result = match operator {
            Operator::Add => a + b,
            Operator::Subtract => a - b,
            Operator::Multiply => a * b,
            Operator::Divide => a / b,
            Operator::FloorDivide => float_floor_divide(a, b),
            Operator::Modulo => float_modulo(a, b),
        };
        if result.is_finite() {
            return Ok(Number::Float(result));
        }
    }
    apply_exactly(operator, a, b)
}

/// The quotient of two integers, rounded once. The divisor must not be zero.
pub(super) fn divide_integers(a: &Number, b: &Number) -> Result<Number, Fault> {
    match (a.as_f64(), b.as_f64()) {
        (Some(a), Some(b)) => Ok(Number::Float(a / b)),
        _ => apply_exactly(Operator::Divide, a, b),
    }
}

fn apply_exactly(operator: Operator, a: &Number, b: &Number) -> Result<Number, Fault> {
    let result = exact(a).apply(operator, exact(b));
    if result.is_zero() {
        return Ok(zero(operator.yields_negative_zero(a.has_minus_sign(), b.has_minus_sign())));
    }
    round(result, BINARY64)
}

/// `a INTEGER DIVIDED BY b`, as Python computes it. The result is not finite if `b` is zero or the
/// quotient is beyond binary64.
pub fn float_floor_divide(a: f64, b: f64) -> f64 {
    let remainder = truncated_remainder(a, b);
    let mut quotient = (a - remainder) / b;
    if remainder != 0.0 && (remainder < 0.0) != (b < 0.0) {
        quotient -= 1.0;
    }
    if quotient == 0.0 {
        return 0.0f64.copysign(a / b);
    }
    // The division above can miss the whole number by a rounding error.
    let floor = libm::floor(quotient);
    if quotient - floor > 0.5 { floor + 1.0 } else { floor }
}

/// `a MODULO b`, with the sign of `b`, as Python computes it. The result is NaN if `b` is zero.
pub fn float_modulo(a: f64, b: f64) -> f64 {
    let remainder = truncated_remainder(a, b);
    if remainder == 0.0 {
        0.0f64.copysign(b)
    } else if (remainder < 0.0) != (b < 0.0) {
        remainder + b
    } else {
        remainder
    }
}

/// C's `fmod`, except for the sign of a zero.
fn truncated_remainder(a: f64, b: f64) -> f64 {
    if a.abs() < b.abs() {
        return a;
    }
    let (whole_a, whole_b) = (a as i64, b as i64);
    if a.abs() <= EXACT_INTEGERS as f64 && whole_b != 0 && whole_b as f64 == b {
        return (whole_a % whole_b) as f64 + (a - whole_a as f64);
    }
    libm::fmod(a, b)
}

/// The exact value of an integer, a binary float or a complex number's real part. For a decimal
/// float, a value that rounds as it does.
pub(super) fn exact(number: &Number) -> Scaled<2> {
    let of_binary64 = |value: f64| {
        let (fraction, exponent) = libm::frexp(value);
        Scaled::new((fraction * EXACT_INTEGERS as f64) as i64, i64::from(exponent) - PRECISION)
    };
    match number {
        Number::Integer(value) => Scaled::new(value.clone(), 0),
        Number::Sized(_, value) => Scaled::new(*value, 0),
        Number::Float(value) | Number::Double(value) | Number::Complex(value, _) => {
            of_binary64(*value)
        }
        Number::Single(value) => of_binary64(f64::from(*value)),
        Number::Huge(value) => Scaled::new(value.significand, value.exponent),
        Number::LongDouble(value) => value.exact().to_binary(),
    }
}

/// The `FLOAT` nearest to a real number.
pub(super) fn nearest(number: &Number) -> Result<Number, Fault> {
    match (number.as_f64(), number) {
        (Some(value), _) => Ok(Number::Float(value)),
        (None, Number::LongDouble(value)) => from_decimal(&value.exact(), value.is_negative()),
        (None, _) => round(exact(number), BINARY64),
    }
}

/// The binary64 nearest to a real number, if it is within range.
pub(super) fn nearest_binary64(number: &Number) -> Option<f64> {
    nearest(number).ok()?.as_f64()
}

/// The `FLOAT` nearest to `value`; `negative` gives a zero its sign.
pub(super) fn from_decimal(value: &Scaled<10>, negative: bool) -> Result<Number, Fault> {
    round_decimal(value, negative, BINARY64)
}

/// The same in the binary float type `kind`. By way of a `FLOAT`, a value just beside the middle
/// between two `SINGLE FLOAT`s would become a tie, and might then go the wrong way.
pub(super) fn from_decimal_as(
    value: &Scaled<10>,
    negative: bool,
    kind: NumberType,
) -> Result<Number, Fault> {
    let format = if kind == NumberType::SingleFloat { BINARY32 } else { BINARY64 };
    round_to_type(round_decimal(value, negative, format).or(Err(Fault::OutOfBounds(kind)))?, kind)
}

fn round_decimal(value: &Scaled<10>, negative: bool, format: Format) -> Result<Number, Fault> {
    // Far outside the range, the power of ten would be too large to work out.
    match value.order() {
        _ if value.is_zero() => Ok(zero(negative)),
        ..-330 => Ok(zero(negative)),
        1_000_002.. => Err(PAST_LIMIT),
        _ => round(value.to_binary(), format),
    }
}

fn zero(negative: bool) -> Number {
    Number::Float(if negative { -0.0 } else { 0.0 })
}

fn round(value: Scaled<2>, format: Format) -> Result<Number, Fault> {
    let negative = value.is_negative();
    let rounded = value.round(format.precision, format.least_exponent);
    let order = rounded.order();
    let coefficient = rounded.coefficient.to_f64().value();
    if rounded.is_zero() {
        return Ok(zero(negative));
    }
    if order <= f64::MAX_EXP.into() {
        return Ok(Number::Float(libm::scalbn(coefficient, rounded.exponent as i32)));
    }
    let exponent = order - PRECISION;
    let significand = libm::scalbn(coefficient, (rounded.exponent - exponent) as i32) as i64;
    if (exponent, significand.abs()) > (LIMIT.exponent, LIMIT.significand) {
        return Err(PAST_LIMIT);
    }
    Ok(Number::Huge(HugeFloat { exponent, significand }))
}

/// A `FLOAT` as the binary float type `kind`: rounded, then checked.
pub(super) fn round_to_type(float: Number, kind: NumberType) -> Result<Number, Fault> {
    let Some((least, _)) = kind.bounds() else { return Ok(float) };
    let mut value = float.as_f64().ok_or(Fault::OutOfBounds(kind))?;
    let number = if kind == NumberType::SingleFloat {
        value = f64::from(value as f32);
        Number::Single(value as f32)
    } else {
        Number::Double(value)
    };
    // The bounds are rounded to this type too, so they have the same magnitude.
    if value.abs() <= -(least as f64) { Ok(number) } else { Err(Fault::OutOfBounds(kind)) }
}
