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
use crate::passes::scalar::duplicate::Copies;

/// In instructions.
const LARGEST_COPIED: usize = 600;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let mut chosen = loops::of(function);
    chosen.retain(|each| is_worth_copying(function, each));
    if chosen.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for each in &chosen {
        copies.add(function, &each.blocks);
        let copy_of = |block| copies.of(block).expect("it is in the loop");
        for &block in &each.blocks {
            function[copy_of(block)].fallback = true;
            for index in 0..function[block].exit.successors().len() {
                let target = function[block].exit.successors()[index];
                if each.contains(target) && is_unlikely_way(function, block, target) {
                    let side_exit = side_exit_to(function, copy_of(target));
                    function[block].exit.successors_mut()[index] = side_exit;
                }
            }
        }
        for &latch in &each.latches {
            function[copy_of(latch)].exit.successors_mut()[0] = each.header();
        }
    }
    copies.repair(function);
    true
}

fn is_worth_copying(function: &Function, each: &Loop) -> bool {
    each.is_innermost
        && each.blocks.iter().any(|&block| function[block].unlikely)
        && each.blocks.iter().all(|&block| !function[block].fallback)
        && each.instructions(function).count() <= LARGEST_COPIED
}

fn is_unlikely_way(function: &Function, from: Block, to: Block) -> bool {
    matches!(function[from].exit, Exit::Branch(..)) && function[to].unlikely
}

fn side_exit_to(function: &mut Function, target: Block) -> Block {
    let block = function.add_block();
    let data = &mut function[block];
    (data.cold, data.fallback, data.unlikely) = (true, true, true);
    data.exit = Exit::jump(target);
    block
}
