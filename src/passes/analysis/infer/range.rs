//! Intervals of unbounded integers.

use crate::abi::tag::{SMALL_MAX, SMALL_MIN};

/// A bound is a small integer or infinite. The empty range has `low` above `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    low: i64,
    high: i64,
}

/// Stands for an infinite bound in calculations: no sum with a small integer makes it small.
const FAR: i128 = 1 << 100;

/// The bounds that widening jumps to. There are few, so inference ends.
const THRESHOLDS: [i64; 5] = [0, 1 << 8, (1 << 31) - 1, 1 << 49, i64::MAX];

impl Range {
    pub const EMPTY: Self = Self { low: i64::MAX, high: i64::MIN };
    pub const ALL: Self = Self { low: i64::MIN, high: i64::MAX };
    pub const SMALL: Self = Self { low: SMALL_MIN, high: SMALL_MAX };
    /// No container can have more elements than there are bits in memory.
    pub const LENGTH: Self = Self { low: 0, high: 1 << 48 };

    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        let (low, high) = (low.into(), high.into());
        if low > high {
            return Self::EMPTY;
        }
        Self {
            low: if low < SMALL_MIN.into() { i64::MIN } else { low.min(SMALL_MAX.into()) as i64 },
            high: if high > SMALL_MAX.into() {
                i64::MAX
            } else {
                high.max(SMALL_MIN.into()) as i64
            },
        }
    }

    pub fn low(self) -> i128 {
        if self.low == i64::MIN { -FAR } else { self.low.into() }
    }

    pub fn high(self) -> i128 {
        if self.high == i64::MAX { FAR } else { self.high.into() }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_within(self, other: Self) -> bool {
        self.join(other) == other
    }

    pub fn is_small(self) -> bool {
        self.is_within(Self::SMALL)
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meet(self, other: Self) -> Self {
        Self::new(self.low().max(other.low()), self.high().min(other.high()))
    }

    /// Widening: moves each bound that has grown since `before` out to the next threshold.
    pub fn widened_from(self, before: Self) -> Self {
        let beyond = |bound: i128| {
            THRESHOLDS
                .into_iter()
                .map(i128::from)
                .find(|&threshold| threshold >= bound)
                .unwrap_or(FAR)
        };
        if before.is_empty() {
            return self;
        }
        let low = if self.low < before.low { -beyond(-self.low()) } else { self.low() };
        Self::new(low, if self.high > before.high { beyond(self.high()) } else { self.high() })
    }

    /// Moves a bound that has grown toward `limit` since `before` to just short of it. Widening would
    /// jump past that, and lose what a counter's test for its last value shows.
    pub fn extrapolated(self, before: Self, limit: i64) -> Self {
        let last = match self {
            _ if self.is_empty() || before.is_empty() => return self,
            _ if before.high < self.high && self.high < limit => limit - 1,
            _ if limit < self.low && self.low < before.low => limit + 1,
            _ => return self,
        };
        self.join(Self::new(last, last))
    }

    pub fn at_most(self, bound: i128) -> Self {
        Self::new(self.low(), self.high().min(bound))
    }

    pub fn at_least(self, bound: i128) -> Self {
        Self::new(self.low().max(bound), self.high())
    }

    /// The range without `integer`, as far as an interval can say so.
    pub fn without(self, integer: i64) -> Self {
        let step = |bound: i64| i128::from(bound == integer);
        Self::new(self.low() + step(self.low), self.high() - step(self.high))
    }

    pub fn negated(self) -> Self {
        Self::new(-self.high(), -self.low())
    }

    pub fn abs(self) -> Self {
        self.join(self.negated()).at_least(0)
    }

    pub fn sum(self, other: Self) -> Self {
        self.unless_empty(other, || Self::new(self.low() + other.low(), self.high() + other.high()))
    }

    pub fn difference(self, other: Self) -> Self {
        self.unless_empty(other, || Self::new(self.low() - other.high(), self.high() - other.low()))
    }

    pub fn product(self, other: Self) -> Self {
        let corners = [self.low(), self.high()]
            .into_iter()
            .flat_map(|a| [other.low(), other.high()].map(|b| a.saturating_mul(b)));
        self.unless_empty(other, || {
            corners.fold(Self::EMPTY, |range, corner| range.join(Self::new(corner, corner)))
        })
    }

    /// Rounded down.
    pub fn quotient(self, divisor: Self) -> Self {
        if divisor.low() < 0 {
            return self.unless_empty(divisor, || self.join(self.negated()).join(Self::new(-1, 0)));
        }
        let least = divisor.low().max(1);
        let shrink = |bound: i128| if bound.abs() == FAR { bound } else { bound.div_euclid(least) };
        self.unless_empty(divisor, || {
            Self::new(shrink(self.low()).min(0), shrink(self.high()).max(0))
        })
    }

    /// With the divisor's sign.
    pub fn remainder(self, divisor: Self) -> Self {
        self.unless_empty(divisor, || {
            Self::new((divisor.low() + 1).min(0), (divisor.high() - 1).max(0))
        })
    }

    fn unless_empty(self, other: Self, result: impl FnOnce() -> Self) -> Self {
        if self.is_empty() || other.is_empty() { Self::EMPTY } else { result() }
    }
}
