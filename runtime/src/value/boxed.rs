//! Moving numbers between dynamic values, unboxed floats and the numeric tower.

use alloc::borrow::Cow;

use dashu_int::IBig;

use super::{Value, View};
use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::heap::{self, ADDRESS_MASK};
use crate::number::Number;

#[repr(C)]
pub struct BoxedNumber {
    header: u64,
    pub number: Number,
}

impl From<f64> for Value {
    /// The float must be finite.
    #[inline]
    fn from(number: f64) -> Self {
        tag::float(number).map_or_else(|| in_cell(Number::Float(number)), Self)
    }
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => integer.into(),
            Number::Float(float) => float.into(),
            other => in_cell(other),
        }
    }
}

/// Not for a `Number::Integer`, whose digits the collector would have to find.
fn in_cell(number: Number) -> Value {
    Value::of_cell(heap::keep_plain(BoxedNumber { header: CellKind::Number as u64, number }))
}

impl Value {
    /// Any number, or a boolean as 0 or 1.
    pub fn as_number(self) -> Option<Cow<'static, Number>> {
        Some(Cow::Owned(match self.view() {
            View::Small(integer) => Number::Integer(integer.into()),
            View::Boolean(truth) => Number::Integer(truth.into()),
            View::Big(big) => Number::Integer(big.get().clone()),
            View::Float(float) => Number::Float(float),
            View::Number(number) => return Some(Cow::Borrowed(number)),
            _ => return None,
        }))
    }

    /// The same, with `NIL` as 0, as arithmetic and casts have it.
    pub fn as_operand(self) -> Option<Cow<'static, Number>> {
        if self == Self::NIL { Self::ZERO } else { self }.as_number()
    }

    /// An integer of any type.
    pub fn as_whole(self) -> Option<Cow<'static, IBig>> {
        match self.view() {
            View::Number(Number::Sized(_, integer)) => Some(Cow::Owned((*integer).into())),
            _ => self.as_integer(),
        }
    }

    /// What can serve as an index or a count, saturated: an integer of any type, or a boolean.
    #[inline]
    pub fn as_count(self) -> Option<i64> {
        match self.view() {
            View::Small(integer) => Some(integer),
            View::Boolean(truth) => Some(truth.into()),
            _ => self.as_whole().map(|whole| {
                let nearest = if *whole < IBig::ZERO { i64::MIN } else { i64::MAX };
                i64::try_from(&*whole).unwrap_or(nearest)
            }),
        }
    }
}

pub fn box_float(number: f64) -> Value {
    if number.is_nan() { Value(number.to_bits() & ADDRESS_MASK) } else { number.into() }
}

pub fn unbox_float(value: Value) -> f64 {
    const QUIET_NAN: u64 = 0x7ff8 << 48;
    match value.view() {
        View::Float(number) | View::Number(&Number::Float(number)) => number,
        _ => f64::from_bits(QUIET_NAN | value.0),
    }
}

pub fn new_complex(real: f64, imaginary: f64) -> Value {
    in_cell(Number::Complex(real, imaginary))
}
