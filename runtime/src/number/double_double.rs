//! Double-double arithmetic: about 106 bits, as the sum of two floats. It needs no fused
//! multiply-add, so every target gives the same results.

#[derive(Clone, Copy)]
pub struct DoubleDouble {
    pub high: f64,
    pub low: f64,
}

/// `x` with all but its first `bits` significant bits cleared.
pub const fn leading_bits(x: f64, bits: u32) -> f64 {
    f64::from_bits(x.to_bits() & !0 << (f64::MANTISSA_DIGITS - bits))
}

/// Two floats whose sum is `x`. The first has 26 bits, so its product with either part of another
/// float is exact.
pub const fn halves(x: f64) -> [f64; 2] {
    let high = leading_bits(x, 26);
    [high, x - high]
}

impl DoubleDouble {
    pub const fn of(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    /// The exact sum, if `greater` is 0 or is no smaller in size than `lesser`.
    pub const fn sum(greater: f64, lesser: f64) -> Self {
        let high = greater + lesser;
        Self { high, low: lesser - (high - greater) }
    }

    /// The same number, with only so many `bits` after the point in its high part.
    pub const fn cut_at(self, bits: u32) -> Self {
        let scale = (1_u64 << bits) as f64;
        let high = (self.high * scale) as i64 as f64 / scale;
        Self { high, low: self.high - high + self.low }
    }

    /// `lesser` must be no greater in size.
    pub const fn plus(self, lesser: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, lesser.high);
        Self::sum(high, low + self.low + lesser.low)
    }

    pub const fn times(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (halves(self.high), halves(other.high));
        let high = self.high * other.high;
        let error = a * c - high + a * d + b * c + b * d;
        Self::sum(high, error + self.high * other.low + self.low * other.high)
    }

    pub const fn over(self, divisor: f64) -> Self {
        let quotient = self.high / divisor;
        let undone = Self::of(quotient).times(Self::of(divisor));
        Self::sum(quotient, (self.high - undone.high - undone.low + self.low) / divisor)
    }
}
