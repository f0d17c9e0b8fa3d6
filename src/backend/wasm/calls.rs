//! Translates calls, and keeps the frames of the shadow stack.
//!
//! Engines limit the number of parameters. A caller stores any further arguments at fixed addresses,
//! and the callee loads them before it does anything else, so no call or collection comes between.

use std::mem::offset_of;

use wasm_encoder::BlockType;

use super::frame::{Frame, slot_offset};
use super::limits::MOST_PARAMETERS;
use super::link::STACK_POINTER;
use super::roots::Safepoint;
use super::translator::{Translator, at};
use super::{COLLECT, COLLECTION_IS_DUE, STATE};
use crate::abi::State;
use crate::abi::trace::Site;
use crate::ir::{FunctionId, Op, Position, Role, Routine, Type, Value};

fn state_field(offset: usize) -> wasm_encoder::MemArg {
    at(STATE + offset as u32)
}

/// The arguments or parameters that are passed as such, and those that are passed in memory.
pub fn split_arguments(values: &[Value]) -> (&[Value], &[Value]) {
    values.split_at(values.len().min(MOST_PARAMETERS))
}

impl Translator<'_, '_> {
    /// The word in memory for the argument or the result at `index`.
    fn transfer(&self, index: usize) -> wasm_encoder::MemArg {
        at(self.module.transfers + 8 * index as u32)
    }

    pub(super) fn push_transfer(&mut self, index: usize, ty: Type) {
        self.out().i32_const(0);
        self.load(ty, self.transfer(index));
    }

    pub(super) fn store_transfers(&mut self, first: usize, values: &[Value]) {
        for (index, &value) in (first..).zip(values) {
            self.out().i32_const(0);
            self.push(value);
            self.store(self.function[value].ty, self.transfer(index));
        }
    }

    /// Loads the parameters after the `direct` ones.
    pub(super) fn load_arguments(&mut self, direct: usize) {
        for (index, &param) in self.function.params().iter().enumerate().skip(direct) {
            self.push_transfer(index, self.function[param].ty);
            self.pop(param);
        }
    }

    fn pass_arguments(&mut self, args: &[Value]) {
        let (direct, further) = split_arguments(args);
        self.store_transfers(direct.len(), further);
        direct.iter().for_each(|&arg| self.push(arg));
    }

    pub(super) fn open_frame(&mut self) {
        let Some(Frame { local, size, slots }) = self.frame else { return };
        self.out().global_get(STACK_POINTER).i32_const(size as i32).i32_sub();
        self.out().local_tee(local).global_set(STACK_POINTER);
        // The collector looks at lasting slots before they are written too.
        if !self.roots.lasting_slots.is_empty() {
            self.out()
                .local_get(local)
                .i32_const(0)
                .i32_const(slot_offset(slots) as i32)
                .memory_fill(0);
        }
    }

    pub(super) fn close_frame(&mut self) {
        if self.frame.is_some() {
            self.push_callers_frame();
            self.out().global_set(STACK_POINTER);
        }
    }

    fn push_callers_frame(&mut self) {
        match self.frame {
            Some(Frame { local, size, .. }) => {
                self.out().local_get(local).i32_const(size as i32).i32_add()
            }
            None => self.out().global_get(STACK_POINTER),
        };
    }

    pub(super) fn own_frame(&self) -> Frame {
        self.frame.expect("a function with a safepoint has a frame")
    }

    pub(super) fn note_definition(&mut self, value: Value) {
        if let Some(&slot) = self.roots.lasting_slots.get(&value) {
            self.save(value, slot);
        }
    }

    fn save(&mut self, value: Value, slot: usize) {
        let (frame, local) = (self.own_frame().local, self.locals.of(value));
        self.out().local_get(frame).local_get(local);
        self.store(self.function[value].ty, at(slot_offset(slot)));
    }

    /// Makes the frame ready for a collection, and for a trace that names `site`.
    fn fill_frame(&mut self, safepoint: &Safepoint, site: u32) {
        let frame = self.own_frame();
        let head = frame.head(self.function, site, safepoint);
        self.out().local_get(frame.local).i64_const(head).i64_store(at(0));
        (safepoint.kept..).zip(&safepoint.save).for_each(|(slot, &value)| self.save(value, slot));
    }

    pub(super) fn collect_if_due(&mut self, routine_call: Value) {
        let Some(safepoint) = self.roots.at.get(&routine_call) else { return };
        let (flag, collect) =
            (self.module.linker.index_of(COLLECTION_IS_DUE), self.module.linker.index_of(COLLECT));
        self.out().i32_const(0).i32_load8_u(at(flag)).if_(BlockType::Empty);
        self.fill_frame(safepoint, Site::NONE);
        let frame = self.own_frame().local;
        self.out().local_get(frame).call(collect).end();
    }

    fn site(&mut self, at: Position) -> u32 {
        self.module.sites.number(at, self.function, &self.module.program.tables)
    }

    /// Tells the runtime which line to report if there is an error, and where to find its callers.
    fn store_position(&mut self, at: Position) {
        let before = self.stored.replace(at);
        if before != Some(at) {
            let site = self.site(at);
            self.out()
                .i32_const(0)
                .i64_const(site.into())
                .i64_store(state_field(offset_of!(State, site)));
        }
        if before.is_none() && self.function.role != Role::Entry {
            self.out().i32_const(0);
            self.push_callers_frame();
            self.out().i32_store(state_field(offset_of!(State, frame)));
        }
    }

    pub(super) fn routine(&mut self, routine: Routine, args: &[Value], at: Position) {
        self.poll_before(routine);
        if routine.may_blame_a_line() {
            self.store_position(at);
        }
        self.bare_routine(routine, args);
        self.send_output_after(routine);
    }

    pub(super) fn call(&mut self, call: Value, callee: FunctionId) {
        let (function, trees, roots, frame) =
            (self.function, self.trees, self.roots, self.own_frame());
        let (position, called) = (function[call].at, &self.module.program.functions[callee]);
        if function.role != Role::Entry && !self.is_shallow {
            self.out()
                .local_get(frame.local)
                .i32_const(0)
                .i32_load(state_field(offset_of!(State, stack_limit)));
            self.out().i32_lt_u().if_(BlockType::Empty);
            self.routine(Routine::StackOverflow, &[], position);
            self.out().unreachable().end();
        }
        let site = self.site(called.traced_call(position));
        self.fill_frame(&roots.at[&call], site);

        if !self.suspend_for(call, callee) {
            self.pass_arguments(&function[call].args);
            let index = self.module.function_index(callee);
            self.out().call(index);
        }
        self.stored = None;
        for index in (0..called.results.len() as u8).rev() {
            let is_it = |&result: &Value| {
                if index == 0 { result == call } else { function[result].op == Op::Result(index) }
            };
            match trees.results(call).find(is_it) {
                Some(result) => self.pop(result),
                None => _ = self.out().drop(),
            }
        }
    }
}
