//! New cells, which hot code takes off a free run without a call.

use std::mem::offset_of;

use super::Expander;
use super::paths::Paths;
use crate::abi::{CELL_SIZES, State, Window, size_class};
use crate::ir::{Binary, Comparison, Emit, Routine, Type, Value};

impl Expander<'_> {
    /// The address of a new cell that is zero after its header.
    pub(super) fn allocate(&mut self, bytes: usize, header: u64) -> Value {
        let size = self.code.word(bytes as i64);
        let cell = match size_class(bytes).filter(|_| self.is_hot) {
            None => self.code.runtime(Routine::Allocate, &[size]),
            Some(class) => self.alternatives(
                Type::Word,
                |this, paths| this.take_free_cell(class, paths),
                |this, paths| {
                    let cell = this.code.runtime(Routine::Allocate, &[size]);
                    this.finish(paths, cell);
                },
            ),
        };
        let header = self.code.word(header as i64);
        self.code.store(cell, 0, header);
        cell
    }

    fn take_free_cell(&mut self, size_class: usize, paths: Paths) {
        let run = offset_of!(State, free_cells) + size_class * size_of::<Window>();
        let cursor = (run + offset_of!(Window, cursor)) as i32;
        let limit = (run + offset_of!(Window, limit)) as i32;

        let state = self.code.state();
        let cell = self.code.load(Type::Word, state, cursor);
        let end = self.code.load(Type::Word, state, limit);
        let has_room = self.code.compare(Comparison::Below, cell, end);
        self.code.require(has_room, paths.slow);
        let next = self.code.binary_with(Binary::Add, cell, CELL_SIZES[size_class] as i64);
        self.code.store(state, cursor, next);
        self.finish(paths, cell);
    }
}
