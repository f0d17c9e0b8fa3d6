//! An optimising ahead-of-time compiler for Omgrofl, LOLZ, ZTOALC L and RiLOLCODE.
//!
#![doc = include_str!("../docs/library.md")]
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "the full build finds dead code"))]

#[path = "../runtime/src/abi/mod.rs"]
#[expect(dead_code, reason = "some of it is for the runtime alone")]
mod abi;
mod api;
#[cfg(feature = "wasm")]
mod backend;
mod diagnostic;
#[cfg(feature = "cli")]
mod driver;
mod frontend;
mod ide;
mod ir;
mod options;
mod parallel;
mod passes;
mod pipeline;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub mod playground;
mod source;
#[cfg(feature = "native")]
mod target;
#[cfg(feature = "native")]
mod toolchain;

pub use api::{
    Checked, Diagnostic, Files, Label, NoFiles, Position, Translated, assemble, check, disassemble,
};
pub use diagnostic::Severity;
#[cfg(feature = "cli")]
pub use driver::main;
pub use frontend::Language;
pub use options::{Options, Output};
#[cfg(feature = "native")]
pub use target::Target;
