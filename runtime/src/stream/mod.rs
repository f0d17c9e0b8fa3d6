//! Bytes that wait to be taken. The cursors of the raw input and of the stack/queue are in the
//! shared state, where generated code moves them too.

mod buffer;
mod decoder;
pub mod input;
pub mod queue;
pub mod text_input;
