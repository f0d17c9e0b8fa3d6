//! The passes that look across functions, while operations are still on dynamic values.

pub mod compare_tuples;
pub mod dead_functions;
pub mod inline;
pub mod localise;
pub mod pi_nodes;
pub mod prune;
pub mod scalar_replacement;
pub mod sink_allocations;
pub mod specialise;
pub mod split;
pub mod type_tests;
pub mod unroll_fully;
pub mod version_types;
