//! Lets calls nest more deeply than the engine's own stack allows, which is only thousands deep.
//!
//! A function that can be far down a long chain of calls is translated twice. Its *usual* version tests
//! how much of the shadow stack is taken, and past a limit hands its work to a *trampoline*. That runs
//! the *deep* versions, which never call each other. To make a call, one spills its locals to its frame,
//! names its callee in a word of memory, and returns. When the callee is done it names its caller there,
//! with the place to resume. Arguments and results are passed in memory.
//!
//! Such a word is a *continuation*: a function's address, and in its upper half a place, where 0 is the
//! start. The last word of a deep frame is the caller's, or 0 if the trampoline is to end.

use std::collections::BTreeMap;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use wasm_encoder::{BlockType, FuncType};

use super::Module;
use super::calls::split_arguments;
use super::control::{Branch, Label, Step, Structure};
use super::frame::slot_offset;
use super::link::{SHALLOW_LIMIT, STACK_POINTER};
use super::liveness::Liveness;
use super::locals::Locals;
use super::translator::{Translator, at};
use super::trees::Trees;
use crate::ir::flow::Flow;
use crate::ir::{Function, FunctionId, Op, Type, Value};

/// A chain of so many calls needs no test.
pub const SHORT_CHAIN: u32 = 16;

/// How much of the engine's stack the usual versions may take. The smallest stacks have twice as much.
pub const ENGINE_STACK_BYTES: u32 = 256 << 10;

/// Around all of a deep version's code. After it, the function spills and returns.
const SUSPEND: Label = Label(0);
/// The loop that starts with the dispatch on the place.
const DISPATCH: Label = Label(1);

/// What the deep version of a function needs to leave and to resume.
pub struct Suspension {
    address: u32,
    /// The locals that are live across any call that suspends, each with a value that it holds.
    pub spilled: BTreeMap<u32, Value>,
    /// The place after each such call.
    places: FxHashMap<Value, u32>,
}

impl Suspension {
    pub fn of(
        module: &Module,
        id: FunctionId,
        flow: &Flow,
        trees: &Trees,
        liveness: &Liveness,
        locals: &Locals,
    ) -> Self {
        let function = &module.program.functions[id];
        let (mut spilled, mut places) = (BTreeMap::new(), FxHashMap::default());
        for &block in &flow.order {
            liveness.walk_back(block, |root, live| {
                if matches!(function[root].op, Op::Call(it) if module.deep.contains_key(&it)) {
                    places.insert(root, places.len() as u32 + 1);
                    let lasts = |&&value: &&Value| trees.results(root).all(|it| it != value);
                    spilled.extend(live.iter().filter(lasts).map(|&it| (locals.of(it), it)));
                }
            });
        }
        Self { address: module.deep[&id], spilled, places }
    }

    /// A call may be resumed in the middle of any loop, so there are none: the blocks lie in a row, and an
    /// edge that goes back sets the place and dispatches again.
    pub fn structure(&self, function: &Function, flow: &Flow, trees: &Trees) -> Structure {
        let (mut labels, mut starts) = (Vec::new(), FxHashMap::default());
        let mut targets = vec![DISPATCH; 1 + self.places.len()];
        let mut next_label = || {
            labels.push(Label(2 + labels.len()));
            labels[labels.len() - 1]
        };
        for &block in &flow.order {
            starts.insert(block, next_label());
            for &place in trees.roots(block).filter_map(|root| self.places.get(&root)) {
                targets[place as usize] = next_label();
            }
        }
        targets[0] = starts[&function.entry()];

        let (mut branches, mut passed) = (FxHashMap::default(), EntitySet::new());
        for (index, &from) in flow.order.iter().enumerate() {
            passed.insert(from);
            for &to in function[from].exit.successors() {
                let branch = if passed.contains(to) {
                    targets.push(starts[&to]);
                    Branch { label: Some(DISPATCH), selector: Some(targets.len() as u32 - 1) }
                } else {
                    let label = Some(starts[&to]).filter(|_| flow.order[index + 1] != to);
                    Branch { label, selector: None }
                };
                branches.insert((from, to), branch);
            }
        }
        let mut steps = vec![Step::Block(SUSPEND), Step::Loop(DISPATCH)];
        steps.extend(labels.into_iter().rev().map(Step::Block));
        steps.push(Step::Dispatch(targets));
        steps.extend(flow.order.iter().flat_map(|&block| [Step::End, Step::Code(block)]));
        steps.extend([Step::End, Step::End]);
        Structure { steps, branches }
    }
}

/// Runs continuations until there is none.
pub fn trampoline(module: &mut Module) -> wasm_encoder::Function {
    let (next, ty) = (at(module.continuation()), module.linker.type_index(&signature()));
    let mut body = wasm_encoder::Function::new([]);
    let mut out = body.instructions();
    out.global_get(STACK_POINTER).i32_const(8).i32_sub().i64_const(0).i64_store(at(0));
    out.loop_(BlockType::Empty);
    out.i32_const(0).i32_load(next).call_indirect(0, ty);
    out.i32_const(0).i32_load(next).br_if(0);
    out.end().end();
    body
}

/// That of the trampoline and of every deep version.
pub fn signature() -> FuncType {
    FuncType::new([], [])
}

impl Translator<'_, '_> {
    /// The start of a usual version, whose deep one is at `address`.
    pub(super) fn go_deep_past_the_limit(&mut self, address: u32) {
        let function = self.function;
        self.out().global_get(STACK_POINTER).global_get(SHALLOW_LIMIT).i32_lt_u();
        self.out().if_(BlockType::Empty);
        self.store_transfers(0, split_arguments(function.params()).0);
        self.continue_with(address);
        let trampoline = self.module.trampoline_index();
        self.out().call(trampoline);
        self.push_transfers(&function.results);
        self.out().return_().end();
    }

    /// The start of a deep version. `start` writes what it does unless it is resumed.
    pub(super) fn start_or_resume(&mut self, start: impl FnOnce(&mut Self)) {
        let (place, selector, frame) =
            (at(self.module.continuation() + 4), self.selector, self.own_frame().local);
        self.out().i32_const(0).i32_load(place).local_tee(selector).if_(BlockType::Empty);
        self.out().global_get(STACK_POINTER).local_set(frame);
        for (offset, local, ty) in self.spills() {
            self.out().local_get(frame);
            self.load(ty, at(offset));
            self.out().local_set(local);
        }
        self.out().else_();
        start(self);
        self.out().end();
    }

    /// The end of a deep version, which [`SUSPEND`] leads to.
    pub(super) fn spill(&mut self) {
        let frame = self.own_frame().local;
        for (offset, local, ty) in self.spills() {
            self.out().local_get(frame).local_get(local);
            self.store(ty, at(offset));
        }
    }

    /// Each local's offset in the frame, and its type.
    fn spills(&self) -> Vec<(u32, u32, Type)> {
        let spilled = self.suspension.iter().flat_map(|it| &it.spilled);
        let spill = |(slot, (&local, &value)): (usize, (&u32, &Value))| {
            // Values of several types share a local, and the widest stands for them.
            let ty = self.function[value].ty;
            (
                slot_offset(slot),
                local,
                if matches!(ty, Type::Bool | Type::Byte) { Type::HalfWord } else { ty },
            )
        };
        (self.own_frame().slots..).zip(spilled).map(spill).collect()
    }

    /// Makes a call by way of the trampoline and pushes its results, if it is one that suspends.
    pub(super) fn suspend_for(&mut self, call: Value, callee: FunctionId) -> bool {
        let Some(suspension) = self.suspension else { return false };
        let Some(&place) = suspension.places.get(&call) else { return false };
        let (frame, caller) =
            (self.own_frame().local, i64::from(place) << 32 | i64::from(suspension.address));
        self.store_transfers(0, &self.function[call].args);
        self.out().local_get(frame).i32_const(8).i32_sub().i64_const(caller).i64_store(at(0));
        self.continue_with(self.module.deep[&callee]);
        let distance = self.distance(SUSPEND);
        self.out().br(distance);
        self.step(Step::End);
        self.push_transfers(&self.module.program.functions[callee].results);
        true
    }

    /// What a deep version does before it closes its frame and returns.
    pub(super) fn continue_with_caller(&mut self, results: &[Value]) {
        self.store_transfers(0, results);
        let (frame, next) = (self.own_frame(), at(self.module.continuation()));
        self.out().i32_const(0).local_get(frame.local).i64_load(at(frame.size - 8)).i64_store(next);
    }

    fn continue_with(&mut self, address: u32) {
        let next = at(self.module.continuation());
        self.out().i32_const(0).i64_const(address.into()).i64_store(next);
    }

    fn push_transfers(&mut self, types: &[Type]) {
        types.iter().enumerate().for_each(|(index, &ty)| self.push_transfer(index, ty));
    }
}
