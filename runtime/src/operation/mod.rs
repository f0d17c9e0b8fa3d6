//! What the languages' operations do to values, in every case. Generated code has the common cases
//! inline, and comes here for the rest.

pub mod arguments;
pub mod arithmetic;
pub mod arrays;
pub mod cast;
pub mod container;
pub mod counting;
pub mod errors;
pub mod integer_text;
pub mod objects;
pub mod order;
pub mod print;
pub mod read;
pub mod walk;
pub mod wide;
