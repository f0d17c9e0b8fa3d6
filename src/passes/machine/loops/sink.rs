//! Code sinking: moves an inner loop's arithmetic to its exits, if only they use it.
//!
//! ```text
//! do { x = a[i]; y = 2 * x; i = i + 1 } while x < n; print y
//!     =>    do { x = a[i]; i = i + 1 } while x < n; print 2 * x
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Function, Op, Unary, Value};

/// For one loop. Each of its exits may need a copy of them all.
const MOST_INSTRUCTIONS: usize = 12;

type UseCounts = SecondaryMap<Value, u32>;

pub fn run(function: &mut Function) {
    let mut uses = None;
    for the_loop in loops::of(function).iter().filter(|the_loop| the_loop.is_innermost) {
        let uses = uses.get_or_insert_with(|| function.use_counts());
        // As targets of branches, these have no other way in.
        let exits = Vec::from_iter(the_loop.exits(function).map(|(_, outside)| outside));
        let sunk = take_out(function, the_loop, &exits, uses);
        exits.iter().for_each(|&exit| copy_into(function, exit, &sunk, uses));
    }
}

/// Removes the instructions that only the `exits` need, and gives them last first.
fn take_out(
    function: &mut Function,
    the_loop: &Loop,
    exits: &[Block],
    uses: &UseCounts,
) -> Vec<Value> {
    let (mut uses_outside, mut sunk) = (FxHashMap::<Value, u32>::default(), Vec::new());
    for operand in exits.iter().flat_map(|&exit| function.operands_in(exit)) {
        *uses_outside.entry(operand).or_default() += 1;
    }
    for &block in the_loop.blocks.iter().rev() {
        for value in std::mem::take(&mut function[block].body).into_iter().rev() {
            let is_for_exits = uses_outside.get(&value) == Some(&uses[value]);
            if is_for_exits && can_move(function[value].op) && sunk.len() < MOST_INSTRUCTIONS {
                for &arg in &function[value].args {
                    *uses_outside.entry(arg).or_default() += 1;
                }
                sunk.push(value);
            } else {
                function[block].body.push(value);
            }
        }
        function[block].body.reverse();
    }
    sunk
}

/// A checked operation stays beside its test.
fn can_move(op: Op) -> bool {
    match op {
        Op::Binary(binary) if binary.is_checked() => false,
        Op::Unary(Unary::Overflowed) | Op::Runtime(_) => false,
        _ => op.is_speculable(),
    }
}

/// Starts `exit` with copies of those of the `sunk` instructions that it needs.
fn copy_into(function: &mut Function, exit: Block, sunk: &[Value], uses: &mut UseCounts) {
    let mut needed = FxHashSet::from_iter(function.operands_in(exit));
    let mut copies = FxHashMap::default();
    for &value in sunk {
        if needed.contains(&value) {
            let copy = function.copy_value(value);
            needed.extend(&function[value].args);
            function[value].args.iter().for_each(|&arg| uses[arg] += 1);
            function[exit].body.insert(0, copy);
            copies.insert(value, copy);
        }
    }
    let rename = |operand: &mut Value| *operand = copies.get(operand).copied().unwrap_or(*operand);
    for value in function[exit].body.clone() {
        function[value].args.iter_mut().for_each(rename);
    }
    function[exit].exit.operands_mut().iter_mut().for_each(rename);
}
