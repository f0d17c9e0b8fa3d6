//! Block layout: decides which blocks fall through to which, and which go after the hot code.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{Block, Comparison, Exit, Function, Op, Value};

/// A loop of the fast code that has no other in it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct InnerLoop {
    pub header: Block,
    pub depth: u32,
}

#[derive(Default)]
pub struct Layout {
    /// The blocks that are marked cold, and those that only they lead to.
    pub slow_paths: EntitySet<Block>,
    /// The slow paths, the blocks that lead only to one or to an error, and those that are unlikely
    /// to run.
    pub cold: EntitySet<Block>,
    /// The fallback code, which goes after the fast code that leads to it.
    fallback: EntitySet<Block>,
    /// The branches' targets that do nothing but go round a loop again.
    back_edges: EntitySet<Block>,
    /// How many loops each block is in.
    depths: SecondaryMap<Block, u32>,
    /// For each block that is not cold, the inner loop that it is in.
    pub inner_loops: SecondaryMap<Block, Option<InnerLoop>>,
}

impl Layout {
    pub fn of(function: &Function, flow: &Flow, loops: &[Loop]) -> Self {
        let mut layout = Self::default();
        for the_loop in loops {
            the_loop.blocks.iter().for_each(|&block| layout.depths[block] += 1);
            let bare =
                the_loop.latches.iter().copied().filter(|&latch| function[latch].body.is_empty());
            layout.back_edges.extend(bare);
        }
        for &block in &flow.order[1..] {
            let data = &function[block];
            if data.fallback {
                layout.fallback.insert(block);
            }
            let is_slow = |&from: &Block| layout.slow_paths.contains(from);
            if data.cold || !data.fallback && flow.predecessors[block].iter().all(is_slow) {
                layout.slow_paths.insert(block);
            }
        }
        for &block in flow.order[1..].iter().rev() {
            let exit = &function[block].exit;
            let leads_to_cold = !matches!(exit, Exit::Return(_))
                && exit.successors().iter().all(|&next| layout.cold.contains(next));
            if layout.slow_paths.contains(block) || leads_to_cold {
                layout.cold.insert(block);
            }
        }
        layout.add_unlikely(function, flow);
        for the_loop in loops.iter().filter(|the_loop| the_loop.is_innermost) {
            let inner =
                InnerLoop { header: the_loop.header(), depth: layout.depths[the_loop.header()] };
            for &block in &the_loop.blocks {
                let is_hot = !layout.cold.contains(block) && !function[block].fallback;
                layout.inner_loops[block] = is_hot.then_some(inner);
            }
        }
        layout
    }

    /// Moves the rare cases out of each loop's way, and the code that is marked as unlikely.
    fn add_unlikely(&mut self, function: &Function, flow: &Flow) {
        let mut unlikely = EntitySet::new();
        for &block in &flow.order[1..] {
            let from = &flow.predecessors[block];
            let stays_level = |&from: &Block| self.depths[from] == self.depths[block];
            let is_unlikely = |&from: &Block| {
                unlikely.contains(from)
                    || self.is_rare_case(function, from, block)
                    || function[block].unlikely
            };
            if from.iter().all(|from| stays_level(from) && is_unlikely(from)) {
                unlikely.insert(block);
            }
        }
        self.cold.extend(unlikely.iter());
    }

    /// Whether a branch should fall through to its first target, which keeps a loop in one piece.
    pub fn prefers_first(
        &self,
        function: &Function,
        condition: Value,
        [first, second]: [Block; 2],
    ) -> bool {
        if self.fallback.contains(first) != self.fallback.contains(second) {
            return self.fallback.contains(second);
        }
        if self.cold.contains(first)
            || self.cold.contains(second)
            || self.back_edges.contains(first)
        {
            return false;
        }
        if self.back_edges.contains(second) {
            return true;
        }
        if self.depths[first] != self.depths[second] {
            return self.depths[first] > self.depths[second];
        }
        // Ball and Larus's opcode heuristic: a value seldom equals a constant other than 0.
        let is_seldom_true = constant_sought(function, condition).is_some_and(|bits| bits != 0);
        !is_seldom_true || only_jumps(function, second)
    }

    /// Static branch prediction, by two of Ball and Larus's heuristics: the way to a call is the rarer,
    /// and so is an `if` for one value of a counter. Beside a call, a wrong guess costs little anyway.
    fn is_rare_case(&self, function: &Function, from: Block, block: Block) -> bool {
        let Exit::Branch(condition, [if_true, if_false]) = function[from].exit else {
            return false;
        };
        let other = if block == if_true { if_false } else { if_true };
        if self.depths[from] == 0
            || self.depths[other] != self.depths[from]
            || self.cold.contains(other)
            || function[other].unlikely
        {
            return false;
        }
        if calls(function, block) != calls(function, other) {
            return calls(function, block);
        }
        if block != if_true || constant_sought(function, condition).is_none() {
            return false;
        }
        // Flags and remainders often equal a constant, but a counter seldom does.
        let (tested, _) = function.split_constant(function[condition].args[0]);
        function[tested].op == Op::Parameter && only_jumps(function, other)
    }
}

/// The constant that `condition` compares a value with, if it tests for equality.
fn constant_sought(function: &Function, condition: Value) -> Option<i64> {
    match (function[condition].op, &function[condition].args[..]) {
        (Op::Compare(Comparison::Equal), &[_, right]) => function.as_constant(right),
        _ => None,
    }
}

fn only_jumps(function: &Function, block: Block) -> bool {
    function[block].body.is_empty() && matches!(function[block].exit, Exit::Jump(..))
}

fn calls(function: &Function, block: Block) -> bool {
    let is_call = |&value: &Value| matches!(function[value].op, Op::Call(_) | Op::Runtime(_));
    function[block].body.iter().any(is_call)
}
