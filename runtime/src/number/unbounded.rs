//! The arithmetic operators on integers of any size.

use dashu_int::IBig;
use dashu_int::ops::DivRem;

use super::Operator;

/// `a operator b`, or `None` if the result is a float or the divisor is zero.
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

/// The quotient rounded down, and the remainder with the sign of `b`, which must not be zero.
pub(super) fn floor_divide_with_remainder(a: &IBig, b: &IBig) -> (IBig, IBig) {
    let (quotient, remainder) = a.div_rem(b);
    if remainder.is_zero() || remainder.sign() == b.sign() {
        (quotient, remainder)
    } else {
        (quotient - IBig::ONE, remainder + b)
    }
}
