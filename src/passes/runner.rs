//! Ways to run a pass. In a debug build they verify the IR after it.

use cranelift_entity::PrimaryMap;

use crate::ir::{Function, FunctionId, Program, verify};
use crate::parallel;

pub fn on_program<T>(program: &mut Program, name: &str, pass: impl FnOnce(&mut Program) -> T) -> T {
    let result = pass(program);
    verify::program_after(name, program);
    result
}

pub fn on_functions(program: &mut Program, name: &str, pass: impl Fn(&mut Function) + Sync) {
    on_program(program, name, |program| {
        for_all(&mut program.functions, |_, function| pass(function))
    });
}

/// Works on several functions at once, if the program is large.
pub fn for_all(
    functions: &mut PrimaryMap<FunctionId, Function>,
    work: impl Fn(FunctionId, &mut Function) + Send + Sync,
) {
    let instructions = functions.values().map(|function| function.values.len()).sum();
    parallel::map(functions.iter_mut().collect(), instructions, |(id, function)| {
        work(id, function)
    });
}
