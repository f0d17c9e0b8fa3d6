//! How a number of each type is stored.

use dashu_int::IBig;

use super::decimal::Decimal;
use super::huge::HugeFloat;
use crate::abi::types::NumberType;

/// Every integer up to this size is a binary64.
pub(super) const EXACT_INTEGERS: u64 = 1 << f64::MANTISSA_DIGITS;

/// A number of any type. Each is finite and within its type's bounds.
#[derive(Clone, Debug)]
pub enum Number {
    Integer(IBig),
    /// A sized integer, with its type.
    Sized(NumberType, i128),
    Float(f64),
    /// A `FLOAT` beyond binary64's range.
    Huge(HugeFloat),
    Single(f32),
    Double(f64),
    LongDouble(Decimal),
    /// The real part, then the imaginary one.
    Complex(f64, f64),
}

impl Number {
    /// The type of this number.
    pub fn kind(&self) -> NumberType {
        match self {
            Self::Integer(_) => NumberType::Integer,
            Self::Sized(kind, _) => *kind,
            Self::Float(_) | Self::Huge(_) => NumberType::Float,
            Self::Single(_) => NumberType::SingleFloat,
            Self::Double(_) => NumberType::DoubleFloat,
            Self::LongDouble(_) => NumberType::LongDoubleFloat,
            Self::Complex(..) => NumberType::Complex,
        }
    }

    /// A `FLOAT` or a `LONG DOUBLE FLOAT` in a fixed layout, which a debugger can read too.
    ///
    /// | Number | Words |
    /// |---|---|
    /// | Within binary64 | its bits, 0 |
    /// | Beyond it | the significand, the exponent |
    /// | Decimal | the digits' low and high halves, twice the exponent plus the sign |
    pub fn to_words(&self) -> [u64; 3] {
        match *self {
            Self::Float(value) => [value.to_bits(), 0, 0],
            Self::Huge(value) => [value.significand as u64, value.exponent as u64, 0],
            Self::LongDouble(Decimal { digits, exponent, negative }) => {
                let scale = 2 * i64::from(exponent) + i64::from(negative);
                [digits as u64, (digits >> 64) as u64, scale as u64]
            }
            _ => unreachable!(),
        }
    }

    #[inline]
    pub fn from_words(kind: NumberType, [first, second, scale]: [u64; 3]) -> Self {
        match kind {
            NumberType::Float if second == 0 => Self::Float(f64::from_bits(first)),
            NumberType::Float => {
                Self::Huge(HugeFloat { significand: first as i64, exponent: second as i64 })
            }
            _ => Self::LongDouble(Decimal {
                digits: u128::from(second) << 64 | u128::from(first),
                exponent: (scale as i64 >> 1) as i32,
                negative: scale & 1 == 1,
            }),
        }
    }

    /// The value of an integer that fits in 128 bits.
    pub(super) fn as_i128(&self) -> Option<i128> {
        match self {
            Self::Integer(value) => i128::try_from(value).ok(),
            Self::Sized(_, value) => Some(*value),
            _ => None,
        }
    }

    /// The value of a binary float within binary64's range, or of an integer of up to 53 bits.
    pub(super) fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Float(value) | Self::Double(value) => Some(*value),
            Self::Single(value) => Some(f64::from(*value)),
            _ => {
                let value = i64::try_from(self.as_i128()?).ok()?;
                (value.unsigned_abs() <= EXACT_INTEGERS).then_some(value as f64)
            }
        }
    }

    /// Whether the number, or its real part, has a minus sign. `-0.0` has one.
    pub(super) fn has_minus_sign(&self) -> bool {
        match self {
            Self::Integer(value) => *value < IBig::ZERO,
            Self::Sized(_, value) => *value < 0,
            Self::Float(value) | Self::Double(value) | Self::Complex(value, _) => {
                value.is_sign_negative()
            }
            Self::Huge(value) => value.is_negative(),
            Self::Single(value) => value.is_sign_negative(),
            Self::LongDouble(value) => value.is_negative(),
        }
    }
}
