//! Arithmetic on `COMPLEX` numbers.

use super::{Fault, Number, NumberType, Operator, float};

const OVERFLOW: Fault = Fault::OutOfBounds(NumberType::Complex);

/// Applies `operator` to two numbers taken as complex. A divisor must not be zero.
pub(super) fn apply(operator: Operator, left: &Number, right: &Number) -> Result<Number, Fault> {
    let ((a, b), (c, d)) = (parts(left)?, parts(right)?);
    let (real, imaginary) = match operator {
        Operator::Add => (a + c, b + d),
        Operator::Subtract => (a - c, b - d),
        Operator::Multiply => (a * c - b * d, a * d + b * c),
        // Smith's method, as in Python: it never squares a part, which could overflow.
        Operator::Divide if c.abs() >= d.abs() => {
            let ratio = d / c;
            let scale = c + d * ratio;
            ((a + b * ratio) / scale, (b - a * ratio) / scale)
        }
        Operator::Divide => {
            let ratio = c / d;
            let scale = c * ratio + d;
            ((a * ratio + b) / scale, (b * ratio - a) / scale)
        }
        Operator::FloorDivide | Operator::Modulo => return Err(Fault::NotReal),
    };
    if real.is_finite() && imaginary.is_finite() {
        Ok(Number::Complex(real, imaginary))
    } else {
        Err(OVERFLOW)
    }
}

/// The real and imaginary parts of any number.
pub(super) fn parts(number: &Number) -> Result<(f64, f64), Fault> {
    match *number {
        Number::Complex(real, imaginary) => Ok((real, imaginary)),
        _ => Ok((float::nearest_binary64(number).ok_or(OVERFLOW)?, 0.0)),
    }
}
