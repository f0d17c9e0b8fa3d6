//! The passes in order, each with the reason for its place.

use super::analysis::effects::Effects;
use super::analysis::escape::Shape;
use super::analysis::infer;
use super::machine::guards::{self, hoist, predicate, speculate, superblock, trust, widen};
use super::machine::loops::{bytes, closed_form, promote, rotate, sink, unroll, vectorise};
use super::machine::*;
use super::runner::Step::{self, *};
use super::runner::Work::*;
use super::whole_program::*;
use super::{expand, scalar};
use crate::ir::{self, Role, Stage};

/// Each round gets through one more level of nested loops, or of nested branches.
const MOST_ROUNDS: usize = 24;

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
    Enter(
        Stage::Machine,
        "expand",
        Program(|program, context| expand::run(program, context.inferred.take().as_ref())),
    ),
    If(|it| !it.optimise, &[Needed("simplify-cfg", Function(scalar::simplify_cfg::run))]),
    If(
        |it| it.optimise,
        &[
            PerFunction(&[CLEAN_UP, Needed("compact", Function(ir::Function::compact))]),
            // No later pass makes a function read or write more than it does now.
            Needed("effects", Program(|program, context| context.effects = Effects::of(program))),
            PerFunction(ON_MACHINE_VALUES),
        ],
    ),
    Enter(Stage::Final, "lower-guards", Function(guards::to_branches)),
    If(
        |it| it.optimise,
        &[
            // Closed forms have made more of the output constant.
            Optional("merge-output", Program(|program, _| merge_output::run(program))),
            // It gives loops a second way in, which would hide them from the passes above.
            If(
                |it| it.is_for_engine,
                &[Optional("resume", Program(|program, _| resume::run(program)))],
            ),
            // Last, since the passes above know what the routines do, but not what the cursors are.
            Optional("inline-streams", Function(inline_streams::run)),
            DEAD_FUNCTIONS,
        ],
    ),
];

const ON_DYNAMIC_VALUES: &[Step] = &[
    // Inlining and inference take turns, since each gives the other more to work with.
    SIMPLIFY_CALLS,
    INFER,
    IfProgram(
        has_calls,
        &[
            SPECIALISE,
            SIMPLIFY_CALLS,
            INFER,
            IfProgram(
                has_calls,
                &[
                    SPECIALISE,
                    SIMPLIFY_CALLS,
                    // Only once, and after the calls that it would double have been inlined.
                    If(
                        |it| !it.keep_calls,
                        &[Optional(
                            "unroll-recursion",
                            Program(|program, _| inline::unroll_recursion(program)),
                        )],
                    ),
                    INFER,
                ],
            ),
        ],
    ),
    // It makes indexes constant, for scalar replacement. The loop around one then becomes an inner loop.
    Repeat(
        2,
        &[Then(&Optional("unroll-fully", ProgramIfAny(unroll_fully::run)), &[CLEAN_UP, INFER])],
    ),
    IfProgram(
        makes_cells,
        &[
            CLEAN_UP,
            DEAD_FUNCTIONS,
            // Taking one object apart may free those in its attributes.
            Repeat(
                3,
                &[Then(
                    &Optional(
                        "scalar-replacement",
                        ProgramIfAny(|program, _| scalar_replacement::run(program)),
                    ),
                    &[CLEAN_UP],
                )],
            ),
            // For the objects that are left.
            Optional("sink-allocations", Program(|program, _| sink_allocations::run(program))),
            INFER,
        ],
    ),
    // Last, since it copies loops for just the numbers whose types are still mixed.
    Then(&Optional("version-types", ProgramIfAny(version_types::run)), &[CLEAN_UP, INFER]),
];

const ON_MACHINE_VALUES: &[Step] = &[
    Either(
        &Optional("speculate", FunctionIfAny(speculate::run)),
        ON_FAST_COPY,
        &[REMOVE_REDUNDANCY, CLOSE_LOOPS, ROTATE],
    ),
    If(|it| it.check_facts, &[Needed("check-facts", Function(check_facts::run))]),
    // No load moves from here on.
    Needed("release-proofs", Function(guards::release_proofs)),
    CLEAN_UP,
    // It gives blocks more ways in and out than the passes on guards expect.
    Then(&Optional("thread-jumps", FunctionIfAny(thread_jumps::run)), &[CLEAN_UP]),
    // These three hide arithmetic from the analyses, in forms that machines like.
    Optional("overflow", Function(ranges::compare_for_overflow)),
    Needed("drop-checks", Function(ranges::drop_unused_checks)),
    Optional("remainders", Function(remainders::run)),
    Optional("strength", Function(strength::run)),
    // It needs loops without checks or dead code, whose tests of floats are still on floats.
    If(|it| it.has_vectors, &[DEAD_CODE, Optional("vectorise", Function(vectorise::run))]),
    Optional("compare-bits", Function(strength::compare_bits)),
    DEAD_CODE,
    // The rest only shape the machine code, which an engine does for itself.
    If(
        |it| !it.is_for_engine,
        &[
            Then(&Optional("inline-powers", FunctionIfAny(inline_powers::run)), &[CLEAN_UP]),
            Then(&Optional("short-circuit", FunctionIfAny(short_circuit::run)), &[CLEAN_UP]),
            // Now that loops have their final lengths.
            Then(&Optional("unroll", FunctionIfAny(unroll::run)), &[CLEAN_UP]),
            // After the last value numbering, which would merge its copies again.
            Optional("sink", Function(sink::run)),
        ],
    ),
];

const ON_FAST_COPY: &[Step] = &[
    // While every load is still in its loop.
    Optional(
        "trust",
        WithEffects(|function, effects, tables| {
            trust::run(function, tables, effects);
            false
        }),
    ),
    // Fewer loads and guards leave more that is invariant, and what has left a loop serves later code.
    REMOVE_REDUNDANCY,
    HOIST,
    REMOVE_REDUNDANCY,
    // It needs invariant addresses, and leaves loops that store less.
    Then(
        &Optional("promote", WithEffects(|function, effects, _| promote::run(function, effects))),
        &[HOIST, REMOVE_REDUNDANCY],
    ),
    Then(&Optional("bytes", FunctionIfAny(bytes::run)), &[REMOVE_REDUNDANCY]),
    CLOSE_LOOPS,
    // Predication needs the test at the bottom. A loop that has lost its guards may have a closed form.
    ROTATE,
    Then(&Optional("predicate", FunctionIfAny(predicate::run)), &[REMOVE_REDUNDANCY, CLOSE_LOOPS]),
    // The last pass that uses an anchor.
    Then(&Optional("sink-guards", FunctionIfAny(guards::sink::run)), &[CLEAN_UP]),
    Needed("drop-anchors", Function(|function| speculate::drop_anchors(function, &[]))),
    REMOVE_REDUNDANCY,
    // Late, so that all that has left a loop serves the copy of its body too.
    Then(&Optional("superblock", FunctionIfAny(superblock::run)), &[CLEAN_UP, REMOVE_REDUNDANCY]),
    // A superblock has made the tests of floats guards. Those that are needless go before the rest are merged.
    Then(&Optional("float-ranges", FunctionIfAny(float_ranges::run)), &[CLEAN_UP]),
    Then(&Optional("widen-guards", FunctionIfAny(widen::run)), &[CLEAN_UP]),
];

const DEAD_FUNCTIONS: Step =
    Needed("dead-functions", Program(|program, _| dead_functions::run(program)));
const DEAD_CODE: Step = Needed("dead-code", Function(scalar::dead_code::run));
/// It also removes the pi nodes, which only inference and the passes right after it expect.
const CLEAN_UP: Step = Needed("clean-up", Function(scalar::clean_up));
const SPECIALISE: Step = Optional("specialise", ProgramIfAny(specialise::run));
const ROTATE: Step = Then(&Optional("rotate", FunctionIfAny(rotate::run)), &[CLEAN_UP]);
const HOIST: Step = Optional(
    "hoist",
    WithEffects(|function, effects, _| {
        hoist::run(function, effects);
        false
    }),
);

const INLINE: Step = Optional(
    "inline",
    Program(|program, context| {
        let keep_calls = context.settings.keep_calls;
        inline::run(program, |role| role == Role::Glue || role == Role::Ordinary && !keep_calls)
    }),
);

const SIMPLIFY_CALLS: Step = All(&[
    CLEAN_UP,
    DEAD_FUNCTIONS,
    INLINE,
    // Inlining leaves more globals to the entry function alone.
    Optional(
        "localise",
        Program(|program, _| {
            localise::run(program);
            scalar::ssa::run(&mut program.functions[ir::Program::ENTRY]);
        }),
    ),
]);

const INFER: Step = All(&[
    Optional("pi-nodes", Function(pi_nodes::run)),
    Needed("infer", Program(|program, context| context.inferred = Some(infer::run(program)))),
    // Code that inference never reached has no facts to expand it by.
    Needed(
        "prune",
        ProgramIfAny(|program, inferred| {
            prune::run(program, inferred);
            false
        }),
    ),
]);

const REMOVE_REDUNDANCY: Step = All(&[
    // A load that is reused brings the range of what was stored.
    Optional(
        "loads",
        WithEffects(|function, effects, _| {
            loads::run(function, effects);
            false
        }),
    ),
    Optional("ranges", Function(ranges::run)),
    Needed("clean-up", Function(|function| scalar::clean_up_nests(function, MOST_ROUNDS))),
]);

/// A loop has a closed form once its branches are selects, and its inner loops are gone.
const CLOSE_LOOPS: Step = Repeat(
    MOST_ROUNDS,
    &[
        Then(&Optional("if-conversion", FunctionIfAny(if_conversion::run)), &[CLEAN_UP]),
        HOIST,
        Then(
            &Optional("closed-form", FunctionIfAny(closed_form::run)),
            &[
                Needed(
                    "drop-anchors",
                    Function(|function| {
                        speculate::drop_anchors(function, &ir::loops::of(function))
                    }),
                ),
                CLEAN_UP,
            ],
        ),
    ],
);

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
