//! What makes an executable of an object file: the runtime's archive, and a linker.

pub mod archive;
pub mod cache;
pub mod link;
pub mod recipe;
