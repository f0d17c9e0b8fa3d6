//! The passes that work on machine values, once dynamic operations are expanded.

pub mod check_facts;
pub mod guards;
pub mod if_conversion;
pub mod inline_streams;
pub mod loads;
pub mod loops;
pub mod merge_output;
pub mod ranges;
pub mod remainders;
pub mod resume;
pub mod strength;
pub mod thread_jumps;
