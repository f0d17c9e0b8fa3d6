//! Arithmetic on `INTEGER` and its sized forms.

use alloc::borrow::Cow;

use dashu_int::IBig;
use dashu_int::ops::DivRem;

use super::{Fault, Number, NumberType, Operator, float};

/// Applies `operator` to two integers, for a result of type `kind`. A divisor must not be zero.
pub(super) fn apply(
    operator: Operator,
    a: &Number,
    b: &Number,
    kind: NumberType,
) -> Result<Number, Fault> {
    if let (Some(a), Some(b)) = (a.as_i128(), b.as_i128())
        && let Some(result) = apply_to_i128(operator, a, b)
    {
        return from_i128(result, kind);
    }
    match on_unbounded(operator, &truncate(a), &truncate(b)) {
        Some(result) => from_big(result, kind),
        None => float::divide_integers(a, b),
    }
}

/// The result, unless it is no integer or the divisor is zero.
pub fn on_unbounded(operator: Operator, a: &IBig, b: &IBig) -> Option<IBig> {
    Some(match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        Operator::Divide => return None,
        _ if b.is_zero() => return None,
        Operator::FloorDivide if a.sign() == b.sign() => a / b,
        Operator::Modulo if a.sign() == b.sign() => a % b,
        Operator::FloorDivide => floor_divide_with_remainder(a, b).0,
        Operator::Modulo => floor_divide_with_remainder(a, b).1,
    })
}

/// The result, if it is an integer and was found without overflow.
fn apply_to_i128(operator: Operator, a: i128, b: i128) -> Option<i128> {
    let rounded_up = |remainder: i128| remainder != 0 && (remainder < 0) != (b < 0);
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => None,
        Operator::FloorDivide => {
            a.checked_div(b).map(|quotient| quotient - i128::from(rounded_up(a - quotient * b)))
        }
        Operator::Modulo => {
            a.checked_rem(b).map(|rest| if rounded_up(rest) { rest + b } else { rest })
        }
    }
}

/// The quotient rounded down, and the remainder with the sign of `b`, which must not be zero.
pub(super) fn floor_divide_with_remainder(a: &IBig, b: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = a.div_rem(b);
    if remainder.is_zero() || remainder.sign() == b.sign() {
        (quotient, remainder)
    } else {
        (quotient - IBig::ONE, remainder + b)
    }
}

/// The whole part of a real number.
pub(super) fn truncate(number: &Number) -> Cow<'_, IBig> {
    match number {
        Number::Integer(value) => Cow::Borrowed(value),
        Number::Sized(_, value) => Cow::Owned(IBig::from(*value)),
        Number::LongDouble(value) => Cow::Owned(value.exact().truncate()),
        _ => Cow::Owned(float::exact(number).truncate()),
    }
}

/// `value` as the integer type `kind`.
pub(super) fn from_i128(value: i128, kind: NumberType) -> Result<Number, Fault> {
    match kind.bounds() {
        None => Ok(Number::Integer(value.into())),
        Some(width) if width.holds(value) => Ok(Number::Sized(width, value)),
        Some(_) => Err(Fault::OutOfBounds(kind)),
    }
}

/// `value` as the integer type `kind`.
pub(super) fn from_big(value: IBig, kind: NumberType) -> Result<Number, Fault> {
    if kind == NumberType::Integer {
        return Ok(Number::Integer(value));
    }
    from_i128(i128::try_from(value).map_err(|_| Fault::OutOfBounds(kind))?, kind)
}
