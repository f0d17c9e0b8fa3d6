//! Superblock formation: takes the unlikely blocks out of an inner loop, by tail duplication.
//!
//! ```text
//! loop {                                       loop {
//!     x = a[i]                                     x = a[i]
//!     if x is an integer { x = float x }   =>      guard x is a float   -->   x = float x
//!     b[i] = k * x                                 b[i] = k * x               b[i] = k * x
//! }                                            }                              go round again
//! ```
//!
//! The branches to them become guards, so what is left is the code for the likeliest types alone, which
//! later passes can merge and vectorise. The copy is a fallback that ends with its iteration. So all that
//! has been moved out of the loop serves it too, and a list that does hold integers loses little.

use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Exit, Function};
use crate::passes::scalar::duplicate::{Copies, Repeat};

/// In instructions.
const LARGEST_COPIED: usize = 600;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let mut chosen = loops::of(function);
    chosen.retain(|the_loop| is_worth_copying(function, the_loop));
    if chosen.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for the_loop in &chosen {
        let copied = copies.add_loop(function, the_loop, &[], Repeat::Original);
        for &block in &the_loop.blocks {
            function[copied[&block]].fallback = true;
            let Exit::Branch(condition, mut targets) = function[block].exit else { continue };
            let is_unlikely =
                |&target: &Block| the_loop.contains(target) && function[target].unlikely;
            if let Some(index) = targets.iter().position(is_unlikely) {
                targets[index] = function.add_side_exit(Exit::jump(copied[&targets[index]]));
                function[targets[index]].unlikely = true;
                function[block].exit = Exit::Guard(condition, targets, index == 1);
            }
        }
    }
    copies.repair(function);
    true
}

fn is_worth_copying(function: &Function, the_loop: &Loop) -> bool {
    the_loop.is_innermost
        && the_loop.blocks.iter().any(|&block| function[block].unlikely)
        && the_loop.blocks.iter().all(|&block| !function[block].fallback)
        && the_loop.instructions(function).count() <= LARGEST_COPIED
}
