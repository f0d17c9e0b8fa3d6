//! The back ends, which turn the optimised IR into code for a machine.

pub mod native;
mod sites;
