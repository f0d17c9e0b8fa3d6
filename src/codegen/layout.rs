//! Decides which blocks belong together, and which should be kept out of the way.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Block, Exit, Function, loops};

pub struct Layout {
    /// Reached only through a block that is marked cold.
    pub detours: EntitySet<Block>,
    /// Those, and the blocks that lead only to them or to an error.
    pub cold: EntitySet<Block>,
    /// How many loops each block is in.
    depths: SecondaryMap<Block, u32>,
}

impl Layout {
    pub fn of(function: &Function, flow: &Flow, dominators: &Dominators) -> Self {
        let (mut detours, mut cold, mut depths) =
            (EntitySet::new(), EntitySet::new(), SecondaryMap::new());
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
                && exit.successors().iter().all(|&next| cold.contains(next));
            if detours.contains(block) || leads_to_cold {
                cold.insert(block);
            }
        }
        loops::find(flow, dominators)
            .iter()
            .flat_map(|each| &each.blocks)
            .for_each(|&block| depths[block] += 1);
        Self { detours, cold, depths }
    }

    /// Whether a branch should fall through to its first target, which keeps a loop in one piece.
    pub fn prefers_first(&self, [first, second]: [Block; 2]) -> bool {
        !self.cold.contains(first)
            && !self.cold.contains(second)
            && self.depths[first] >= self.depths[second]
    }
}
