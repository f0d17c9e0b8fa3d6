//! Arithmetic on numbers of any type: finds the type of the result, and dispatches on it.

use super::{Fault, Number, NumberType, Operator, complex, float, integer, is_zero, long_double};

/// `a operator b`, in the greater of the two types; only `DIVIDED BY` on integers gives a `FLOAT`.
pub fn arithmetic(operator: Operator, a: &Number, b: &Number) -> Result<Number, Fault> {
    let divides = matches!(operator, Operator::Divide | Operator::FloorDivide | Operator::Modulo);
    if divides && is_zero(b) {
        return Err(Fault::DivisionByZero);
    }
    match a.kind().max(b.kind()) {
        NumberType::Complex => complex::apply(operator, a, b),
        NumberType::LongDoubleFloat => long_double::apply(operator, a, b),
        kind if kind.is_integer() => integer::apply(operator, a, b, kind),
        kind => float::round_to_type(
            float::apply(operator, &float::nearest(a)?, &float::nearest(b)?)?,
            kind,
        ),
    }
}

/// `-number`, in the same type. This fails for the least value of a sized integer type.
pub fn negate(number: &Number) -> Result<Number, Fault> {
    let kind = number.kind();
    match number {
        Number::Integer(value) => Ok(Number::Integer(-value)),
        Number::Sized(_, value) => {
            integer::from_i128(value.checked_neg().ok_or(Fault::OutOfBounds(kind))?, kind)
        }
        Number::Float(value) | Number::Double(value) => {
            float::round_to_type(Number::Float(-value), kind)
        }
        Number::Single(value) => float::round_to_type(Number::Float(f64::from(-value)), kind),
        Number::Huge(value) => Ok(Number::Huge(value.negated())),
        Number::LongDouble(value) => Ok(Number::LongDouble(value.negated())),
        Number::Complex(real, imaginary) => Ok(Number::Complex(-real, -imaginary)),
    }
}
