//! Analyses, which answer questions about the IR and change nothing.

pub mod bounds;
pub mod containers;
pub mod effects;
pub mod escape;
pub mod finite;
pub mod induction;
pub mod infer;
pub mod locations;
pub mod remainder;
pub mod scoped;
pub mod set;
pub mod shared_lengths;
