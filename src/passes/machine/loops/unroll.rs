//! Loop unrolling: writes the body of a very short loop twice, each time with its tests.
//!
//! ```text
//! do { A } while c    =>    do { A; if not c { break }; A } while c
//! ```
//!
//! Such a loop spends its time on fetching code, and more so if it lies across two cache lines.

use crate::ir::loops::{self, Loop};
use crate::ir::{Binary, Block, Function, Op, Value};
use crate::passes::scalar::duplicate::{Copies, Repeat};

/// In instructions. Longer loops gain nothing.
const LONGEST_BODY: usize = 16;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let mut short = loops::of(function);
    short.retain(|the_loop| is_short(function, the_loop));
    if short.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for the_loop in &short {
        copies.add_loop(function, the_loop, &the_loop.latches, Repeat::Original);
    }
    copies.repair(function);
    true
}

fn is_short(function: &Function, the_loop: &Loop) -> bool {
    // Beside these, fetching code takes no time.
    let is_slow = |value: Value| {
        let op = function[value].op;
        op.is_division()
            || matches!(op, Op::Binary(Binary::MultiplyHigh | Binary::SignedMultiplyHigh))
            || matches!(op, Op::Call(_) | Op::Runtime(_))
    };
    // Twice the branches inside a body are harder to predict, and no longer fit one cache line.
    let ways_round = |&block: &Block| {
        function[block].exit.successors().iter().filter(|&&it| the_loop.contains(it)).count()
    };
    the_loop.is_innermost
        && (1..=LONGEST_BODY).contains(&the_loop.instructions(function).count())
        && !the_loop.instructions(function).any(is_slow)
        && the_loop.blocks.iter().all(|it| ways_round(it) == 1 && !function[*it].fallback)
}
