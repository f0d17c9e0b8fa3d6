//! Finding loops.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::flow::{Dominators, Flow};
use super::{Block, Function, Homes, Role, Value};

/// Loops of more blocks are not worth transforming, and listing them all would take quadratic time.
const MOST_BLOCKS: usize = 400;

/// A loop that can be entered only through its header.
pub struct Loop {
    /// In reverse postorder, so the header is first.
    pub blocks: Vec<Block>,
    /// The blocks that jump back to the header.
    pub latches: Vec<Block>,
    /// The blocks outside that jump to the header.
    pub entries: Vec<Block>,
    /// Whether there is no other loop in it.
    pub is_innermost: bool,
    members: FxHashSet<Block>,
}

impl Loop {
    pub fn header(&self) -> Block {
        self.blocks[0]
    }

    pub fn contains(&self, block: Block) -> bool {
        self.members.contains(&block)
    }

    /// Whether `value` is defined outside the loop.
    pub fn is_invariant(&self, value: Value, homes: &Homes) -> bool {
        homes[value].is_none_or(|home| !self.contains(home))
    }

    pub fn instructions<'a>(&'a self, function: &'a Function) -> impl Iterator<Item = Value> + 'a {
        self.blocks.iter().flat_map(|&block| &function[block].body).copied()
    }

    /// Each edge that leaves the loop.
    pub fn exits<'a>(
        &'a self,
        function: &'a Function,
    ) -> impl Iterator<Item = (Block, Block)> + 'a {
        let edges =
            |&from: &'a Block| function[from].exit.successors().iter().map(move |&to| (from, to));
        self.blocks.iter().flat_map(edges).filter(|&(_, to)| !self.contains(to))
    }

    /// The part of it that runs while every guard passes.
    pub fn without_fallback(mut self, function: &Function) -> Self {
        let is_fast = |block: &Block| !function[*block].fallback;
        self.blocks.retain(is_fast);
        self.latches.retain(is_fast);
        self.members.retain(is_fast);
        self
    }

    fn headed_by(header: Block, flow: &Flow, dominators: &Dominators) -> Option<Self> {
        let (latches, entries): (Vec<_>, Vec<_>) =
            flow.predecessors[header].iter().partition(|&&from| dominators.dominates(header, from));
        if latches.is_empty() {
            return None;
        }
        let mut members = FxHashSet::from_iter([header]);
        let (mut blocks, mut pending) = (vec![header], latches.clone());
        while let Some(block) = pending.pop() {
            if members.insert(block) {
                blocks.push(block);
                pending.extend(&flow.predecessors[block]);
            }
            if blocks.len() > MOST_BLOCKS {
                return None;
            }
        }
        flow.sort(&mut blocks);
        let is_header = |&block: &Block| {
            flow.predecessors[block].iter().any(|&from| dominators.dominates(block, from))
        };
        let is_innermost = !blocks[1..].iter().any(is_header);
        Some(Self { blocks, latches, entries, is_innermost, members })
    }
}

/// The loops of modest size, each before those around it.
pub fn find(flow: &Flow, dominators: &Dominators) -> Vec<Loop> {
    let merges = flow.order.iter().rev().filter(|&&block| flow.predecessors[block].len() > 1);
    merges.filter_map(|&header| Loop::headed_by(header, flow, dominators)).collect()
}

/// A quick test, since every cycle has an edge to a block whose number is no higher.
pub fn may_exist(function: &Function) -> bool {
    function.blocks.iter().any(|(block, data)| data.exit.successors().iter().any(|&to| to <= block))
}

/// The loops of a function, apart from those in its fallback code.
pub fn of(function: &Function) -> Vec<Loop> {
    if !may_exist(function) {
        return Vec::new();
    }
    let flow = Flow::of(function);
    let mut loops = find(&flow, &Dominators::of(&flow));
    loops.retain(|the_loop| !function[the_loop.header()].fallback);
    loops
}

/// The blocks that may run many times, and so are worth making fast.
pub fn repeating_blocks(function: &Function, flow: &Flow) -> EntitySet<Block> {
    let (blocks, mut repeating) = (flow.order.iter().copied(), EntitySet::new());
    match function.role {
        Role::Entry | Role::Piece { repeats: false } => {
            let cycles = cycles(flow);
            repeating.extend(blocks.filter(|&block| cycles[block].is_some()));
        }
        Role::Ordinary | Role::Glue | Role::Piece { repeats: true } => repeating.extend(blocks),
    }
    repeating
}

/// For each block on a cycle, the first block of its strongly connected component. This is Kosaraju's
/// algorithm.
pub fn cycles(flow: &Flow) -> SecondaryMap<Block, Option<Block>> {
    let (mut assigned, mut roots) = (EntitySet::new(), SecondaryMap::new());
    for &root in &flow.order {
        if !assigned.insert(root) {
            continue;
        }
        let mut pending = vec![root];
        while let Some(block) = pending.pop() {
            for &from in &flow.predecessors[block] {
                if assigned.insert(from) {
                    pending.push(from);
                } else if from != root {
                    continue;
                }
                roots[from] = Some(root);
            }
        }
    }
    roots
}
