//! Versioning: makes a fast copy of the hot code, in which a slow path never comes back.
//!
//! ```text
//! loop:                                    loop:                       fallback:
//!     c = a + b, or else @Add a, b    =>       guard a + b fits   -->      c = @Add a, b
//!     d = c + 1, or else @Add c, 1             c = a + b                   d = c + 1, or else ...
//!                                              ...                         back to the loop
//! ```
//!
//! In the fast copy each check is a *guard*: a branch whose other way is a *side exit*. All that
//! follows a guard may rely on it, so later passes can remove guards or move them out of loops. A side
//! exit goes on in the original code, the *fallback*, which can do anything. So an error comes exactly
//! when it would have, and a failed guard costs only speed.
//!
//! The fallback goes back to the fast copy at the start of the next iteration. A small nest of loops is
//! a *unit*, which the fallback enters only from the outside. Each loop in a unit gets an *anchor*: a
//! guard just before it that always passes, whose side exit serves the guards that are moved there.

use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::flow::Flow;
use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Exit, Function, Guard, Op, Operands, Position, Routine, Type, Value};
use crate::passes::machine::loops::preheader::anchor_of;
use crate::passes::scalar::dead_code;
use crate::passes::scalar::duplicate::{Copied, Copies};

/// Each side exit hands all the live values over. Code gets a fast copy only if that takes no more
/// arguments than this for each of its instructions.
const MOST_ARGUMENTS: usize = 8;

/// Says whether there was anything to copy.
pub fn run(function: &mut Function) -> bool {
    if !function.blocks.values().any(|block| block.cold) {
        return false;
    }
    move_out_of_entry(function);
    let (flow, loops) = (Flow::of(function), loops::of(function));
    let (hot, region) = choose(function, &flow, &loops);
    let (units, in_unit) = units(function, &loops);
    let mut copies = Copies::default();
    let fast = copies.add(function, &hot, &[]);
    for block in &hot {
        make_guard(function, fast[block]);
    }
    let mut anchors = Copied::default();
    for the_loop in loops.iter().filter(|the_loop| in_unit.contains(the_loop.header())) {
        let Some(&header) = fast.get(&the_loop.header()) else { continue };
        let anchored = anchor(function, header, the_loop.header());
        for from in the_loop.entries.iter().filter_map(|from| fast.get(from)) {
            function.redirect(*from, anchored);
        }
        anchors.insert(the_loop.header(), anchored);
    }
    for &block in &flow.order {
        // A path that ends in an error does not repeat, but a guard can leave by it all the same.
        let is_side_exit = function[block].cold
            && flow.predecessors[block].iter().any(|from| fast.contains_key(from));
        function[block].fallback = region.contains(block) || is_side_exit;
        for target in function[block].exit.successors_mut() {
            // Code outside the region always enters the fast copy, and the fallback does at these.
            let is_way_in = flow.is_reentered(*target)
                && (units.contains(*target) || !in_unit.contains(*target));
            if !region.contains(block) || is_way_in {
                *target = anchors.get(target).or(fast.get(target)).copied().unwrap_or(*target);
            }
        }
    }
    copies.repair(function);
    !hot.is_empty()
}

fn make_guard(function: &mut Function, block: Block) {
    if let Exit::Branch(condition, targets @ [if_true, if_false]) = function[block].exit
        && function[if_true].cold != function[if_false].cold
    {
        function[block].exit = Exit::Guard(condition, targets, function[if_false].cold);
    }
}

/// The blocks to copy, and those that will be their fallback. They are a whole function or a whole
/// cycle where that is cheap enough, and else the outermost loops that are.
fn choose(function: &Function, flow: &Flow, loops: &[Loop]) -> (Vec<Block>, EntitySet<Block>) {
    let (repeating, cycles) = (loops::repeating_blocks(function, flow), loops::cycles(flow));
    let mut wholes = BTreeMap::<_, Vec<Block>>::new();
    for &block in flow.order[1..].iter().filter(|&&block| repeating.contains(block)) {
        let cycle = cycles[block].filter(|_| !repeating.contains(function.entry()));
        wholes.entry(cycle).or_default().push(block);
    }
    let (warm, last_uses) = (warm_blocks(function, flow), last_uses(function, flow));
    let (mut copied, mut region) = (Vec::new(), EntitySet::new());
    for blocks in wholes.values().chain(loops.iter().rev().map(|the_loop| &the_loop.blocks)) {
        let hot = Vec::from_iter(blocks.iter().copied().filter(|&block| warm.contains(block)));
        if !region.contains(blocks[0]) && is_worth_copying(function, flow, &hot, &last_uses) {
            region.extend(blocks.iter().copied());
            copied.extend(hot);
        }
    }
    (copied, region)
}

/// The last block, in order, that uses each value.
fn last_uses(function: &Function, flow: &Flow) -> SecondaryMap<Value, Option<Block>> {
    let mut last = SecondaryMap::new();
    for &block in &flow.order {
        function.operands_in(block).for_each(|value| last[value] = Some(block));
    }
    last
}

fn is_worth_copying(
    function: &Function,
    flow: &Flow,
    blocks: &[Block],
    last_uses: &SecondaryMap<Value, Option<Block>>,
) -> bool {
    let is_guarded =
        |&block: &Block| function[block].exit.successors().iter().any(|&next| function[next].cold);
    let guards = Vec::from_iter(blocks.iter().copied().filter(is_guarded));
    let guards_before =
        |block: Block| guards.partition_point(|&guard| flow.comes_before(guard, block));
    let (mut size, mut arguments) = (0, 0);
    for &block in blocks {
        size += function[block].body.len() + 1;
        let defined = function[block].params.iter().chain(&function[block].body);
        for last in defined.filter_map(|&value| last_uses[value]) {
            arguments += guards_before(last) - guards_before(block);
        }
    }
    !guards.is_empty() && arguments <= MOST_ARGUMENTS * size
}

/// The blocks that are on no slow path.
fn warm_blocks(function: &Function, flow: &Flow) -> EntitySet<Block> {
    let mut warm = EntitySet::new();
    warm.insert(function.entry());
    for &block in &flow.order[1..] {
        if !function[block].cold && flow.predecessors[block].iter().any(|&from| warm.contains(from))
        {
            warm.insert(block);
        }
    }
    warm
}

/// Leaves the entry block with only its parameters, since it cannot be copied.
fn move_out_of_entry(function: &mut Function) {
    let (entry, rest) = (function.entry(), function.add_block());
    function[rest].body = std::mem::take(&mut function[entry].body);
    function[rest].exit = std::mem::replace(&mut function[entry].exit, Exit::jump(rest));
}

/// The headers of the units, and all their blocks. A loop around others is one only if it calls
/// nothing that often has a slow path taken, as that would send its inner loops to the fallback.
fn units(function: &Function, loops: &[Loop]) -> (EntitySet<Block>, EntitySet<Block>) {
    let (mut units, mut blocks) = (EntitySet::new(), EntitySet::new());
    for the_loop in loops.iter().rev() {
        let grows = |value: Value| {
            matches!(function[value].op, Op::Runtime(Routine::Allocate | Routine::Append))
        };
        if !blocks.contains(the_loop.header())
            && (the_loop.is_innermost || !the_loop.instructions(function).any(grows))
        {
            units.insert(the_loop.header());
            blocks.extend(the_loop.blocks.iter().copied());
        }
    }
    (units, blocks)
}

/// A block that leads to a loop's `fast` header past an anchor, whose side exit is to the `original`.
fn anchor(function: &mut Function, fast: Block, original: Block) -> Block {
    let [start, next] = [(); 2].map(|()| function.add_block());
    let types = Vec::from_iter(function[original].params.iter().map(|&param| function[param].ty));
    let params = Operands::from_iter(types.into_iter().map(|ty| function.add_param(start, ty)));
    let condition = function.add_value(Op::Anchor, &[], Type::Bool, Position::NOWHERE);
    let side_exit = function.add_side_exit(Exit::Jump(original, params.clone()));
    function[start].body.push(condition);
    function[start].exit = Guard { condition, wanted: true, next, side_exit }.exit();
    function[next].exit = Exit::Jump(fast, params);
    start
}

/// Removes the anchors, but for those of the loops that are to be `kept`.
pub fn drop_anchors(function: &mut Function, kept: &[Loop]) {
    let flow = Flow::of(function);
    let mut needed = EntitySet::new();
    needed.extend(kept.iter().filter_map(|the_loop| anchor_of(function, &flow, the_loop)));
    for block in function.blocks.keys().filter(|&block| !needed.contains(block)) {
        if let Some(guard) = function[block].exit.guard()
            && function[guard.condition].op == Op::Anchor
        {
            function[block].exit = Exit::jump(guard.next);
        }
    }
    dead_code::run(function);
}
