//! The passes that look across functions, while operations are still on dynamic values.

pub mod dead_functions;
pub mod inline;
pub mod localise;
pub mod narrow;
pub mod prune;
pub mod specialise;
pub mod split;

use super::analysis::infer::{self, Inferred};
use super::runner::{on_functions, on_program};
use super::scalar::{clean_up, ssa};
use crate::ir::{Program, Role};

/// How often inference and the passes that it informs take turns.
const INFERENCE_ROUNDS: usize = 3;

/// Takes turns at inlining and at inference, each of which gives the other more to work with.
pub fn optimise(program: &mut Program, keep_calls: bool) -> Inferred {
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
        on_functions(program, "narrow", narrow::run);

        let inferred = infer::run(program);
        let has_calls = program
            .functions
            .values()
            .any(|function| matches!(function.role, Role::Ordinary | Role::Glue));
        on_program(program, "prune", |program| prune::run(program, &inferred));
        if round == INFERENCE_ROUNDS || !has_calls && program.tables.classes.is_empty() {
            return inferred;
        }
        on_program(program, "specialise", |program| specialise::run(program, &inferred));
    }
}
