//! The cells of the numbers that fit no word, large integers apart.

use super::Value;
use super::unboxed::{self, Words};
use crate::abi::layout::{CellKind, FixedWidthNumber, header_with_type};
use crate::abi::tag;
use crate::heap;
use crate::number::{Number, NumberType};

/// The cell of a `FLOAT` or a `LONG DOUBLE FLOAT`, which generated code does not read.
#[repr(C)]
struct OtherNumber {
    header: u64,
    /// What [`Number::to_words`] gives.
    words: [u64; 3],
}

/// The address of a number's cell. The type in its header says which layout it has.
#[derive(Clone, Copy)]
pub struct BoxedNumber(pub(super) *const u64);

impl BoxedNumber {
    pub fn kind(self) -> NumberType {
        // SAFETY: a cell starts with its header.
        crate::abi::layout::type_in(unsafe { *self.0 })
    }

    #[inline]
    pub fn get(self) -> Number {
        // SAFETY: the type says which layout the cell has, and it never changes.
        unsafe {
            match self.kind() {
                ty if ty.is_fixed_width() => {
                    unboxed::unpack(ty, (*self.0.cast::<FixedWidthNumber>()).words)
                }
                ty => Number::from_words(ty, (*self.0.cast::<OtherNumber>()).words),
            }
        }
    }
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
    if number.kind() == NumberType::Float && !matches!(number, Number::Float(_)) {
        heap::note_huge_float();
    }
    let header = header_with_type(CellKind::Number, number.kind());
    match unboxed::pack(&number) {
        Some(words) => box_words(number.kind(), words),
        None => Value::of_cell(heap::keep_plain(OtherNumber { header, words: number.to_words() })),
    }
}

/// The dynamic value of an unboxed number.
pub fn box_words(ty: NumberType, words: Words) -> Value {
    if ty == NumberType::Float {
        return box_float(f64::from_bits(words[0]));
    }
    let header = header_with_type(CellKind::Number, ty);
    Value::of_cell(heap::keep_plain(FixedWidthNumber { header, words }))
}

pub fn box_float(number: f64) -> Value {
    const SPARE: u32 = tag::NAN_PAYLOAD.leading_zeros();
    if !number.is_nan() {
        return number.into();
    }
    let payload = Value(number.to_bits() & tag::NAN_PAYLOAD);
    payload.as_small().map_or(payload, |_| Value(((payload.0 as i64) << SPARE >> SPARE) as u64))
}

pub fn new_complex(real: f64, imaginary: f64) -> Value {
    in_cell(Number::Complex(real, imaginary))
}
