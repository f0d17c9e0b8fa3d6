//! Gives byte input, byte output and the stack/queue inline fast paths in loops.
//!
//! ```text
//! @Push x    =>    if tail < limit { *tail++ = x } else { save cursors; @Push x; load cursors }
//! ```
//! The cursors and their limits stay in registers between calls that could move them. The output's
//! cursor is also saved before any call that can fail, since an error has to flush the output.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::offset_of;

use rustc_hash::FxHashMap;

use crate::abi::{OUTPUT_SLACK, State};
use crate::ir::AliasClass::{Characters, Shared};
use crate::ir::flow::Flow;
use crate::ir::{
    Binary, Block, Builder, Comparison, Effect, Emit, Exit, Function, Op, Routine, Type, Unary,
    Value, Variable, loops,
};
use crate::passes::scalar::ssa;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cursor {
    Output,
    Input,
    QueueHead,
    QueueTail,
    OutputLimit,
    InputLimit,
    QueueLimit,
}

impl Cursor {
    fn offset(self) -> i32 {
        (match self {
            Cursor::Output => offset_of!(State, output.cursor),
            Cursor::Input => offset_of!(State, input.cursor),
            Cursor::QueueHead => offset_of!(State, queue_head),
            Cursor::QueueTail => offset_of!(State, queue.cursor),
            Cursor::OutputLimit => offset_of!(State, output.limit),
            Cursor::InputLimit => offset_of!(State, input.limit),
            Cursor::QueueLimit => offset_of!(State, queue.limit),
        }) as i32
    }

    /// What this cursor must be below, for a byte to be taken or put there. `None` for the limits
    /// themselves, which only the runtime moves.
    fn limit(self) -> Option<Self> {
        match self {
            Cursor::Output => Some(Cursor::OutputLimit),
            Cursor::Input => Some(Cursor::InputLimit),
            Cursor::QueueHead => Some(Cursor::QueueTail),
            Cursor::QueueTail => Some(Cursor::QueueLimit),
            Cursor::OutputLimit | Cursor::InputLimit | Cursor::QueueLimit => None,
        }
    }
}

/// The cursors that the fast path for `value` uses; none if it has no fast path.
fn cursors_of(function: &Function, value: Value) -> &'static [Cursor] {
    use Cursor::*;
    let is_short =
        |length| function.as_constant(length).is_some_and(|length| length <= OUTPUT_SLACK as i64);
    match function[value].op {
        Op::Runtime(Routine::WriteByte) => &[Output, OutputLimit],
        Op::Runtime(Routine::WriteBytes) if is_short(function[value].args[1]) => {
            &[Output, OutputLimit]
        }
        Op::Runtime(Routine::ReadByte) => &[Input, InputLimit],
        Op::Runtime(Routine::Push) => &[QueueTail, QueueLimit],
        Op::Runtime(Routine::PopNewest | Routine::PopOldest) => &[QueueHead, QueueTail],
        _ => &[],
    }
}

pub fn run(function: &mut Function) {
    // Saving and loading the cursors around calls would cost more than the fast paths gain.
    if function.callees().next().is_some() {
        return;
    }
    let repeating = loops::repeating_blocks(function, &Flow::of(function));
    let repeated = repeating.iter().flat_map(|block| &function[block].body);
    let cursors = BTreeSet::from_iter(repeated.flat_map(|&value| cursors_of(function, value)));
    if cursors.is_empty() {
        return;
    }

    let blocks = function.blocks.keys();
    let mut code = Builder::new(function.take());
    let cursors = cursors.into_iter().map(|&cursor| (cursor, code.variable(Type::Word))).collect();
    let mut inliner = Inliner { code, cursors, results: FxHashMap::default() };
    for block in blocks {
        inliner.block(block, repeating.contains(block));
    }
    *function = inliner.code.finish();
    function.replace_uses(&inliner.results);
    ssa::run(function);
}

struct Inliner {
    code: Builder,
    cursors: BTreeMap<Cursor, Variable>,
    results: FxHashMap<Value, Value>,
}

impl Inliner {
    fn block(&mut self, block: Block, repeats: bool) {
        let data = &mut self.code.function()[block];
        let body = std::mem::take(&mut data.body);
        let exit = std::mem::take(&mut data.exit);
        let is_hot = repeats && !data.cold && !data.fallback;
        self.code.enter(block);
        if block == self.code.function().entry() {
            self.load_cursors();
        }
        for value in body {
            self.code.at = self.code.function()[value].at;
            let op = self.code.function()[value].op;
            match op {
                Op::Runtime(routine)
                    if is_hot && !cursors_of(self.code.function(), value).is_empty() =>
                {
                    self.fast_path(routine, value);
                }
                Op::Runtime(routine) if routine.uses_streams() => self.call(value),
                Op::Runtime(routine) if routine.effect() != Effect::Pure => {
                    self.save(|cursor| cursor == Cursor::Output);
                    self.code.append(value)
                }
                _ => self.code.append(value),
            }
        }
        if let Exit::Return(_) = exit {
            self.save_cursors();
        }
        self.code.exit(exit);
    }

    fn call(&mut self, call: Value) {
        self.save_cursors();
        self.code.append(call);
        self.load_cursors();
    }

    fn save_cursors(&mut self) {
        self.save(|cursor| cursor.limit().is_some());
    }

    fn save(&mut self, is_wanted: impl Fn(Cursor) -> bool) {
        let state = self.code.state();
        for (&cursor, &variable) in &self.cursors {
            if is_wanted(cursor) {
                let address = self.code.get(variable);
                self.code.store(Shared, state, cursor.offset(), address);
            }
        }
    }

    fn load_cursors(&mut self) {
        let state = self.code.state();
        for (&cursor, &variable) in &self.cursors {
            let address = self.code.load(Shared, Type::Word, state, cursor.offset());
            self.code.set(variable, address);
        }
    }

    fn fast_path(&mut self, routine: Routine, call: Value) {
        let mut instruction = self.code.function()[call].clone();
        let (slow, done) = (self.code.cold_block(), self.code.block());
        let byte = match routine {
            Routine::WriteByte | Routine::Push => {
                let cursor =
                    if routine == Routine::Push { Cursor::QueueTail } else { Cursor::Output };
                let byte = self.low_byte(instruction.args[0]);
                self.put(cursor, byte, 1, slow);
                None
            }
            Routine::WriteBytes => {
                let length = self.code.function().as_constant(instruction.args[1]);
                let length = length.expect("only a constant length has a fast path");
                let bytes = self.code.load(Characters, Type::Word, instruction.args[0], 0);
                self.put(Cursor::Output, bytes, length, slow);
                None
            }
            Routine::ReadByte => Some(self.take(Cursor::Input, slow)),
            Routine::PopOldest => Some(self.take(Cursor::QueueHead, slow)),
            _ => {
                self.below_limit(Cursor::QueueHead, slow);
                Some(self.byte_passed(Cursor::QueueTail, -1))
            }
        };
        self.code.jump(done, byte.as_slice());

        self.code.enter(slow);
        let slow_byte = if matches!(routine, Routine::PopNewest | Routine::PopOldest) {
            self.code.word(0)
        } else {
            if matches!(routine, Routine::WriteByte | Routine::Push) {
                // Only the call needs the byte as a word, so it is extended here.
                let byte = self.low_byte(instruction.args[0]);
                instruction.args[0] = self.code.unary(Unary::Extend, byte);
            }
            let copy = self.code.function().values.push(instruction);
            self.call(copy);
            copy
        };
        self.code.jump(done, byte.map(|_| slow_byte).as_slice());

        self.code.enter(done);
        if byte.is_some() {
            self.results.insert(call, self.code.param(done, Type::Word));
        }
    }

    fn low_byte(&mut self, word: Value) -> Value {
        let function = self.code.function();
        match (function[word].op, &function[word].args[..]) {
            (Op::Unary(Unary::Extend), &[byte]) if function[byte].ty == Type::Byte => byte,
            _ => self.code.unary(Unary::Truncate, word),
        }
    }

    fn below_limit(&mut self, cursor: Cursor, otherwise: Block) -> Value {
        let limit = cursor.limit().expect("the code moves this cursor");
        let [address, limit] = [cursor, limit].map(|cursor| self.code.get(self.cursors[&cursor]));
        let has_room = self.code.compare(Comparison::Below, address, limit);
        self.code.require(has_room, otherwise);
        address
    }

    fn advance(&mut self, cursor: Cursor, address: Value, bytes: i64) {
        let moved = self.code.binary_with(Binary::Add, address, bytes);
        self.code.set(self.cursors[&cursor], moved);
    }

    fn put(&mut self, cursor: Cursor, bytes: Value, length: i64, if_full: Block) {
        let address = self.below_limit(cursor, if_full);
        self.code.store(Shared, address, 0, bytes);
        self.advance(cursor, address, length);
    }

    fn take(&mut self, cursor: Cursor, if_empty: Block) -> Value {
        self.below_limit(cursor, if_empty);
        self.byte_passed(cursor, 1)
    }

    /// Moves a cursor one `step` up or down. The load comes first, so that one register will do.
    fn byte_passed(&mut self, cursor: Cursor, step: i32) -> Value {
        let address = self.code.get(self.cursors[&cursor]);
        let byte = self.code.load(Shared, Type::Byte, address, step.min(0));
        self.advance(cursor, address, step.into());
        self.code.unary(Unary::Extend, byte)
    }
}
