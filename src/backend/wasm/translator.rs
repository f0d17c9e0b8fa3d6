//! The state of one function's translation, which each kind of instruction adds to.

use rustc_hash::FxHashMap;
use wasm_encoder::{InstructionSink, MemArg, ValType};

use super::Module;
use super::control::{Branch, Label};
use super::deep::Suspension;
use super::frame::Frame;
use super::locals::Locals;
use super::roots::Roots;
use super::trees::Trees;
use crate::ir::{Block, Function, Position, Value};

pub struct Translator<'a, 'm> {
    pub module: &'a mut Module<'m>,
    pub function: &'a Function,
    pub trees: &'a Trees<'a>,
    pub roots: &'a Roots,
    pub locals: Locals,
    pub frame: Option<Frame>,
    /// Only in a function's deep version.
    pub suspension: Option<&'a Suspension>,
    /// Whether it is a usual version, whose code runs only while the stack is shallow.
    pub is_shallow: bool,
    pub counters: Option<Counters>,
    /// Locals for an instruction that reads a word twice.
    pub scratch: [u32; 3],
    /// The position that was last stored for the runtime, if it is known to be there still.
    pub stored: Option<Position>,
    pub branches: FxHashMap<(Block, Block), Branch>,
    /// The local that an irreducible loop or a deep version dispatches on.
    pub selector: u32,
    pub code: Vec<u8>,
    /// How many blocks and loops are open, and how many were when each one started.
    pub depth: u32,
    pub depths: FxHashMap<Label, u32>,
}

impl Translator<'_, '_> {
    pub fn out(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.code)
    }

    pub fn pop(&mut self, value: Value) {
        let local = self.locals.of(value);
        self.out().local_set(local);
    }
}

/// The locals of a function that polls.
#[derive(Clone, Copy)]
pub struct Counters {
    /// Those of all its loops, in this call. A count in memory would slow tight loops down.
    pub iterations: u32,
    /// A copy of the count in memory.
    pub calls: u32,
}

impl Counters {
    pub fn new(locals: &mut Locals) -> Self {
        Self { iterations: locals.add(ValType::I32), calls: locals.add(ValType::I32) }
    }
}

/// Promises no alignment, which engines have no use for.
pub fn at(offset: u32) -> MemArg {
    MemArg { offset: offset.into(), align: 0, memory_index: 0 }
}
