//! RiLOLCODE.

mod library;
pub mod tree;
