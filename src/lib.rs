//! An optimising ahead-of-time compiler for Omgrofl, LOLZ, ZTOALC L and RiLOLCODE.

#![forbid(unsafe_code)]

mod diagnostic;
mod driver;
mod frontend;
mod link;
mod pipeline;
mod runtime;
mod source;
mod target;

#[doc(hidden)]
pub use driver::check_bytes;
pub use driver::main;
