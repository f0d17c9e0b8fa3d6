//! Arithmetic on `INTEGER` and its sized forms.

use alloc::borrow::Cow;

use dashu_int::IBig;

use super::{Fault, Number, NumberType, Operator, float, on_unbounded};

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
        Some((least, greatest)) if (least..=greatest).contains(&value) => {
            Ok(Number::Sized(kind, value))
        }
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
