//! A `FLOAT` beyond the range of binary64, and its shortest decimal form.

use dashu_int::UBig;

use super::decimal::Decimal;

/// A `FLOAT` too large for binary64: `significand * 2^exponent`, the significand of 53 bits.
#[derive(Clone, Copy, Debug)]
pub struct HugeFloat {
    pub(super) exponent: i64,
    pub(super) significand: i64,
}

impl HugeFloat {
    pub(super) fn is_negative(self) -> bool {
        self.significand < 0
    }

    pub(super) fn negated(self) -> Self {
        Self { significand: -self.significand, ..self }
    }

    /// The shortest decimal that reads back as this float, and of those the nearest.
    ///
    /// This is the last step of the Ryu algorithm. No decimal of 17 digits equals a float of this
    /// size, so there are no ties.
    pub(super) fn shortest(self) -> Decimal {
        let mut tens = (self.exponent as f64 * core::f64::consts::LOG10_2) as i64 - 3;
        let unit = UBig::from(10u8).pow(tens as usize);
        let leading_digits = |quarters: u64| {
            let digits = (UBig::from(quarters) << (self.exponent - 2) as usize) / &unit;
            u128::try_from(digits).unwrap_or(u128::MAX)
        };
        // A decimal reads back as this float if it is within half the gap to each neighbour. Below
        // a power of two that gap is half as wide, so the bounds are counted in quarters of a gap.
        let quarters = 4 * self.significand.unsigned_abs();
        let below = if quarters.is_power_of_two() { 1 } else { 2 };
        let [mut low, mut digits, mut high] =
            [quarters - below, quarters, quarters + 2].map(leading_digits);
        let mut dropped = 0;
        while high / 10 > low / 10 {
            dropped = digits % 10;
            [low, digits, high] = [low / 10, digits / 10, high / 10];
            tens += 1;
        }
        Decimal::new(self.is_negative(), digits + u128::from(digits == low || dropped >= 5), tens)
    }
}
