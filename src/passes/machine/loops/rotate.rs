//! Loop rotation: copies the test at the top of a loop to before it, so that the loop tests at the
//! bottom, and makes at least one whole iteration.
//!
//! ```text
//! while i < n { A }    =>    if i < n { do { A } while i < n }
//! ```

use crate::ir::flow::Flow;
use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Exit, Function};
use crate::passes::scalar::duplicate::Copies;

/// The most instructions that are copied for one loop.
const LONGEST_TEST: usize = 24;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut copies, mut changed) = (Flow::of(function), Copies::default(), false);
    let tests = loops::of(function)
        .into_iter()
        .filter_map(|the_loop| Some((test_of(function, &flow, &the_loop)?, the_loop)));
    for (test, the_loop) in Vec::from_iter(tests) {
        copies.add(function, &test, &the_loop.entries);
        changed = true;
    }
    if changed {
        copies.repair(function);
    }
    changed
}

/// The block whose branch either leaves the loop or goes straight round again, if there is one.
pub fn bottom_test(function: &Function, flow: &Flow, the_loop: &Loop) -> Option<Block> {
    let [latch] = the_loop.latches[..] else { return None };
    let test = flow.only_predecessor(latch).filter(|_| function[latch].body.is_empty())?;
    is_test(function, the_loop, test).then_some(test)
}

fn is_test(function: &Function, the_loop: &Loop, block: Block) -> bool {
    let leaves = |&target: &Block| !the_loop.contains(target) && !function[target].cold;
    function[block].exit.successors().iter().any(leaves)
}

/// The blocks from the header to its test, if only guards come between.
fn test_of(function: &Function, flow: &Flow, the_loop: &Loop) -> Option<Vec<Block>> {
    if bottom_test(function, flow, the_loop).is_some()
        || the_loop.blocks.iter().any(|&block| function[block].fallback)
    {
        return None;
    }
    let (mut blocks, mut block, mut size) = (Vec::new(), the_loop.header(), 0);
    loop {
        let data = &function[block];
        blocks.push(block);
        size += data.body.len() + 1;
        if size > LONGEST_TEST || data.body.iter().any(|&value| function[value].op.has_effect()) {
            return None;
        }
        if matches!(data.exit, Exit::Branch(..)) && is_test(function, the_loop, block) {
            return Some(blocks);
        }
        block = function[block].exit.guard()?.next;
    }
}
