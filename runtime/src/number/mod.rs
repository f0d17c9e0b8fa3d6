//! RiLOLCODE's numeric tower: ten number types, their arithmetic, casts and printed forms.
//!
//! Everything here is a pure function of its arguments and knows nothing of tagged values or the
//! heap. Callers deal with small integers and ordinary floats first, and come here for the rest.
//!
//! The modules are listed from the bottom up: each uses only those above it in this file.

#![forbid(unsafe_code)]

// The operators, and how they can fail.
mod fault;
mod operator;

// Exact arithmetic, which knows nothing of the number types.
mod unbounded;

mod scaled;

// Functions of machine floats.
mod double_double;

pub mod exponential;

// How numbers are stored.
mod decimal;
mod huge;
mod representation;

// Arithmetic and rounding within one family of types.
mod float;

mod complex;
mod integer;
mod long_double;

// Operations on numbers of any type.
mod compare;

mod arithmetic;
mod cast;
mod fixed;
mod math;
mod parse;
mod print;

pub use crate::abi::types::NumberType;
pub use arithmetic::{arithmetic, negate};
pub use cast::cast;
pub use compare::{Key, compare, equal, is_positive, is_zero, key};
pub use fault::Fault;
pub use fixed::{fixed, round, round_to};
pub use float::{float_floor_divide, float_modulo};
pub use math::{abs, acos, asin, atan2, ceil, cos, exp, floor, log, pow, sin, sqrt, tan};
pub use operator::Operator;
pub use parse::{parse, parse_float, parse_integer};
pub use representation::Number;
pub use unbounded::on_unbounded;
