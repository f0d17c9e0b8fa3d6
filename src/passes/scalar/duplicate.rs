//! Copies blocks and loops, and afterwards repairs SSA form, since each value in them then has several
//! definitions.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::simplify_cfg;
use crate::ir::flow::{Dominators, Flow};
use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Exit, Function, Value};

/// The copies that have been made of each value. Until [`Self::repair`], it stands for them too.
#[derive(Default)]
pub struct Copies(SecondaryMap<Value, SmallVec<[Value; 1]>>);

/// Each block's copy.
pub type Copied = FxHashMap<Block, Block>;

/// Where a copy of a loop goes when it would go round again.
#[derive(Clone, Copy, PartialEq)]
pub enum Repeat {
    Copy,
    Original,
}

impl Copies {
    /// Copies `blocks`. The copies lead to each other where the originals do. Nothing else leads to
    /// them, but for the `jumps`, which now go to the first.
    pub fn add(&mut self, function: &mut Function, blocks: &[Block], jumps: &[Block]) -> Copied {
        let made = Copied::from_iter(blocks.iter().map(|&block| (block, function.add_block())));
        for &block in blocks {
            let mut data = function[block].clone();
            for value in data.params.iter_mut().chain(&mut data.body) {
                let copy = function.copy_value(*value);
                self.0[std::mem::replace(value, copy)].push(copy);
            }
            for target in data.exit.successors_mut() {
                *target = made.get(target).copied().unwrap_or(*target);
            }
            function[made[&block]] = data;
        }
        jumps.iter().for_each(|&from| function.redirect(from, made[&blocks[0]]));
        made
    }

    /// Copies a loop for the `jumps` to go to. If it goes on in the original, then with the loop's entries
    /// this peels it, and with its latches it unrolls it.
    pub fn add_loop(
        &mut self,
        function: &mut Function,
        the_loop: &Loop,
        jumps: &[Block],
        repeat: Repeat,
    ) -> Copied {
        let made = self.add(function, &the_loop.blocks, jumps);
        for latch in the_loop.latches.iter().filter(|_| repeat == Repeat::Original) {
            function.redirect(made[latch], the_loop.header());
        }
        made
    }

    /// Makes each use of a copied value a use of whichever definition ran last.
    pub fn repair(self, function: &mut Function) {
        simplify_cfg::split_edges(function, &Flow::of(function));
        let (flow, homes) = (Flow::of(function), function.homes());
        let mut users = SecondaryMap::<Value, Vec<Block>>::new();
        for &block in &flow.order {
            for operand in function.operands_in(block).filter(|&used| !self.0[used].is_empty()) {
                if users[operand].last() != Some(&block) {
                    users[operand].push(block);
                }
            }
        }
        let mut renames = SecondaryMap::<Block, Vec<(Value, Value)>>::new();
        let loops = loops::find(&flow, &Dominators::of(&flow));
        let loops = FxHashMap::from_iter(loops.into_iter().map(|it| (it.header(), it)));
        let mut search = Search { flow: &flow, loops, reaching: SecondaryMap::new() };
        let mut arguments = Vec::new();
        for (original, users) in users.iter().filter(|(_, users)| !users.is_empty()) {
            let mut defining = Vec::new();
            for &value in self.0[original].iter().chain([&original]) {
                homes[value].into_iter().for_each(|home| search.define(home, original, value));
                defining.extend(homes[value]);
            }
            search.resolve(function, original, &defining, users, &mut arguments);
            for &block in users {
                renames[block].push((original, search.at(block)));
            }
        }
        for (block, renames) in renames.iter() {
            // They were listed in the order of their originals.
            let rename = |operand: &mut Value| {
                if let Ok(index) = renames.binary_search_by_key(operand, |&(original, _)| original)
                {
                    *operand = renames[index].1;
                }
            };
            let data = &mut function.blocks[block];
            data.body
                .iter()
                .for_each(|&value| function.values[value].args.iter_mut().for_each(rename));
            data.exit.operands_mut().iter_mut().for_each(rename);
        }
        for (from, argument) in arguments {
            if let Exit::Jump(_, args) = &mut function[from].exit {
                args.push(argument);
            }
        }
        simplify_cfg::run(function);
    }
}

/// Walks back from the uses of one value at a time, and so visits only the blocks where it is live.
struct Search<'a> {
    flow: &'a Flow,
    /// By their headers.
    loops: FxHashMap<Block, Loop>,
    /// The original that a block was last visited for, and what stands for it there.
    reaching: SecondaryMap<Block, Option<(Value, Value)>>,
}

impl Search<'_> {
    fn define(&mut self, block: Block, original: Value, value: Value) {
        self.reaching[block] = Some((original, value));
    }

    fn at(&self, block: Block) -> Value {
        self.reaching[block].expect("the block has been visited").1
    }

    /// Adds a parameter wherever different definitions may meet, and lists what each jump must pass for it.
    fn resolve(
        &mut self,
        function: &mut Function,
        original: Value,
        defining: &[Block],
        users: &[Block],
        arguments: &mut Vec<(Block, Value)>,
    ) {
        let (mut live, mut pending) = (Vec::new(), users.to_vec());
        while let Some(block) = pending.pop() {
            if self.reaching[block].is_none_or(|(visited, _)| visited != original) {
                self.define(block, original, original);
                live.push(block);
                pending.extend(&self.flow.predecessors[block]);
            }
        }
        self.flow.sort(&mut live);
        let mut merges = Vec::new();
        for &block in &live {
            // A loop without a definition passes round what it was given.
            let ways_in = match self.loops.get(&block) {
                Some(it) if !defining.iter().any(|&home| it.contains(home)) => &it.entries[..],
                _ => &self.flow.predecessors[block],
            };
            let is_reentered = ways_in.iter().any(|&from| !self.flow.comes_before(from, block));
            let mut passed = ways_in.iter().map(|&from| self.at(from));
            let mut value = passed.next().expect("a definition comes before it");
            if is_reentered || passed.any(|other| other != value) {
                value = function.add_param(block, function[original].ty);
                merges.push(block);
            }
            self.define(block, original, value);
        }
        let jumps = merges.into_iter().flat_map(|block| &self.flow.predecessors[block]);
        arguments.extend(jumps.map(|&from| (from, self.at(from))));
    }
}
