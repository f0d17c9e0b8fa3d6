//! The passes in order, each with the reason for its place. The [runner](super::runner) explains the steps.

use super::analysis::effects::Effects;
use super::analysis::escape::Shape;
use super::analysis::infer;
use super::machine::guards::{self, hoist, predicate, sink, speculate, superblock, trust, widen};
use super::machine::loops::{bytes, closed_form, promote, rotate, unroll, vectorise};
use super::machine::*;
use super::runner::Step::{self, *};
use super::runner::Work::*;
use super::whole_program::*;
use super::{expand, scalar};
use crate::ir::{self, Role, Stage};

/// Each round gets through one more level of nested loops, or of nested branches.
const MOST_ROUNDS: usize = 24;

#[rustfmt::skip]
pub const SCHEDULE: &[Step] = &[
    // First, so that an unused function keeps no global from becoming a variable.
    DEAD_FUNCTIONS,
    Optional("localise", Program(|program, _| localise::run(program))),
    // Before anything whose time grows faster than a function does.
    Optional("split", Program(|program, _| split::run(program))),
    Enter(Stage::Dynamic, "ssa", Function(scalar::ssa::run)),
    If(|it| it.optimise, ON_DYNAMIC_VALUES),
    // A debugger is not to stop in a front end's thunks.
    If(|it| !it.optimise && it.keep_calls, &[INLINE]),
    Enter(Stage::Machine, "expand", Program(|program, it| expand::run(program, it.inferred.take().as_ref()))),
    If(|it| !it.optimise, &[Needed("simplify-cfg", Function(scalar::simplify_cfg::run))]),
    If(|it| it.optimise, &[
        PerFunction(&[CLEAN_UP, Needed("compact", Function(ir::Function::compact))]),
        // No later pass makes a function read or write more than it does now.
        Needed("effects", Program(|program, it| it.effects = Effects::of(program))),
        PerFunction(ON_MACHINE_VALUES),
    ]),
    Enter(Stage::Final, "lower-guards", Function(guards::to_branches)),
    If(|it| it.optimise, &[
        // Closed forms have made more of the output constant.
        Optional("merge-output", Program(|program, _| merge_output::run(program))),
        // It gives loops a second way in, which would hide them from the passes above.
        If(|it| it.is_for_engine, &[Optional("resume", Program(|program, _| resume::run(program)))]),
        // Last, since the passes above know what the routines do, but not what the cursors are.
        Optional("inline-streams", Function(inline_streams::run)),
        DEAD_FUNCTIONS,
    ]),
];

#[rustfmt::skip]
const ON_DYNAMIC_VALUES: &[Step] = &[
    // Inlining and inference take turns, since each gives the other more to work with.
    SIMPLIFY_CALLS, INFER,
    IfProgram(has_calls, &[SPECIALISE, SIMPLIFY_CALLS, INFER]),
    IfProgram(has_calls, &[
        SPECIALISE, SIMPLIFY_CALLS,
        // Only once, and after the calls that it would double have been inlined.
        If(|it| !it.keep_calls, &[Optional("unroll-recursion", Program(|it, _| inline::unroll_recursion(it)))]),
        INFER,
    ]),
    // It makes indexes constant, for scalar replacement. The loop around one then becomes an inner loop.
    Repeat(2, &[Then(&Optional("unroll-fully", ProgramIfAny(unroll_fully::run)), &[CLEAN_UP, INFER])]),
    // Before scalar replacement, which cannot see through a comparison. The items may be tuples too.
    Repeat(2, &[Then(&Optional("compare-tuples", ProgramIfAny(compare_tuples::run)), &[CLEAN_UP, INFER])]),
    IfProgram(makes_cells, &[
        CLEAN_UP, DEAD_FUNCTIONS,
        // Taking one object apart may free those in its attributes.
        Repeat(3, &[Then(&Optional("scalar-replacement", ProgramIfAny(|it, _| scalar_replacement::run(it))), &[CLEAN_UP])]),
        // For the objects that are left.
        Optional("sink-allocations", Program(|program, _| sink_allocations::run(program))),
        INFER,
    ]),
    // Last, since it copies loops for just the numbers whose types are still mixed.
    Then(&Optional("version-types", ProgramIfAny(version_types::run)), &[CLEAN_UP, INFER]),
];

#[rustfmt::skip]
const ON_MACHINE_VALUES: &[Step] = &[
    Either(&Optional("speculate", FunctionIfAny(speculate::run)), ON_FAST_COPY, &[REMOVE_REDUNDANCY, CLOSE_LOOPS, ROTATE]),
    // While the proofs are there.
    If(|it| it.check_facts, &[Needed("check-facts", Function(check_facts::run))]),
    // No load moves from here on.
    Needed("release-proofs", Function(guards::release_proofs)), CLEAN_UP,
    // It gives blocks more ways in and out than the passes on guards expect.
    Then(&Optional("thread-jumps", FunctionIfAny(thread_jumps::run)), &[CLEAN_UP]),
    // These hide arithmetic from the analyses, in forms that machines like.
    Optional("overflow", Function(ranges::compare_for_overflow)),
    Needed("drop-checks", Function(ranges::drop_unused_checks)),
    Optional("remainders", Function(remainders::run)),
    Optional("strength", Function(strength::run)),
    // It needs loops without checks or dead code, whose tests of floats are still on floats.
    If(|it| it.has_vectors, &[DEAD_CODE, Optional("vectorise", Function(vectorise::run))]),
    Optional("compare-bits", Function(strength::compare_bits)), DEAD_CODE,
    // Now that loops have their final lengths. An engine does this for itself.
    If(|it| !it.is_for_engine, &[Then(&Optional("unroll", FunctionIfAny(unroll::run)), &[CLEAN_UP])]),
];

#[rustfmt::skip]
const ON_FAST_COPY: &[Step] = &[
    // While every load is still in its loop.
    Optional("trust", WithEffects(trust::run)),
    // Fewer loads and guards leave more that is invariant, and what has left a loop serves later code.
    REMOVE_REDUNDANCY, HOIST, REMOVE_REDUNDANCY,
    // It needs invariant addresses, and leaves loops that store less.
    Then(&Optional("promote", WithEffectsIfAny(promote::run)), &[HOIST, REMOVE_REDUNDANCY]),
    // Once a loop's counters are in variables, and before its closed form is looked for.
    Then(&Optional("bytes", FunctionIfAny(bytes::run)), &[REMOVE_REDUNDANCY]),
    CLOSE_LOOPS,
    // Predication needs the test at the bottom. A loop that has lost its guards may have a closed form.
    ROTATE,
    Then(&Optional("predicate", FunctionIfAny(predicate::run)), &[REMOVE_REDUNDANCY, CLOSE_LOOPS]),
    // The last pass that uses an anchor.
    Then(&Optional("sink-guards", FunctionIfAny(sink::run)), &[CLEAN_UP]),
    Needed("drop-anchors", Function(|it| speculate::drop_anchors(it, &[]))), REMOVE_REDUNDANCY,
    // Late, so that all that has left a loop serves the copy of its body too.
    Then(&Optional("superblock", FunctionIfAny(superblock::run)), &[CLEAN_UP, REMOVE_REDUNDANCY]),
    // A superblock has made more tests of floats guards.
    Then(&Optional("widen-guards", FunctionIfAny(widen::run)), &[CLEAN_UP]),
];

#[rustfmt::skip]
const SIMPLIFY_CALLS: Step = All(&[
    CLEAN_UP, DEAD_FUNCTIONS, INLINE,
    // Inlining leaves more globals to the entry function alone.
    Optional("localise", Program(|program, _| {
        localise::run(program);
        scalar::ssa::run(&mut program.functions[ir::Program::ENTRY]);
    })),
    // Both of those bring a type's name and its comparisons together.
    Optional("type-tests", Program(|program, _| type_tests::run(program))),
]);

#[rustfmt::skip]
const INFER: Step = All(&[
    Optional("pi-nodes", Function(pi_nodes::run)),
    Needed("infer", Program(|program, it| it.inferred = Some(infer::run(program)))),
    // Code that inference never reached has no facts to be expanded by.
    Needed("prune", Program(|program, it| prune::run(program, it.inferred()))),
]);

#[rustfmt::skip]
const REMOVE_REDUNDANCY: Step = All(&[
    // A load that is reused brings the range of what was stored.
    Optional("loads", WithEffects(|it, effects, _| loads::run(it, effects))),
    Optional("ranges", Function(ranges::run)),
    Needed("clean-up", Function(|it| scalar::clean_up_nests(it, MOST_ROUNDS))),
]);

/// A loop has a closed form once its branches are selects, and its inner loops are gone.
#[rustfmt::skip]
const CLOSE_LOOPS: Step = Repeat(MOST_ROUNDS, &[
    Then(&Optional("if-conversion", FunctionIfAny(if_conversion::run)), &[CLEAN_UP]),
    HOIST,
    Then(&Optional("closed-form", FunctionIfAny(closed_form::run)), &[
        Needed("drop-anchors", Function(|it| speculate::drop_anchors(it, &ir::loops::of(it)))), CLEAN_UP,
    ]),
]);

/// It also removes the pi nodes, which only inference and the passes right after it expect.
const CLEAN_UP: Step = Needed("clean-up", Function(scalar::clean_up));
const DEAD_CODE: Step = Needed("dead-code", Function(scalar::dead_code::run));
const DEAD_FUNCTIONS: Step = Needed("dead-functions", Program(|it, _| dead_functions::run(it)));
const INLINE: Step = Optional("inline", Program(|it, context| inline::run(it, context.settings)));
const SPECIALISE: Step = Optional("specialise", ProgramIfAny(specialise::run));
const ROTATE: Step = Then(&Optional("rotate", FunctionIfAny(rotate::run)), &[CLEAN_UP]);
const HOIST: Step = Optional("hoist", WithEffects(|it, effects, _| hoist::run(it, effects)));

fn has_calls(program: &ir::Program) -> bool {
    let is_called = |function: &ir::Function| matches!(function.role, Role::Ordinary | Role::Glue);
    program.functions.values().any(is_called) || !program.tables.classes.is_empty()
}

fn makes_cells(program: &ir::Program) -> bool {
    let makes_one = |function: &ir::Function| {
        function.instructions().any(|it| Shape::made_by(function, it).is_some())
    };
    program.functions.values().any(makes_one)
}
