//! Which functions call which.

use crate::ir::flow::postorder;
use crate::ir::{FunctionId, Program};

/// The functions that the program can reach, each after those it calls, except around a cycle.
pub fn callees_first(program: &Program) -> Vec<FunctionId> {
    postorder(Program::ENTRY, program.functions.len(), |id| program.functions[id].callees())
}
