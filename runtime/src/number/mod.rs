//! RiLOLCODE's numeric tower: ten number types, their arithmetic, casts and printed forms.
//!
//! Everything here is a pure function of its arguments and knows nothing of tagged values or the
//! heap. Callers deal with small integers and ordinary floats first, and come here for the rest.

#![forbid(unsafe_code)]

mod arithmetic;
mod cast;
mod compare;
mod complex;
mod decimal;
mod fault;
mod float;
mod integer;
mod math;
mod parse;
mod print;
mod scaled;

use dashu_int::IBig;

pub use crate::abi::types::NumberType;
pub use arithmetic::{Operator, arithmetic, negate};
pub use cast::cast;
pub use compare::{Key, compare, equal, is_positive, is_zero, key};
pub use decimal::Decimal;
pub use fault::Fault;
pub use float::{HugeFloat, float_floor_divide, float_modulo};
pub use integer::on_unbounded;
pub use math::{abs, ceil, cos, exp, floor, log, pow, sin, sqrt};
pub use parse::parse;

/// A number of any type. Each is finite and within its type's bounds.
#[derive(Clone, Debug)]
pub enum Number {
    Integer(IBig),
    Sized(Width, i128),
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
            Self::Sized(width, _) => width.kind(),
            Self::Float(_) | Self::Huge(_) => NumberType::Float,
            Self::Single(_) => NumberType::SingleFloat,
            Self::Double(_) => NumberType::DoubleFloat,
            Self::LongDouble(_) => NumberType::LongDoubleFloat,
            Self::Complex(..) => NumberType::Complex,
        }
    }

    /// The value of an integer that fits in 128 bits.
    fn as_i128(&self) -> Option<i128> {
        match self {
            Self::Integer(value) => i128::try_from(value).ok(),
            Self::Sized(_, value) => Some(*value),
            _ => None,
        }
    }

    /// The value of a binary float within binary64's range, or of an integer of up to 53 bits.
    fn as_f64(&self) -> Option<f64> {
        match self {
            Self::Float(value) | Self::Double(value) => Some(*value),
            Self::Single(value) => Some(f64::from(*value)),
            _ => {
                let value = i64::try_from(self.as_i128()?).ok()?;
                (value.unsigned_abs() <= float::EXACT_INTEGERS).then_some(value as f64)
            }
        }
    }

    /// Whether the number, or its real part, has a minus sign. `-0.0` has one.
    fn has_minus_sign(&self) -> bool {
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

/// The size of a sized integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    Short,
    Medium,
    Long,
    Longer,
}

impl Width {
    /// The integer type of this size.
    pub fn kind(self) -> NumberType {
        match self {
            Self::Short => NumberType::ShortInteger,
            Self::Medium => NumberType::MediumInteger,
            Self::Long => NumberType::LongInteger,
            Self::Longer => NumberType::LongerInteger,
        }
    }

    fn max(self) -> i128 {
        match self {
            Self::Short => i16::MAX.into(),
            Self::Medium => i32::MAX.into(),
            Self::Long => i64::MAX.into(),
            Self::Longer => i128::MAX,
        }
    }

    fn min(self) -> i128 {
        -self.max() - 1
    }

    fn holds(self, value: i128) -> bool {
        (self.min()..=self.max()).contains(&value)
    }
}

impl NumberType {
    /// The type's name as programs spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Integer => "INTEGER",
            Self::ShortInteger => "SHORT INTEGER",
            Self::MediumInteger => "MEDIUM INTEGER",
            Self::LongInteger => "LONG INTEGER",
            Self::LongerInteger => "LONGER INTEGER",
            Self::Float => "FLOAT",
            Self::SingleFloat => "SINGLE FLOAT",
            Self::DoubleFloat => "DOUBLE FLOAT",
            Self::LongDoubleFloat => "LONG DOUBLE FLOAT",
            Self::Complex => "COMPLEX",
        }
    }

    /// The size of the integers whose bounds this type has, if it is bounded that way.
    fn bounds(self) -> Option<Width> {
        match self {
            Self::ShortInteger => Some(Width::Short),
            Self::MediumInteger | Self::SingleFloat => Some(Width::Medium),
            Self::LongInteger | Self::DoubleFloat => Some(Width::Long),
            Self::LongerInteger | Self::LongDoubleFloat => Some(Width::Longer),
            Self::Integer | Self::Float | Self::Complex => None,
        }
    }
}
