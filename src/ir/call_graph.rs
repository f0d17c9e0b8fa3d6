//! Which functions call which.

#[cfg(feature = "wasm")]
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::flow::postorder;
use crate::ir::{FunctionId, Program};

/// The functions that the program can reach, each after those it calls, except around a cycle.
pub fn callees_first(program: &Program) -> Vec<FunctionId> {
    postorder(Program::ENTRY, program.functions.len(), |id| program.functions[id].callees())
}

/// The functions that can have more than `most` calls both above them on the stack and below them. That
/// includes all that are on a cycle.
#[cfg(feature = "wasm")]
pub fn in_long_chains(program: &Program, most: u32) -> EntitySet<FunctionId> {
    let order = callees_first(program);
    // A callee that has no height yet is on a cycle.
    let mut heights = SecondaryMap::<FunctionId, u32>::with_default(u32::MAX);
    for &id in &order {
        let below = program.functions[id].callees().map(|it| heights[it].saturating_add(1));
        heights[id] = below.max().unwrap_or(0);
    }
    let (mut depths, mut seen) = (SecondaryMap::<FunctionId, u32>::new(), EntitySet::new());
    for &id in &order {
        seen.insert(id);
        for callee in program.functions[id].callees().filter(|&it| it == id || !seen.contains(it)) {
            depths[callee] = u32::MAX;
        }
    }
    for &id in order.iter().rev() {
        for callee in program.functions[id].callees() {
            depths[callee] = depths[callee].max(depths[id].saturating_add(1));
        }
    }
    let mut found = EntitySet::new();
    found.extend(order.into_iter().filter(|&id| heights[id].min(depths[id]) > most));
    found
}
