//! Making dynamic values of numbers. Those that fit no word, large integers apart, are boxed here.

use super::Value;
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

pub fn box_float(number: f64) -> Value {
    if number.is_nan() { Value(number.to_bits() & ADDRESS_MASK) } else { number.into() }
}

pub fn new_complex(real: f64, imaginary: f64) -> Value {
    in_cell(Number::Complex(real, imaginary))
}
