//! RiLOLCODE's built-in libraries.

pub mod math;
pub mod strings;
pub mod system;

use crate::failure::fail;
use crate::operation::print::Described;
use crate::value::Value;

fn integer_for(function: &str, value: Value) -> i64 {
    value
        .as_count()
        .unwrap_or_else(|| fail!("{function} needs an integer, not {}", Described(value)))
}
