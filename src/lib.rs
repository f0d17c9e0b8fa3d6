//! An optimising ahead-of-time compiler for Omgrofl, LOLZ, ZTOALC L and RiLOLCODE.

#![forbid(unsafe_code)]

#[path = "../runtime/src/abi/mod.rs"]
#[expect(dead_code, reason = "some of it is for the runtime alone")]
mod abi;
mod backend;
mod diagnostic;
mod driver;
mod frontend;
mod ir;
mod parallel;
mod passes;
mod pipeline;
mod source;
mod target;
mod toolchain;

pub use driver::main;
#[doc(hidden)]
pub use driver::{check_bytes, compile_bytes};
