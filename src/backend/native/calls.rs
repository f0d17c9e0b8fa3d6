//! Translates calls, with the checks and the records that go before them.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind,
};

use super::function::{Translator, UNREACHABLE};
use crate::abi::{Roots, State};
use crate::ir::{Block, FunctionId, Position, Role, Routine, Value};

impl Translator<'_, '_> {
    fn site(&mut self, at: Position) -> u32 {
        self.records.sites.number(at, self.function, &self.program.tables)
    }

    /// Tells the runtime which line to report if there is an error, and where to find its callers.
    pub fn store_position(&mut self, at: Position) {
        let before = self.stored.replace(at);
        if before != Some(at) {
            let site = i64::from(self.site(at));
            let site = self.out.builder.ins().iconst(I64, site);
            self.out.store_state(offset_of!(State, site), site);
        }
        if before.is_none() && self.function.role != Role::Entry {
            let frame = self.out.builder.ins().get_frame_pointer(I64);
            self.out.store_state(offset_of!(State, frame), frame);
        }
    }

    pub fn call(&mut self, call: Value, callee: FunctionId, block: Block) {
        let at = self.function[call].at;
        if self.function.role != Role::Entry && self.stack_checked.insert(block) {
            self.check_stack(at, self.layout.cold.contains(block));
        }
        let mut args = self.arguments(call);
        args.extend(self.roots.calls.remove(&call).map(|live| match live {
            Some(live) => self.record_roots(&live),
            None => self.out.builder.ins().iconst(I64, Roots::UNLISTED as i64),
        }));
        let site = self.site(self.program.functions[callee].traced_call(at));
        self.locate(at, Some(site), block);
        self.stored = None;
        self.results = self.out.call(self.out.symbols.function(callee), &args).to_vec();
    }

    /// Collects at the end of `block`, if that is a safepoint and the runtime has asked for it.
    pub fn poll(&mut self, block: Block) {
        let Some(live) = self.roots.polls.remove(&block) else { return };
        let is_wanted = self.out.load_state(I64, offset_of!(State, collection_is_wanted));
        let builder = &mut self.out.builder;
        let (collect, done) = (builder.create_block(), builder.create_block());
        builder.ins().brif(is_wanted, collect, &[], done, &[]);
        builder.set_cold_block(collect);
        if self.layout.cold.contains(block) {
            builder.set_cold_block(done);
        }
        builder.switch_to_block(collect);
        let record = self.record_roots(&live);
        self.out.call_preserving_registers(Routine::Collect, &[record]);
        self.out.builder.ins().jump(done, &[]);
        self.out.builder.switch_to_block(done);
    }

    /// The address of a record that lists the `live` values, and those of the callers.
    fn record_roots(&mut self, live: &[Value]) -> clif::Value {
        let outermost = || self.out.builder.ins().iconst(I64, Roots::NONE as i64);
        let caller = self.callers_record.unwrap_or_else(outermost);
        if live.is_empty() {
            return caller;
        }
        let count = self.out.builder.ins().iconst(I64, live.len() as i64);
        let words = [vec![caller, count], self.operands(live)].concat();
        let builder = &mut self.out.builder;
        let empty = || {
            builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 3))
        };
        let slot = *self.record.get_or_insert_with(empty);
        let size = &mut builder.func.sized_stack_slots[slot].size;
        *size = (8 * words.len() as u32).max(*size);
        let record = builder.ins().stack_addr(I64, slot, 0);
        for (offset, word) in (0..).step_by(8).zip(words) {
            builder.ins().store(MemFlagsData::trusted(), word, record, offset);
        }
        record
    }

    /// Takes one of the last call's results as `value`.
    pub fn result(&mut self, value: Value, index: usize) -> Option<clif::Value> {
        self.results.get(index).copied().map(|result| self.isolate(value, result))
    }

    fn arguments(&mut self, call: Value) -> Vec<clif::Value> {
        let function = self.function;
        let pass = |&arg: &Value| {
            let operand = self.operand(arg);
            self.isolate(arg, operand)
        };
        function[call].args.iter().map(pass).collect()
    }

    /// Stands between `value` and the register in which the calling convention passes it.
    pub fn isolate(&mut self, value: Value, passed: clif::Value) -> clif::Value {
        if self.isolated.passed.contains(value) { self.out.copy(passed) } else { passed }
    }

    fn check_stack(&mut self, at: Position, is_cold: bool) {
        let limit = self.out.load_state(I64, offset_of!(State, stack_limit));
        let builder = &mut self.out.builder;
        let (overflow, fine) = (builder.create_block(), builder.create_block());
        let pointer = builder.ins().get_stack_pointer(I64);
        let is_exhausted = builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
        builder.ins().brif(is_exhausted, overflow, &[], fine, &[]);
        builder.set_cold_block(overflow);
        if is_cold {
            builder.set_cold_block(fine);
        }
        builder.switch_to_block(overflow);
        self.store_position(at);
        self.out.call_routine(Routine::StackOverflow, &[]);
        self.out.builder.ins().trap(UNREACHABLE);
        self.out.builder.switch_to_block(fine);
    }

    pub fn routine(&mut self, call: Value, routine: Routine, block: Block) -> Option<clif::Value> {
        if routine.may_blame_a_line() {
            self.store_position(self.function[call].at);
        }
        if self.layout.slow_paths.contains(block) {
            let args = self.operands(&self.function[call].args);
            return self.out.call_preserving_registers(routine, &args);
        }
        let args = self.arguments(call);
        self.out.call_routine(routine, &args).map(|result| self.isolate(call, result))
    }
}
