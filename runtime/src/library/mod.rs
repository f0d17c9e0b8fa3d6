//! RiLOLCODE's built-in libraries.

pub mod math;
pub mod strings;
pub mod system;

use crate::failure::fail;
use crate::value::Value;
use crate::value::display::Described;

fn integer_for(function: &str, value: Value) -> i64 {
    value
        .as_count()
        .unwrap_or_else(|| fail!("{function} needs an integer, not {}", Described(value)))
}
