//! Writes the IR for single operations, whose operands are already IR values.
//!
//! Each file uses only those before it in this order: `values`, `control`, `casts`, `containers`,
//! `arguments`, `binding`, `helpers`, `library`, `calls`, `members`, `variables`, `interpret`.

mod arguments;
mod binding;
mod calls;
mod casts;
mod containers;
mod control;
mod helpers;
mod interpret;
mod library;
mod members;
mod values;
mod variables;

pub use arguments::Arguments;
