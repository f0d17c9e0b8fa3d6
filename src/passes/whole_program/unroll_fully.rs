//! Complete unrolling: writes out each iteration of an inner loop that always has just a few.
//!
//! ```text
//! for k in 0..=2 { sum = sum + a[k] }    =>    sum = sum + a[0]; sum = sum + a[1]; sum = sum + a[2]
//! ```
//!
//! This only peels that many iterations off, which is right for any loop. Constant propagation and
//! inference then find that what is left of the loop never runs.

use rustc_hash::FxHashMap;

use crate::ir::loops::{self, Loop};
use crate::ir::{Dynamic, Exit, Function, Op, Program, Role, Routine, Value};
use crate::passes::analysis::infer::{FunctionFacts, Inferred};
use crate::passes::scalar::duplicate::{Copies, Repeat};

const MOST_ITERATIONS: usize = 5;
/// The most instructions that one loop may become.
const LARGEST_UNROLLED: usize = 300;
/// The most that all of a function's may, in one run of this pass.
const BUDGET: usize = 1500;

/// Says whether anything changed.
pub fn run(program: &mut Program, inferred: &Inferred) -> bool {
    let mut changed = false;
    for (id, function) in &mut program.functions {
        let mut room = BUDGET;
        let (loops, mut iterations) = (loops::of(function), FxHashMap::default());
        for the_loop in loops.iter().filter(|the_loop| the_loop.is_innermost) {
            let is_around = |outer: &Loop| !outer.is_innermost && outer.contains(the_loop.header());
            let may_repeat = || function.role != Role::Entry || loops.iter().any(is_around);
            if let Some((test, count)) = trip_count(function, &inferred.functions[id], the_loop)
                && let size = count * the_loop.instructions(function).count()
                && size <= room.min(LARGEST_UNROLLED)
                && may_repeat()
            {
                room -= size;
                iterations.insert(test, count);
            }
        }
        for peeled in 0..iterations.values().copied().max().unwrap_or(0) {
            peel(function, |test| iterations.get(&test).is_some_and(|&count| peeled < count));
            changed = true;
        }
    }
    changed
}

/// The test at the top of a loop, and how many values its counter can have past that, if they are few.
fn trip_count(
    function: &Function,
    known: &FunctionFacts,
    the_loop: &Loop,
) -> Option<(Value, usize)> {
    let header = &function[the_loop.header()];
    let (&Exit::Branch(test, targets), &[entry]) = (&header.exit, &the_loop.entries[..]) else {
        return None;
    };
    let (Op::Runtime(Routine::Less | Routine::LessOrEqual), &[left, right]) =
        (function[test].op, &function[test].args[..])
    else {
        return None;
    };
    let is_fixed =
        |value: Value| known.of(value).is_small() && known.of(value).range.single().is_some();
    let (counter, bound) = if is_fixed(right) { (left, right) } else { (right, left) };
    let first =
        function[entry].exit.operands()[header.params.iter().position(|&it| it == counter)?];
    let body = targets.into_iter().find(|&target| the_loop.contains(target))?;
    let pi = function[body].body.iter().copied().find(|&value| {
        matches!(function[value].op, Op::Dynamic(Dynamic::Pi { .. }))
            && function[value].args[0] == counter
    })?;
    let range = known.of(pi).range;
    let count = usize::try_from(range.high() - range.low() + 1).ok()?;
    (is_fixed(first) && is_fixed(bound) && count <= MOST_ITERATIONS).then_some((test, count))
}

/// Puts a copy of one iteration before each loop whose test is `wanted`.
fn peel(function: &mut Function, wanted: impl Fn(Value) -> bool) {
    let mut copies = Copies::default();
    for the_loop in loops::of(function) {
        if matches!(function[the_loop.header()].exit, Exit::Branch(test, _) if wanted(test)) {
            copies.add_loop(function, &the_loop, &the_loop.entries, Repeat::Original);
        }
    }
    copies.repair(function);
}
