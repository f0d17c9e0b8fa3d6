//! Exact binary and decimal fractions, and the one rounding rule that all float types share.

use core::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::Operator;
use super::unbounded::floor_divide_with_remainder;

/// More digits than any float type keeps, in either radix. Rounding only needs to know whether
/// any digit past these is non-zero, so all of those are replaced by one sticky digit, a 1.
const GUARD_DIGITS: i64 = 56;

/// The number `coefficient * RADIX^exponent`.
#[derive(Clone)]
pub(super) struct Scaled<const RADIX: u8> {
    pub coefficient: IBig,
    pub exponent: i64,
}

impl<const RADIX: u8> Scaled<RADIX> {
    pub fn new(coefficient: impl Into<IBig>, exponent: i64) -> Self {
        Self { coefficient: coefficient.into(), exponent }
    }

    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.coefficient < IBig::ZERO
    }

    /// The least `n` for which the magnitude, if it is not zero, is below `RADIX^n`.
    pub fn order(&self) -> i64 {
        self.digits() + self.exponent
    }

    fn digits(&self) -> i64 {
        let magnitude = (&self.coefficient).unsigned_abs();
        if RADIX == 2 || magnitude.is_zero() {
            magnitude.bit_len() as i64
        } else {
            magnitude.ilog(&UBig::from(RADIX)) as i64 + 1
        }
    }

    fn power(exponent: i64) -> UBig {
        UBig::from(RADIX).pow(exponent as usize)
    }

    /// The coefficient that gives this value at `exponent`, which is at most its own.
    fn coefficient_at(&self, exponent: i64) -> IBig {
        if self.is_zero() {
            return IBig::ZERO;
        }
        &self.coefficient * Self::power(self.exponent - exponent)
    }

    /// Applies the operator, with enough digits that the result rounds as the exact one would. A
    /// divisor must not be zero.
    pub fn apply(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::Add => self.add(other),
            Operator::Subtract => self.add(Self::new(-other.coefficient, other.exponent)),
            Operator::Multiply => {
                Self::new(self.coefficient * other.coefficient, self.exponent + other.exponent)
            }
            Operator::Divide => self.divide(other),
            Operator::FloorDivide => Self::new(self.floor_divide(&other).0, 0),
            Operator::Modulo => self.floor_divide(&other).1,
        }
    }

    fn add(self, other: Self) -> Self {
        if self.is_zero() {
            return other;
        }
        if other.is_zero() {
            return self;
        }
        let (coarse, mut fine) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let negligible = coarse.exponent - GUARD_DIGITS;
        if fine.order() < negligible {
            fine = Self::new(fine.coefficient.signum(), negligible);
        }
        Self::new(coarse.coefficient_at(fine.exponent) + fine.coefficient, fine.exponent)
    }

    fn divide(self, divisor: Self) -> Self {
        let exponent = self.exponent - (GUARD_DIGITS + divisor.digits() - self.digits()).max(0);
        let (quotient, remainder) = self.coefficient_at(exponent).div_rem(&divisor.coefficient);
        let sticky = remainder.signum() * divisor.coefficient.signum();
        Self::new(quotient * RADIX + sticky, exponent - divisor.exponent - 1)
    }

    fn floor_divide(&self, divisor: &Self) -> (IBig, Self) {
        let exponent = self.exponent.min(divisor.exponent);
        let (quotient, remainder) = floor_divide_with_remainder(
            &self.coefficient_at(exponent),
            &divisor.coefficient_at(exponent),
        );
        (quotient, Self::new(remainder, exponent))
    }

    /// Rounds half to even, to `precision` digits and to an exponent of `least_exponent` or more.
    /// A carry can leave the coefficient at `RADIX^precision`.
    pub fn round(self, precision: i64, least_exponent: i64) -> Self {
        let order = self.order();
        if self.is_zero() || order < least_exponent {
            return Self::new(0, 0);
        }
        let exponent = (order - precision).max(least_exponent);
        if exponent <= self.exponent {
            return self;
        }
        let unit = Self::power(exponent - self.exponent);
        let (sign, magnitude) = self.coefficient.into_parts();
        let (kept, dropped) = magnitude.div_rem(&unit);
        let up = match (dropped << 1).cmp(&unit) {
            Ordering::Less => false,
            Ordering::Equal => kept.bit(0),
            Ordering::Greater => true,
        };
        Self::new(IBig::from_parts(sign, kept + u8::from(up)), exponent)
    }

    /// The whole part, rounded toward zero.
    pub fn truncate(&self) -> IBig {
        if self.exponent >= 0 {
            self.coefficient_at(0)
        } else if self.order() <= 0 {
            IBig::ZERO
        } else {
            &self.coefficient / Self::power(-self.exponent)
        }
    }

    pub fn compare(self, other: Self) -> Ordering {
        self.apply(Operator::Subtract, other).coefficient.cmp(&IBig::ZERO)
    }
}

impl Scaled<2> {
    /// The same value, exactly.
    pub fn to_decimal(&self) -> Scaled<10> {
        if self.exponent >= 0 {
            return Scaled::new(self.truncate(), 0);
        }
        let fives = UBig::from(5u8).pow(-self.exponent as usize);
        Scaled::new(&self.coefficient * fives, self.exponent)
    }
}

impl Scaled<10> {
    /// A binary fraction that rounds as this value does.
    pub fn to_binary(&self) -> Scaled<2> {
        if self.exponent >= 0 {
            return Scaled::new(self.truncate(), 0);
        }
        Scaled::new(self.coefficient.clone(), 0).divide(Scaled::new(Self::power(-self.exponent), 0))
    }
}
