//! Removes the functions that nothing calls.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::ir::call_graph::callees_first;
use crate::ir::{FunctionId, Program};

pub fn run(program: &mut Program) {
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
        function
            .redirect_calls(|callee| numbers[callee].expect("what a used function calls is used"));
    }
    program.functions = kept;
}
