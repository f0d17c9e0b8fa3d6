//! The arithmetic operators: which type a result has, and where it is worked out.

use super::{Fault, Number, NumberType, complex, decimal, float, integer, is_zero};

/// A binary arithmetic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
}

impl Operator {
    /// Whether a float result that is exactly zero is `-0.0`.
    pub(super) fn yields_negative_zero(self, a: &Number, b: &Number) -> bool {
        let (a, b) = (a.has_minus_sign(), b.has_minus_sign());
        match self {
            Self::Add => a && b,
            Self::Subtract => a && !b,
            Self::Multiply | Self::Divide | Self::FloorDivide => a != b,
            Self::Modulo => b,
        }
    }
}

/// `a operator b`, in the greater of the two types; only `DIVIDED BY` on integers gives a `FLOAT`.
pub fn arithmetic(operator: Operator, a: &Number, b: &Number) -> Result<Number, Fault> {
    let divides = matches!(operator, Operator::Divide | Operator::FloorDivide | Operator::Modulo);
    if divides && is_zero(b) {
        return Err(Fault::DivisionByZero);
    }
    match a.kind().max(b.kind()) {
        NumberType::Complex => complex::apply(operator, a, b),
        NumberType::LongDoubleFloat => decimal::apply(operator, a, b),
        kind if kind.is_integer() => integer::apply(operator, a, b, kind),
        kind => {
            float::narrow(float::apply(operator, &float::nearest(a)?, &float::nearest(b)?)?, kind)
        }
    }
}

/// `-number`, in the same type. The least value of a sized type has no opposite.
pub fn negate(number: &Number) -> Result<Number, Fault> {
    let kind = number.kind();
    match number {
        Number::Integer(value) => Ok(Number::Integer(-value)),
        Number::Sized(_, value) => {
            integer::from_i128(value.checked_neg().ok_or(Fault::OutOfBounds(kind))?, kind)
        }
        Number::Float(value) | Number::Double(value) => float::narrow(Number::Float(-value), kind),
        Number::Single(value) => float::narrow(Number::Float(f64::from(-value)), kind),
        Number::Huge(value) => Ok(Number::Huge(value.negated())),
        Number::LongDouble(value) => Ok(Number::LongDouble(value.negated())),
        Number::Complex(real, imaginary) => Ok(Number::Complex(-real, -imaginary)),
    }
}
