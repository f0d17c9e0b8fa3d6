//! Arithmetic on `LONG DOUBLE FLOAT`, which has 21 significant decimal digits.

use core::cmp::Ordering;

use dashu_int::ops::UnsignedAbs;

use super::decimal::Decimal;
use super::scaled::Scaled;
use super::{Fault, Number, NumberType, Operator, float};

const PRECISION: i64 = 21;
/// Digits below this power of ten are rounded away, as in Python's `decimal`.
const LEAST_EXPONENT: i64 = -999_999 - (PRECISION - 1);

/// Applies `operator` to two real numbers, in decimal. A divisor must not be zero.
pub(super) fn apply(operator: Operator, a: &Number, b: &Number) -> Result<Number, Fault> {
    let result = operand(a).apply(operator, operand(b));
    let negative = if result.is_zero() {
        operator.yields_negative_zero(a.has_minus_sign(), b.has_minus_sign())
    } else {
        result.is_negative()
    };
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
    let rounded = value.round(PRECISION, LEAST_EXPONENT);
    if is_out_of_bounds(&rounded) {
        return Err(OUT_OF_BOUNDS);
    }
    let digits = u128::try_from(rounded.coefficient.unsigned_abs()).map_err(|_| OUT_OF_BOUNDS)?;
    Ok(Number::LongDouble(Decimal::new(negative, digits, rounded.exponent)))
}

/// The bounds are those of `LONGER INTEGER`, rounded to 21 digits. Both then have the same size.
fn is_out_of_bounds(value: &Scaled<10>) -> bool {
    const BOUND_DIGITS: i64 = i128::MAX.ilog10() as i64 + 1;
    let bound = || Scaled::<10>::new(i128::MAX, 0).round(PRECISION, LEAST_EXPONENT).truncate();
    match value.order().cmp(&BOUND_DIGITS) {
        Ordering::Less => false,
        Ordering::Equal => value.truncate().unsigned_abs() > bound().unsigned_abs(),
        Ordering::Greater => true,
    }
}
