//! Keeps the copies of variables that a debugger reads.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind,
};

use super::function::Translator;
use crate::abi::tag;
use crate::backend::data::global_offset;
use crate::ir::{Home, Mark, NameId, Op, Role, ShownAs};

impl Translator<'_, '_> {
    /// Makes room for this function's copies, and unsets them. A piece of a huge function has none in
    /// its frame, which does not last as long as its variables.
    pub(super) fn start_copies(&mut self) {
        let (names, function) = (&self.program.tables.names, self.function);
        if names.is_empty() || matches!(function.role, Role::Piece { .. }) {
            return;
        }
        let assigned = function.instructions().filter_map(|value| match function[value].op {
            Op::Mark(Mark::Assigned(name)) => Some(name),
            _ => None,
        });
        for name in assigned.filter(|&name| !matches!(names[name].home, Home::Global(_))) {
            self.slots.entry(name).or_insert_with(|| {
                let word = StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3);
                self.out.builder.create_sized_stack_slot(word)
            });
        }
        let mut own = Vec::from_iter(self.slots.keys().copied());
        if function.role == Role::Entry {
            own.extend(names.keys().filter(|&name| matches!(names[name].home, Home::Global(_))));
        }
        for name in own.into_iter().filter(|&name| names[name].shown_as == ShownAs::Value) {
            let unset = self.out.builder.ins().iconst(I64, tag::UNSET as i64);
            self.keep_copy(name, unset);
        }
    }

    pub(super) fn keep_copy(&mut self, name: NameId, value: clif::Value) {
        if let Home::Global(global) = self.program.tables.names[name].home {
            self.out.store_state(global_offset(global), value);
        } else if let Some(&slot) = self.slots.get(&name) {
            let address = self.out.builder.ins().stack_addr(I64, slot, 0);
            self.out.builder.ins().store(MemFlagsData::trusted(), value, address, 0);
        }
    }
}
