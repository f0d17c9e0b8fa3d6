//! The passes that look across functions, while operations are still on dynamic values.

pub mod dead_functions;
pub mod inline;
pub mod localise;
pub mod narrow;
pub mod prune;
pub mod scalar_replacement;
pub mod sink_allocations;
pub mod specialise;
pub mod split;
pub mod unroll_fully;
pub mod version_types;

use super::analysis::escape::Shape;
use super::analysis::infer::{self, Inferred};
use super::runner::{on_functions, on_program};
use super::scalar::{clean_up, ssa};
use crate::ir::{Function, Program, Role};

/// How often inference and the passes that it informs take turns.
const INFERENCE_ROUNDS: usize = 3;

/// Unrolling a loop makes the one around it an inner loop.
const MOST_NESTED_UNROLLINGS: usize = 2;

/// Taking one object apart may free those in its attributes.
const MOST_NESTED_OBJECTS: usize = 3;

pub fn optimise(program: &mut Program, keep_calls: bool) -> Inferred {
    let mut inferred = inline_and_specialise(program, keep_calls);
    for _ in 0..MOST_NESTED_UNROLLINGS {
        if !on_program(program, "unroll fully", |program| unroll_fully::run(program, &inferred)) {
            break;
        }
        on_functions(program, "clean up", clean_up);
        inferred = infer_and_prune(program);
    }
    let makes_cells = |function: &Function| {
        function.instructions().any(|value| Shape::made_by(function, value).is_some())
    };
    if program.functions.values().any(makes_cells) {
        on_functions(program, "clean up", clean_up);
        on_program(program, "dead functions", dead_functions::run);
        for _ in 0..MOST_NESTED_OBJECTS {
            if !on_program(program, "scalar replacement", scalar_replacement::run) {
                break;
            }
            on_functions(program, "clean up", clean_up);
        }
        on_program(program, "sink allocations", sink_allocations::run);
        inferred = infer_and_prune(program);
    }
    if on_program(program, "version types", |program| version_types::run(program, &inferred)) {
        on_functions(program, "clean up", clean_up);
        inferred = infer_and_prune(program);
    }
    inferred
}

/// Takes turns at inlining and at inference, each of which gives the other more to work with.
fn inline_and_specialise(program: &mut Program, keep_calls: bool) -> Inferred {
    let mut round = 0;
    loop {
        round += 1;
        on_functions(program, "clean up", clean_up);
        on_program(program, "dead functions", dead_functions::run);
        let may_inline = |role| role == Role::Glue || role == Role::Ordinary && !keep_calls;
        on_program(program, "inline", |program| inline::run(program, may_inline));
        if !keep_calls && round == INFERENCE_ROUNDS {
            on_program(program, "unroll recursion", inline::unroll_recursion);
        }
        on_program(program, "localise", localise::run);
        on_functions(program, "ssa", ssa::run);
        let inferred = infer_and_prune(program);
        let has_calls = program
            .functions
            .values()
            .any(|function| matches!(function.role, Role::Ordinary | Role::Glue));
        if round == INFERENCE_ROUNDS || !has_calls && program.tables.classes.is_empty() {
            return inferred;
        }
        on_program(program, "specialise", |program| specialise::run(program, &inferred));
    }
}

fn infer_and_prune(program: &mut Program) -> Inferred {
    on_functions(program, "narrow", narrow::run);
    let inferred = infer::run(program);
    on_program(program, "prune", |program| prune::run(program, &inferred));
    inferred
}
