//! Liveness analysis: which values are still needed at each point of a function.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::trees::Trees;
use crate::ir::flow::Flow;
use crate::ir::{Block, Function, Value};

pub struct Liveness<'a> {
    function: &'a Function,
    trees: &'a Trees<'a>,
    /// A block's own parameters are not among these.
    pub at_start: SecondaryMap<Block, Vec<Value>>,
}

impl<'a> Liveness<'a> {
    /// Walks back from the uses of one value at a time, and so visits only the blocks where it is live.
    pub fn of(function: &'a Function, flow: &Flow, trees: &'a Trees<'a>) -> Self {
        let mut users = SecondaryMap::<Value, Vec<Block>>::new();
        for &block in &flow.order {
            let mut note = |value: Value| users[value].push(block);
            trees.roots(block).for_each(|root| trees.leaves_below(root, &mut note));
            trees.leaves(function[block].exit.operands(), &mut note);
        }
        let (homes, mut at_start) = (function.homes(), SecondaryMap::<Block, Vec<Value>>::new());
        for (value, pending) in users.iter_mut() {
            while let Some(block) = pending.pop() {
                if homes[value] != Some(block) && at_start[block].last() != Some(&value) {
                    at_start[block].push(value);
                    pending.extend(&flow.predecessors[block]);
                }
            }
        }
        Self { function, trees, at_start }
    }

    /// Calls `visit` with each root of `block`, last first, and what is live just after it. Gives what is
    /// live before the first.
    pub fn walk_back(
        &self,
        block: Block,
        mut visit: impl FnMut(Value, &FxHashSet<Value>),
    ) -> FxHashSet<Value> {
        let exit = &self.function[block].exit;
        let mut live = FxHashSet::from_iter(
            exit.successors().iter().flat_map(|&next| &self.at_start[next]).copied(),
        );
        self.trees.leaves(exit.operands(), &mut |value| _ = live.insert(value));
        for root in self.trees.roots(block).rev() {
            visit(root, &live);
            self.trees.results(root).for_each(|result| _ = live.remove(&result));
            self.trees.leaves_below(root, &mut |value| _ = live.insert(value));
        }
        live
    }
}
