//! Bytes that wait to be taken. Their cursors are in the shared state, where generated code moves
//! them too.

mod buffer;
pub mod input;
pub mod queue;
