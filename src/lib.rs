//! An optimising ahead-of-time compiler for Omgrofl, LOLZ, ZTOALC L and RiLOLCODE.

#![forbid(unsafe_code)]

mod diagnostic;
mod frontend;
mod source;
mod target;
