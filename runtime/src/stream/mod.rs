//! Standard input and Omgrofl's stack/queue. The cursors of the raw input and of the stack/queue
//! are in the shared state, so that generated code can move them inline.

mod buffer;
pub mod decoder;
pub mod input;
pub mod queue;
pub mod text_input;
