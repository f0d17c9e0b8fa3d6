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
