//! The passes that work on machine values, once dynamic operations are expanded.

pub mod correlate;
pub mod finite;
pub mod float_ranges;
pub mod if_conversion;
pub mod inline_powers;
pub mod inline_streams;
pub mod loads;
pub mod loops;
pub mod merge_guards;
pub mod merge_output;
pub mod ranges;
pub mod remainders;
pub mod resume;
pub mod short_circuit;
pub mod speculate;
pub mod strength;
pub mod thread_jumps;

use rustc_hash::FxHashMap;

use super::analysis::effects::Effects;
use super::scalar::{clean_up, dead_code, simplify_cfg, value_numbering};
use super::{Settings, runner};
use crate::ir::{self, Function, Op, Program, Tables, Type, verify};
use loops::{
    bytes, closed_form, hoist, predicate, promote, rotate, sink, sink_guards, superblock, trust,
    unroll, vectorise,
};

/// Each round gets through one more level of nested loops, or of nested branches.
const MOST_ROUNDS: usize = 24;

pub fn optimise(program: &mut Program, settings: Settings, is_small: bool) {
    let Settings { has_vectors, unroll_loops, .. } = settings;
    let (effects, speculated) = (Effects::of(program), speculate::choose(program));
    let tables = &program.tables;
    runner::for_all(&mut program.functions, |id, function| {
        let mut optimiser = Optimiser { function, tables, effects: &effects };
        if speculated.contains(id) {
            optimiser.speculatively();
        } else {
            optimiser.plainly(is_small);
        }
        optimiser.finish(speculated.contains(id), has_vectors, unroll_loops && is_small);
    });
}

struct Optimiser<'a> {
    function: &'a mut Function,
    tables: &'a Tables,
    effects: &'a Effects,
}

impl Optimiser<'_> {
    fn plainly(&mut self, with_rotation: bool) {
        self.remove_redundancy();
        self.close_loops();
        if with_rotation {
            self.step("rotate", rotate::run);
        }
    }

    fn speculatively(&mut self) {
        self.run("speculate", |function, _| speculate::run(function));
        let tables = self.tables;
        self.run("trust", |function, effects| trust::run(function, tables, effects));
        self.remove_redundancy();
        self.run("hoist", hoist::run);
        self.remove_redundancy();
        if self.run("promote", promote::run) {
            self.run("hoist", hoist::run);
            self.remove_redundancy();
        }
        if self.run("bytes", |function, _| bytes::run(function)) {
            self.remove_redundancy();
        }
        self.close_loops();
        self.run("rotate", |function, _| rotate::run(function));
        clean_up(self.function);
        if self.run("predicate", |function, _| predicate::run(function)) {
            self.remove_redundancy();
            self.close_loops();
        }
        self.step("sink guards", sink_guards::run);
        speculate::drop_anchors(self.function, &[]);
        self.remove_redundancy();
        if self.step("superblock", superblock::run) {
            self.remove_redundancy();
        }
        self.step("float ranges", float_ranges::run);
        self.step("finite", finite::run);
        self.step("merge guards", merge_guards::run);
    }

    /// Removes the loads and the checks that earlier ones make needless.
    fn remove_redundancy(&mut self) {
        self.run("loads", loads::run);
        self.run("ranges", |function, _| ranges::run(function));
        // A variable that an inner loop turns out not to change may be one that an outer loop does not.
        let params = |function: &Function| {
            function.blocks.values().map(|block| block.params.len()).sum::<usize>()
        };
        let mut before = params(self.function);
        clean_up(self.function);
        for _ in 0..MOST_ROUNDS {
            let after = params(self.function);
            if after == before {
                break;
            }
            value_numbering::run(self.function);
            before = after;
        }
    }

    fn close_loops(&mut self) {
        for _ in 0..MOST_ROUNDS {
            let flattened = self.step("if-conversion", if_conversion::run);
            self.run("hoist", hoist::run);
            let closed = self.step("closed form", |function| {
                let closed = closed_form::run(function);
                if closed {
                    simplify_cfg::run(function);
                    speculate::drop_anchors(function, &ir::loops::of(function));
                }
                closed
            });
            if !flattened && !closed {
                break;
            }
        }
    }

    fn finish(&mut self, is_speculated: bool, with_vectors: bool, with_unrolling: bool) {
        release_accesses(self.function);
        self.step("thread jumps", thread_jumps::run);
        if is_speculated {
            self.run("overflow", |function, _| ranges::compare_for_overflow(function));
        }
        ranges::drop_unused_checks(self.function);
        self.run("remainders", |function, _| remainders::run(function));
        self.run("strength", |function, _| strength::run(function));
        // Only native targets have vectors. Saying so keeps the pass out of the playground's download.
        if cfg!(feature = "native") && is_speculated && with_vectors {
            dead_code::run(self.function);
            self.run("vectorise", |function, _| vectorise::run(function));
        }
        self.run("compare bits", |function, _| finite::compare_bits(function));
        dead_code::run(self.function);
        if with_unrolling {
            self.step("inline powers", inline_powers::run);
            self.step("correlate", correlate::run);
            self.step("short circuit", short_circuit::run);
            self.step("unroll", unroll::run);
            self.run("sink", |function, _| sink::run(function));
        }
        self.function.compact();
    }

    fn run<T>(&mut self, name: &str, pass: impl FnOnce(&mut Function, &Effects) -> T) -> T {
        let result = pass(self.function, self.effects);
        verify::function_after(name, self.function, self.tables);
        result
    }

    /// Runs a pass that says whether it changed anything, and if so cleans up.
    fn step(&mut self, name: &str, pass: impl FnOnce(&mut Function) -> bool) -> bool {
        let changed = self.run(name, |function, _| pass(function));
        if changed {
            clean_up(self.function);
        }
        changed
    }
}

/// Nothing moves from here on, so an access needs neither its length nor its proof.
fn release_accesses(function: &mut Function) {
    let (unused, mut bare) = (function.constant(Type::Word, 0), FxHashMap::default());
    for (value, instruction) in &mut function.values {
        match &mut instruction.op {
            Op::Load(access) | Op::Store(access) => {
                access.is_refined = false;
                if access.is_indexed() {
                    instruction.args[2] = unused;
                }
            }
            Op::Refine(_) => _ = bare.insert(value, instruction.args[0]),
            _ => {}
        }
    }
    function.replace_uses(&bare);
    clean_up(function);
}
