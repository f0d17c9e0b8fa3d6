//! The back ends, which turn the optimised IR into code for a machine.

mod data;
#[cfg(feature = "native")]
pub mod native;
mod pointers;
mod sites;
pub mod wasm;
