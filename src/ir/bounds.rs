//! What a machine integer may be.

use super::Type;

/// An interval of signed words that is not empty, and perhaps only the even words in it. Evenness
/// matters because it is the tag of a small integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub low: i64,
    pub high: i64,
    pub even: bool,
}

impl Bounds {
    pub const WORD: Self = Self { low: i64::MIN, high: i64::MAX, even: false };
    pub const EVEN: Self = Self { low: i64::MIN, high: i64::MAX - 1, even: true };
    /// The small integers of up to 60 bits, of which any four add up without overflow.
    pub const NO_OUTLIER: Self = Self { low: -1 << 61, high: (1 << 61) - 2, even: true };

    pub const fn between(low: i64, high: i64) -> Self {
        Self { low, high, even: false }
    }

    pub const fn exactly(bits: i64) -> Self {
        Self { low: bits, high: bits, even: bits & 1 == 0 }
    }

    /// Every value of an integer type.
    pub fn of_type(ty: Type) -> Self {
        match ty {
            Type::Bool | Type::Byte => Self::between(0, ty.wrap(-1)),
            Type::HalfWord => Self::between(0, u32::MAX.into()),
            _ => Self::WORD,
        }
    }

    /// The words among these integers, if there are any.
    pub fn clamped(low: i128, high: i128, even: bool) -> Option<Self> {
        let (low, high) = (low.max(i64::MIN.into()), high.min(i64::MAX.into()));
        let (low, high) = if even { (low + (low & 1), high & !1) } else { (low, high) };
        let even = even || low == high && low & 1 == 0;
        (low <= high).then_some(Self { low: low as i64, high: high as i64, even })
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_natural(self) -> bool {
        self.low >= 0
    }

    pub fn join(self, other: Self) -> Self {
        let even = self.even && other.even;
        Self { low: self.low.min(other.low), high: self.high.max(other.high), even }
    }

    pub fn meet(self, other: Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        Self::clamped(low.into(), high.into(), self.even || other.even)
    }
}
