//! The primitives of RiLOLCODE's built-in libraries, whose other functions are written in RiLOLCODE.

pub mod bits;
pub mod io;
pub mod lists;
pub mod math;
pub mod numerals;
pub mod random;
pub mod strings;
pub mod system;

use dashu_int::IBig;

use crate::failure::fail;
use crate::value::Value;
use crate::value::display::Described;
use crate::value::text::TextLike;

/// Saturated, so that it serves as an index or a count.
fn integer_for(function: &str, value: Value) -> i64 {
    value
        .as_count()
        .unwrap_or_else(|| fail!("{function} needs an integer, not {}", Described(value)))
}

fn unbounded_for(function: &str, value: Value) -> IBig {
    value.as_whole().map_or_else(|| integer_for(function, value).into(), |it| it.into_owned())
}

#[inline]
fn text_for(function: &str, value: Value) -> TextLike {
    value.as_text().unwrap_or_else(|| fail!("{function} needs a string, not {}", Described(value)))
}

/// Where a slice of something with this `length` starts or stops. A negative index counts from the end.
fn clamped(index: i64, length: usize) -> usize {
    (if index < 0 { index + length as i64 } else { index }).clamp(0, length as i64) as usize
}
