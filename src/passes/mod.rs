//! The middle of the compiler: from the IR that front ends write to the IR that machines run.
//!
//! Each pass is in a file of its own. All of them keep the shape that [`tidy`] describes.

mod call_graph;
mod closed_form;
mod constants;
mod dead_code;
mod evaluate;
mod expand;
mod fold;
mod hoist;
mod infer;
mod inline;
mod inline_streams;
mod localise;
mod merge_output;
mod narrow;
mod prune;
mod scoped;
mod selects;
mod simplify;
mod specialise;
mod split;
mod ssa;
mod strength;
mod thread_jumps;
mod tidy;

use cranelift_entity::PrimaryMap;

use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Function, FunctionId, Program, Role, Tables, loops, verify};
use crate::parallel;
use infer::Inferred;

/// How often inference and the passes that it informs take turns.
const INFERENCE_ROUNDS: usize = 3;
/// Each round closes one more level of nested loops, or flattens one more level of branches.
const MOST_LOOP_ROUNDS: usize = 24;

#[derive(Clone, Copy)]
pub struct Settings {
    /// Without this, every dynamic operation is left to the runtime.
    pub optimise: bool,
    /// Whether a debugger must see each call of the program's own functions, and nothing between.
    pub keep_calls: bool,
}

pub fn run(program: &mut Program, Settings { optimise, keep_calls }: Settings) {
    verify::program_after("lowering", program);
    whole(program, "unused functions", call_graph::remove_unused);
    whole(program, "localise", localise::run);
    whole(program, "split", split::run);
    each(program, "ssa", ssa::run);
    if !optimise {
        whole(program, "inline", |program| {
            inline::run(program, |role| keep_calls && role == Role::Glue)
        });
        return whole(program, "expand", |program| {
            expand::run(program, None, |function, _| tidy::run(function))
        });
    }

    let inferred = resolve(program, keep_calls);
    whole(program, "expand", |program| {
        expand::run(program, Some(&inferred), optimise_machine_code)
    });
    drop(inferred);
    whole(program, "merge output", merge_output::run);
    each(program, "inline streams", inline_streams::run);
    whole(program, "unused functions", call_graph::remove_unused);
}

/// Takes turns at inlining and at inference, each of which gives the other more to work with.
fn resolve(program: &mut Program, keep_calls: bool) -> Inferred {
    let mut round = 0;
    loop {
        round += 1;
        each(program, "simplify", clean_up);
        whole(program, "unused functions", call_graph::remove_unused);
        let may_inline = |role| role == Role::Glue || role == Role::Ordinary && !keep_calls;
        whole(program, "inline", |program| inline::run(program, may_inline));
        if !keep_calls && round == INFERENCE_ROUNDS {
            whole(program, "unroll recursion", inline::unroll_recursion);
        }
        whole(program, "localise", localise::run);
        each(program, "ssa", ssa::run);
        each(program, "narrow", narrow::run);
        let inferred = infer::run(program);
        let has_calls = program
            .functions
            .values()
            .any(|function| matches!(function.role, Role::Ordinary | Role::Glue));
        whole(program, "prune", |program| prune::run(program, &inferred));
        if round == INFERENCE_ROUNDS || !has_calls && program.tables.classes.is_empty() {
            return inferred;
        }
        whole(program, "specialise", |program| specialise::run(program, &inferred));
    }
}

fn clean_up(function: &mut Function) {
    tidy::run(function);
    constants::run(function);
    simplify::run(function);
}

/// Runs on each function as soon as its dynamic operations are expanded.
fn optimise_machine_code(function: &mut Function, tables: &Tables) {
    let pass = |name: &str, function: &mut Function, pass: fn(&mut Function) -> bool| {
        let changed = pass(function);
        if changed {
            verify::function_after(name, function, tables);
            clean_up(function);
        }
        changed
    };
    clean_up(function);
    for _ in 0..MOST_LOOP_ROUNDS {
        if !(pass("selects", function, selects::run) | pass("closed form", function, close_loops)) {
            break;
        }
    }
    pass("thread jumps", function, thread_jumps::run);
    strength::run(function);
}

fn close_loops(function: &mut Function) -> bool {
    let flow = Flow::of(function);
    let loops = loops::find(&flow, &Dominators::of(&flow));
    hoist::run(function, &loops);
    closed_form::run(function, &loops)
}

fn whole(program: &mut Program, name: &str, pass: impl FnOnce(&mut Program)) {
    pass(program);
    verify::program_after(name, program);
}

fn each(program: &mut Program, name: &str, pass: fn(&mut Function)) {
    whole(program, name, |program| for_all(&mut program.functions, |_, function| pass(function)));
}

fn for_all(
    functions: &mut PrimaryMap<FunctionId, Function>,
    work: impl Fn(FunctionId, &mut Function) + Send + Sync,
) {
    let instructions = functions.values().map(|function| function.values.len()).sum();
    parallel::map(functions.iter_mut().collect(), instructions, |(id, function)| {
        work(id, function)
    });
}
