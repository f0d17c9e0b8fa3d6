//! Which functions call which.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::ir::flow::postorder;
use crate::ir::{Function, FunctionId, Op, Program};

/// The functions that the program can reach, each after those it calls, except around a cycle.
pub fn callees_first(program: &Program) -> Vec<FunctionId> {
    postorder(Program::ENTRY, |id| program.functions[id].callees())
}

/// Changes the function that each call calls.
pub fn redirect_calls(function: &mut Function, mut redirect: impl FnMut(FunctionId) -> FunctionId) {
    for value in function.instructions().collect::<Vec<_>>() {
        if let Op::Call(callee) = &mut function[value].op {
            *callee = redirect(*callee);
        }
    }
}

pub fn remove_unused(program: &mut Program) {
    let mut used = callees_first(program);
    used.sort_unstable();
    let mut numbers = SecondaryMap::<FunctionId, Option<FunctionId>>::new();
    let mut kept = PrimaryMap::new();
    for (id, function) in std::mem::take(&mut program.functions) {
        if used.binary_search(&id).is_ok() {
            numbers[id] = Some(kept.push(function));
        }
    }
    for function in kept.values_mut() {
        redirect_calls(function, |callee| {
            numbers[callee].expect("what a used function calls is used")
        });
    }
    program.functions = kept;
}
