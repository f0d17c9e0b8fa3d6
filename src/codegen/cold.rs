//! Finds the blocks that seldom run, so that they can be kept out of the way.

use cranelift_entity::EntitySet;

use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function};

pub struct Cold {
    /// Reached only through a block that is marked cold.
    pub detours: EntitySet<Block>,
    /// Those, and the blocks that lead only to them or to the program's end.
    pub all: EntitySet<Block>,
}

impl Cold {
    pub fn of(function: &Function, flow: &Flow) -> Self {
        let (mut detours, mut all) = (EntitySet::new(), EntitySet::new());
        for &block in &flow.order[1..] {
            if function[block].cold
                || flow.predecessors[block].iter().all(|&from| detours.contains(from))
            {
                detours.insert(block);
            }
        }
        for &block in flow.order[1..].iter().rev() {
            let exit = &function[block].exit;
            let leads_to_cold = !matches!(exit, Exit::Return(_))
                && exit.successors().iter().all(|&next| all.contains(next));
            if detours.contains(block) || leads_to_cold {
                all.insert(block);
            }
        }
        Self { detours, all }
    }
}
