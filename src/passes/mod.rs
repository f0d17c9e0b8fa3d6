//! The middle of the compiler: from the IR that front ends write to the IR that machines run.
//!
//! There are three stages: [`whole_program`], [`expand`] and [`machine`]. All of them draw on
//! [`analysis`] and [`scalar`], and keep the shape that [`simplify_cfg`] describes.

mod analysis;
mod expand;
mod machine;
mod runner;
mod scalar;
#[cfg(test)]
mod tests;
mod whole_program;

use crate::ir::{Program, Role, verify};
use machine::{inline_streams, merge_output};
use runner::{on_functions, on_program};
use scalar::{simplify_cfg, ssa};
use whole_program::{dead_functions, inline, localise, split};

#[derive(Clone, Copy)]
pub struct Settings {
    /// Without this, every dynamic operation is left to the runtime.
    pub optimise: bool,
    /// Whether a debugger must see each call of the program's own functions, and nothing between.
    pub keep_calls: bool,
    /// Whether the machine optimises a function only for its next call.
    pub resume_loops: bool,
    /// Whether the machine has instructions for two floats at once.
    pub has_vectors: bool,
    /// Whether to unroll short loops. An engine that compiles the code again does that itself.
    pub unroll_loops: bool,
}

pub fn run(program: &mut Program, settings: Settings) {
    let Settings { optimise, keep_calls, resume_loops, .. } = settings;
    verify::program_after("lowering", program);
    on_program(program, "dead functions", dead_functions::run);
    on_program(program, "localise", localise::run);
    on_program(program, "split", split::run);
    on_functions(program, "ssa", ssa::run);
    if !optimise {
        on_program(program, "inline", |program| {
            inline::run(program, |role| keep_calls && role == Role::Glue)
        });
        return on_program(program, "expand", |program| {
            expand::run(program, None, simplify_cfg::run)
        });
    }

    let inferred = whole_program::optimise(program, keep_calls);
    on_program(program, "expand", |program| {
        expand::run(program, Some(&inferred), scalar::clean_up)
    });
    drop(inferred);
    // In a large program, few loops matter, and all would take time to compile.
    let is_small = program.size() <= program.tables.sizes.speculation;
    on_program(program, "machine", |program| machine::optimise(program, settings, is_small));
    on_program(program, "merge output", merge_output::run);
    if resume_loops {
        on_program(program, "resume", machine::resume::run);
    }
    on_functions(program, "inline streams", |function| inline_streams::run(function, is_small));
    on_program(program, "dead functions", dead_functions::run);
}
