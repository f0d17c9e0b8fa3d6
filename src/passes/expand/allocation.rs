//! New cells, which hot code takes off a free run without a call.

use std::mem::offset_of;

use super::Expander;
use super::representation::Form;
use crate::abi::{CELL_SIZES, References, State, Window, size_class};
use crate::ir::{AliasClass, Binary, Block, Comparison, Emit, Routine, Type, Value};

impl Expander<'_> {
    /// The address of a new cell. One that may hold references is zero after its header. If they are
    /// fixed, it must be filled in before anything else is allocated.
    pub(super) fn allocate(&mut self, bytes: usize, header: u64, references: References) -> Value {
        let args = [bytes as i64, references as i64].map(|arg| self.code.word(arg));
        let call = |this: &mut Self| this.code.runtime(Routine::Allocate, &args).into();
        let cell = match size_class(bytes) {
            None => call(self),
            Some(class) => self.inline_if_hot(
                Form::TAGGED,
                |this, slow| this.take_free_cell(references, class, slow).into(),
                call,
            ),
        };
        let header = self.code.word(header as i64);
        self.code.store(AliasClass::Fixed, cell.first(), 0, header);
        cell.first()
    }

    fn take_free_cell(
        &mut self,
        references: References,
        size_class: usize,
        if_none: Block,
    ) -> Value {
        let index = references as usize * CELL_SIZES.len() + size_class;
        let run = offset_of!(State, free_cells) + index * size_of::<Window>();
        let cursor = (run + offset_of!(Window, cursor)) as i32;
        let limit = (run + offset_of!(Window, limit)) as i32;

        let state = self.code.state();
        let cell = self.code.load(AliasClass::Shared, Type::Word, state, cursor);
        let end = self.code.load(AliasClass::Shared, Type::Word, state, limit);
        let has_room = self.code.compare(Comparison::Below, cell, end);
        self.code.require(has_room, if_none);
        let next = self.code.binary_with(Binary::Add, cell, CELL_SIZES[size_class] as i64);
        self.code.store(AliasClass::Shared, state, cursor, next);
        cell
    }
}
