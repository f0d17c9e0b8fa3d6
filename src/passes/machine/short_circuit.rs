//! Short-circuit evaluation: gives each part of a loop's condition a branch of its own.
//!
//! ```text
//! while a < n and b < m { A }    =>    loop { if not a < n { break }; if not b < m { break }; A }
//! ```
//!
//! Such a branch nearly always goes one way, so two are as well predicted as one, and neither outcome
//! has to be put in a register.

use cranelift_entity::SecondaryMap;

use crate::ir::{Binary, Block, Exit, Function, Op, Value, loops};

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let mut tests = Vec::new();
    for the_loop in loops::of(function) {
        tests.extend(the_loop.exits(function).map(|(from, _)| from));
    }
    if tests.is_empty() {
        return false;
    }
    let (uses, mut changed) = (function.use_counts(), false);
    while let Some(block) = tests.pop() {
        if let Some(rest) = split(function, block, &uses) {
            tests.extend([block, rest]);
            changed = true;
        }
    }
    changed
}

/// Gives the block that tests the second part.
fn split(function: &mut Function, block: Block, uses: &SecondaryMap<Value, u32>) -> Option<Block> {
    let (condition, [if_true, if_false]) = function[block].exit.fork()?;
    let (Op::Binary(op @ (Binary::And | Binary::Or)), &[first, second], 1) =
        (function[condition].op, &function[condition].args[..], uses[condition])
    else {
        return None;
    };
    let rest = function.add_block();
    function[rest].fallback = function[block].fallback;
    function[rest].exit = Exit::Branch(second, [if_true, if_false]);
    let targets = if op == Binary::And { [rest, if_false] } else { [if_true, rest] };
    function[block].exit = Exit::Branch(first, targets);
    Some(rest)
}
