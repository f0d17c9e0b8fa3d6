//! Analyses, which answer questions about the IR and change nothing.

pub mod call_graph;
pub mod infer;
pub mod scoped;
