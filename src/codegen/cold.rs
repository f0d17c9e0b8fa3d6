//! Finds the blocks that seldom run, so that they can be kept out of the way.

use cranelift_entity::EntitySet;

use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function};

pub struct Cold {
    /// Reached only through a block that is marked cold.
    pub detours: EntitySet<Block>,
    /// Sure to end the program without going round a loop.
    pub dead_ends: EntitySet<Block>,
    /// All of those, and the blocks that lead only to them.
    pub all: EntitySet<Block>,
}

impl Cold {
    pub fn of(function: &Function, flow: &Flow) -> Self {
        let (mut detours, mut dead_ends, mut all) =
            (EntitySet::new(), EntitySet::new(), EntitySet::new());
        for &block in &flow.order[1..] {
            if function[block].cold
                || flow.predecessors[block].iter().all(|&from| detours.contains(from))
            {
                detours.insert(block);
            }
        }
        for &block in flow.order[1..].iter().rev() {
            let exit = &function[block].exit;
            let leads_only_to = |set: &EntitySet<Block>| {
                !matches!(exit, Exit::Return(_))
                    && exit.successors().iter().all(|&next| set.contains(next))
            };
            if leads_only_to(&dead_ends) {
                dead_ends.insert(block);
            }
            if detours.contains(block) || leads_only_to(&all) {
                all.insert(block);
            }
        }
        Self { detours, dead_ends, all }
    }
}
