//! Loop unrolling: writes the body of a very short loop twice, each time with its tests.
//!
//! ```text
//! do { A } while c    =>    do { A; if not c { break }; A } while c
//! ```
//!
//! Such a loop spends its time on fetching code, and more so if it lies across two cache lines.

use crate::ir::loops::{self, Loop};
use crate::ir::{Binary, Function, Op, Value};
use crate::passes::scalar::duplicate::Copies;

/// In instructions. Longer loops gain nothing.
const LONGEST_BODY: usize = 16;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let mut short = loops::of(function);
    short.retain(|each| is_short(function, each));
    if short.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for each in &short {
        copies.add(function, &each.blocks);
        let copy_of = |block| copies.of(block).expect("it is in the loop");
        for &latch in &each.latches {
            function[latch].exit.successors_mut()[0] = copy_of(each.header());
            function[copy_of(latch)].exit.successors_mut()[0] = each.header();
        }
    }
    copies.repair(function);
    true
}

fn is_short(function: &Function, each: &Loop) -> bool {
    // Beside these, fetching code takes no time.
    let is_slow = |value: Value| {
        let op = function[value].op;
        op.is_division()
            || matches!(op, Op::Binary(Binary::MultiplyHigh | Binary::SignedMultiplyHigh))
            || matches!(op, Op::Call(_) | Op::Runtime(_))
    };
    each.is_innermost
        && (1..=LONGEST_BODY).contains(&each.instructions(function).count())
        && !each.instructions(function).any(is_slow)
        && !each.blocks.iter().any(|&block| function[block].fallback)
}
