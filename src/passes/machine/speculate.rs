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

use cranelift_entity::{EntitySet, SecondaryMap};

use super::loops::preheader::anchor_of;
use crate::ir::flow::Flow;
use crate::ir::loops::{self, Loop};
use crate::ir::{
    Block, Exit, Function, FunctionId, Op, Operands, Position, Program, Routine, Type, Value,
};
use crate::passes::scalar::duplicate::Copies;

/// The functions that get a fast copy. If there is not room for all, the deepest loops have it.
pub fn choose(program: &Program) -> EntitySet<FunctionId> {
    let mut candidates = Vec::new();
    for (id, function) in &program.functions {
        let flow = Flow::of(function);
        let hot = hot_blocks(function, &flow);
        let is_guarded = |&block: &Block| {
            function[block].exit.successors().iter().any(|&next| function[next].cold)
        };
        if hot.iter().any(is_guarded) {
            let size: usize = hot.iter().map(|&block| function[block].body.len() + 1).sum();
            candidates.push((std::cmp::Reverse(loop_depth(&flow)), size, id));
        }
    }
    candidates.sort_unstable();
    // The more code there is, the less likely that any one loop is where the time goes.
    let most = program.tables.sizes.speculation;
    let excess = candidates.iter().map(|&(_, size, _)| size).sum::<usize>().saturating_sub(most);
    let (mut chosen, mut room) = (EntitySet::new(), most - (excess / 2).min(most / 4 * 3));
    for (_, size, id) in candidates {
        if let Some(left) = room.checked_sub(size) {
            room = left;
            chosen.insert(id);
        }
    }
    chosen
}

/// The most backward edges that span one block, which is roughly how deep the loops go.
fn loop_depth(flow: &Flow) -> i32 {
    let mut opened = SecondaryMap::<Block, i32>::new();
    for &block in &flow.order {
        for &from in
            flow.predecessors[block].iter().filter(|&&from| !flow.comes_before(from, block))
        {
            opened[block] += 1;
            opened[from] -= 1;
        }
    }
    let depths = flow.order.iter().scan(0, |depth, &block| {
        *depth += opened[block];
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// The blocks that may run often, and are on no slow path.
fn hot_blocks(function: &Function, flow: &Flow) -> Vec<Block> {
    let (repeating, mut warm) = (loops::repeating_blocks(function, flow), EntitySet::new());
    warm.insert(function.entry());
    for &block in &flow.order[1..] {
        if !function[block].cold && flow.predecessors[block].iter().any(|&from| warm.contains(from))
        {
            warm.insert(block);
        }
    }
    flow.order
        .iter()
        .copied()
        .filter(|&block| warm.contains(block) && repeating.contains(block))
        .collect()
}

pub fn run(function: &mut Function) {
    move_out_of_entry(function);
    let (flow, loops) = (Flow::of(function), loops::of(function));
    let repeating = loops::repeating_blocks(function, &flow);
    let mut hot = hot_blocks(function, &flow);
    hot.retain(|&block| block != function.entry());
    let (units, in_unit) = units(function, &loops);
    let mut copies = Copies::default();
    copies.add(function, &hot);

    // Where the fast copy and the fallback go, when they come to a block of the original.
    let mut doors = SecondaryMap::<Block, Option<Block>>::new();
    for each in loops.iter().filter(|each| in_unit.contains(each.header())) {
        let Some(fast) = copies.of(each.header()) else { continue };
        let door = anchor(function, fast, each.header());
        doors[each.header()] = Some(door);
        for from in each.entries.iter().filter_map(|&from| copies.of(from)) {
            function[from].exit.successors_mut()[0] = door;
        }
    }
    for &block in &flow.order {
        let is_fallback = repeating.contains(block) && block != function.entry();
        // A path that ends in an error does not repeat, but a guard can leave by it all the same.
        let is_side_exit = function[block].cold
            && flow.predecessors[block].iter().any(|&from| copies.of(from).is_some());
        function[block].fallback = is_fallback || is_side_exit;
        for target in function[block].exit.successors_mut() {
            let is_way_in = flow.is_reentered(*target)
                && (units.contains(*target) || !in_unit.contains(*target));
            if !is_fallback || is_way_in {
                *target = doors[*target].or(copies.of(*target)).unwrap_or(*target);
            }
        }
    }
    copies.repair(function);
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
    for each in loops.iter().rev() {
        let grows = |value: Value| {
            matches!(function[value].op, Op::Runtime(Routine::Allocate | Routine::Append))
        };
        if !blocks.contains(each.header())
            && (each.is_innermost || !each.instructions(function).any(grows))
        {
            units.insert(each.header());
            blocks.extend(each.blocks.iter().copied());
        }
    }
    (units, blocks)
}

/// A block that leads to a loop's `fast` header past an anchor, whose side exit is to the `original`.
fn anchor(function: &mut Function, fast: Block, original: Block) -> Block {
    let [door, passed, failed] = [(); 3].map(|()| function.add_block());
    let types = Vec::from_iter(function[original].params.iter().map(|&param| function[param].ty));
    let params = Operands::from_iter(types.into_iter().map(|ty| function.add_param(door, ty)));
    let anchor = function.add_value(Op::Anchor, &[], Type::Bool, Position::NOWHERE);
    function[door].body.push(anchor);
    function[door].exit = Exit::Branch(anchor, [passed, failed]);
    function[passed].exit = Exit::Jump(fast, params.clone());
    function[failed].exit = Exit::Jump(original, params);
    (function[failed].cold, function[failed].fallback) = (true, true);
    door
}

/// Removes the anchors, but for those of the loops that are to be `kept`.
pub fn drop_anchors(function: &mut Function, kept: &[Loop]) {
    let flow = Flow::of(function);
    let mut needed = EntitySet::new();
    needed.extend(kept.iter().filter_map(|each| anchor_of(function, &flow, each)));
    for block in function.blocks.keys().filter(|&block| !needed.contains(block)) {
        if let Exit::Branch(condition, [passed, _]) = function[block].exit
            && function[condition].op == Op::Anchor
        {
            function[block].exit = Exit::jump(passed);
        }
    }
}
