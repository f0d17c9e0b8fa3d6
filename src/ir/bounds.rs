//! What a machine integer may be.

use super::{Interval, Type};

/// An interval of signed words that is not empty, and perhaps only the even words in it. Evenness
/// matters because it is the tag of a small integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub interval: Interval,
    pub even: bool,
}

impl Bounds {
    pub const WORD: Self = Self { interval: Interval::WORD, even: false };
    pub const EVEN: Self =
        Self { interval: Interval::of_words(i64::MIN, i64::MAX - 1), even: true };
    /// The small integers of up to 60 bits, of which any four add up without overflow.
    pub const NO_OUTLIER: Self =
        Self { interval: Interval::of_words(-1 << 61, (1 << 61) - 2), even: true };

    pub const fn between(low: i64, high: i64) -> Self {
        Self { interval: Interval::of_words(low, high), even: false }
    }

    pub const fn exactly(bits: i64) -> Self {
        Self { even: bits & 1 == 0, ..Self::between(bits, bits) }
    }

    /// Every value of an integer type.
    pub fn of_type(ty: Type) -> Self {
        match ty {
            Type::Bool | Type::Byte => Self::between(0, ty.wrap(-1)),
            Type::HalfWord => Self::between(0, u32::MAX.into()),
            _ => Self::WORD,
        }
    }

    /// The words among these integers, or among the `even` ones, if there are any.
    pub fn among(integers: Interval, even: bool) -> Option<Self> {
        let words = integers.meet(Interval::WORD);
        let (low, high) = (words.low(), words.high());
        let interval = if even { Interval::new(low + (low & 1), high & !1) } else { words };
        let even = even || low == high && low & 1 == 0;
        (!interval.is_empty()).then_some(Self { interval, even })
    }

    pub fn low(self) -> i64 {
        self.interval.low() as i64
    }

    pub fn high(self) -> i64 {
        self.interval.high() as i64
    }

    pub fn single(self) -> Option<i64> {
        self.interval.single()
    }

    pub fn is_natural(self) -> bool {
        self.low() >= 0
    }

    pub fn join(self, other: Self) -> Self {
        Self { interval: self.interval.join(other.interval), even: self.even && other.even }
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        Self::among(self.interval.meet(other.interval), self.even || other.even)
    }
}
