//! The dynamic value, and the cells that it can point to.
//!
//! `word` is the value itself. Each kind of cell builds on that, `view` tells them apart, and the
//! rest work through views. Two kinds need views in turn: a dictionary to compare its keys, and a
//! sequence to unbox its elements.

pub mod bitset;
pub mod boxed;
pub mod dictionary;
pub mod display;
pub mod equality;
pub mod hashing;
pub mod integer;
pub mod mixed;
pub mod numeric;
pub mod sequence;
pub mod text;
pub mod unboxed;
mod view;
pub mod walk;
mod word;

pub use view::View;
pub use word::Value;
