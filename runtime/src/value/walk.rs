//! Walks nested containers without recursion, since a WebAssembly engine's stack is small.

use alloc::vec::Vec;
use core::mem;

use crate::failure::fail_plainly;
use crate::program::description;

/// Containers may nest as deeply as calls with frames of this size.
const BYTES_PER_LEVEL: usize = 64;

/// How far the walk has come in a container, and in each of those around it.
pub struct Walk<Cursor> {
    pub current: Cursor,
    around: Vec<Cursor>,
}

impl<Cursor> Walk<Cursor> {
    pub fn new(outermost: Cursor) -> Self {
        Self { current: outermost, around: Vec::new() }
    }

    pub fn enter(&mut self, inner: Cursor) {
        if self.around.len() >= description().stack_bytes as usize / BYTES_PER_LEVEL {
            fail_plainly(
                "out of stack: these containers are nested too deeply, or contain themselves",
            );
        }
        self.around.push(mem::replace(&mut self.current, inner));
    }

    /// Says whether there was a container to go back to.
    pub fn leave(&mut self) -> bool {
        self.around.pop().map(|outer| self.current = outer).is_some()
    }
}
