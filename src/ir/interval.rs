//! Intervals of integers, and their arithmetic. Inference uses them for dynamic values, and
//! [`Bounds`](super::Bounds) for machine words.

use crate::abi::tag::{SMALL_MAX, SMALL_MIN};

/// The empty one has `low` above `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    low: i128,
    high: i128,
}

/// Stands for an infinite bound: no sum with a word makes it a word.
const FAR: i128 = 1 << 100;

impl Interval {
    pub const EMPTY: Self = Self { low: FAR, high: -FAR };
    pub const ALL: Self = Self { low: -FAR, high: FAR };
    pub const WORD: Self = Self::of_words(i64::MIN, i64::MAX);
    pub const UNSIGNED: Self = Self { low: 0, high: u64::MAX as i128 };
    pub const SMALL: Self = Self::of_words(SMALL_MIN, SMALL_MAX);
    /// No container can have more elements than there are bits in memory.
    pub const LENGTH: Self = Self::of_words(0, 1 << 48);

    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        let (low, high) = (low.into(), high.into());
        if low > high {
            return Self::EMPTY;
        }
        Self { low: low.clamp(-FAR, FAR), high: high.clamp(-FAR, FAR) }
    }

    /// `low` must not be above `high`.
    pub const fn of_words(low: i64, high: i64) -> Self {
        Self { low: low as i128, high: high as i128 }
    }

    pub fn low(self) -> i128 {
        self.low
    }

    pub fn high(self) -> i128 {
        self.high
    }

    /// The same or a wider one, each of whose bounds is a small integer or infinite.
    pub fn small_or_unbounded(self) -> Self {
        let Self { low: least, high: greatest } = Self::SMALL;
        let low = if self.low < least { -FAR } else { self.low.min(greatest) };
        let high = if self.high > greatest { FAR } else { self.high.max(least) };
        self.unless_empty(self, || Self { low, high })
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn single(self) -> Option<i64> {
        self.low.try_into().ok().filter(|_| self.low == self.high)
    }

    /// Its only integer, if that is from 0 to 2^64, as a mask or a modulus for words is.
    pub fn single_natural(self) -> Option<u128> {
        self.low.try_into().ok().filter(|&only| self.low == self.high && only <= 1 << 64)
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
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// Widening: moves each bound that has grown since `before` out to the next of the `thresholds`,
    /// which are in order. There are few, so a solver that widens ends.
    pub fn widened_from(self, before: Self, thresholds: &[i64]) -> Self {
        if before.is_empty() {
            return self;
        }
        let thresholds = || thresholds.iter().copied().map(i128::from);
        let lower = || thresholds().rfind(|&it| it <= self.low).unwrap_or(-FAR);
        let higher = || thresholds().find(|&it| it >= self.high).unwrap_or(FAR);
        Self {
            low: if self.low < before.low { lower() } else { self.low },
            high: if self.high > before.high { higher() } else { self.high },
        }
    }

    /// Moves a bound that has grown toward `limit` since `before` to just short of it. Widening would
    /// jump past that, and lose what a counter's test for its last value shows.
    pub fn extrapolated(self, before: Self, limit: i64) -> Self {
        let limit = i128::from(limit);
        let last = match self {
            _ if self.is_empty() || before.is_empty() => return self,
            _ if before.high < self.high && self.high < limit => limit - 1,
            _ if limit < self.low && self.low < before.low => limit + 1,
            _ => return self,
        };
        self.join(Self::new(last, last))
    }

    pub fn at_most(self, bound: i128) -> Self {
        Self::new(self.low, self.high.min(bound))
    }

    pub fn at_least(self, bound: i128) -> Self {
        Self::new(self.low.max(bound), self.high)
    }

    /// The interval without `integer`, as far as an interval can say so.
    pub fn without(self, integer: i64) -> Self {
        let step = |bound: i128| i128::from(bound == integer.into());
        Self::new(self.low + step(self.low), self.high - step(self.high))
    }

    pub fn negated(self) -> Self {
        Self::new(-self.high, -self.low)
    }

    pub fn abs(self) -> Self {
        self.join(self.negated()).at_least(0)
    }

    pub fn sum(self, other: Self) -> Self {
        self.unless_empty(other, || Self::new(self.low + other.low, self.high + other.high))
    }

    pub fn difference(self, other: Self) -> Self {
        self.unless_empty(other, || Self::new(self.low - other.high, self.high - other.low))
    }

    pub fn product(self, other: Self) -> Self {
        let corners = [self.low, self.high]
            .into_iter()
            .flat_map(|a| [other.low, other.high].map(|b| a.saturating_mul(b)));
        self.unless_empty(other, || {
            corners.fold(Self::EMPTY, |all, corner| all.join(Self::new(corner, corner)))
        })
    }

    /// Rounded down.
    pub fn quotient(self, divisor: Self) -> Self {
        if divisor.low < 0 {
            return self.unless_empty(divisor, || self.join(self.negated()).join(Self::new(-1, 0)));
        }
        let least = divisor.low.max(1);
        let shrink = |bound: i128| if bound.abs() == FAR { bound } else { bound.div_euclid(least) };
        self.unless_empty(divisor, || Self::new(shrink(self.low).min(0), shrink(self.high).max(0)))
    }

    /// With the divisor's sign.
    pub fn remainder(self, divisor: Self) -> Self {
        self.unless_empty(divisor, || {
            Self::new((divisor.low + 1).min(0), (divisor.high - 1).max(0))
        })
    }

    /// What any operation that works bit by bit may give: all the integers with no more bits than these.
    pub fn bitwise(self, other: Self) -> Self {
        let Self { low, high } = self.join(other);
        self.unless_empty(other, || {
            let power: i128 = 1 << (i128::BITS - high.max(!low).leading_zeros());
            Self::new(if low < 0 { -power } else { 0 }, power - 1)
        })
    }

    pub fn bit_and(self, other: Self) -> Self {
        let masks = [self, other].into_iter().filter(|mask| mask.low >= 0);
        masks.fold(self.bitwise(other), |all, mask| all.meet(Self::new(0, mask.high)))
    }

    pub fn shifted_left(self, distance: Self) -> Self {
        let Self { low, high } = distance.at_least(0);
        let power = |bits: i128| 1_i128 << bits.clamp(0, FAR.ilog2().into());
        self.unless_empty(distance.at_least(0), || self.product(Self::new(power(low), power(high))))
    }

    pub fn shifted_right(self, distance: Self) -> Self {
        let divisor = Self::new(1, 1).shifted_left(distance);
        self.quotient(divisor)
    }

    fn unless_empty(self, other: Self, result: impl FnOnce() -> Self) -> Self {
        if self.is_empty() || other.is_empty() { Self::EMPTY } else { result() }
    }
}
