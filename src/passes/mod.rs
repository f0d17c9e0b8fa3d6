//! The middle of the compiler: from the IR that front ends write to the IR that machines run.
//!
//! [`schedule`] lists the passes in order. They are in [`whole_program`], [`expand`] and [`machine`], draw
//! on [`analysis`] and [`scalar`], and keep the shape that [`scalar::simplify_cfg`] describes.

mod analysis;
mod expand;
mod machine;
mod runner;
mod scalar;
mod schedule;
#[cfg(test)]
mod tests;
mod whole_program;

#[cfg(feature = "cli")]
pub use runner::names;
pub use runner::{Settings, Trace, run};
