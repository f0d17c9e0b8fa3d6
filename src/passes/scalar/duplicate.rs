//! Copies blocks, and afterwards repairs SSA form, since each value in them then has two definitions.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::simplify_cfg;
use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function, Value};

/// The copies that have been made. Until [`Self::repair`], a value may stand for its copy.
#[derive(Default)]
pub struct Copies {
    blocks: SecondaryMap<Block, Option<Block>>,
    values: SecondaryMap<Value, Option<Value>>,
}

impl Copies {
    /// Copies `blocks`, none of which has been copied yet. The copies lead to each other where the
    /// originals do, and nothing else leads to them.
    pub fn add(&mut self, function: &mut Function, blocks: &[Block]) {
        let made = FxHashMap::from_iter(blocks.iter().map(|&block| (block, function.add_block())));
        for &block in blocks {
            let mut data = function[block].clone();
            for value in data.params.iter_mut().chain(&mut data.body) {
                let copy = function.copy_value(*value);
                self.values[std::mem::replace(value, copy)] = Some(copy);
            }
            for target in data.exit.successors_mut() {
                *target = made.get(target).copied().unwrap_or(*target);
            }
            function[made[&block]] = data;
            self.blocks[block] = Some(made[&block]);
        }
    }

    pub fn of(&self, block: Block) -> Option<Block> {
        self.blocks[block]
    }

    /// Makes each use of a copied value a use of whichever definition ran last.
    pub fn repair(self, function: &mut Function) {
        simplify_cfg::split_edges(function, &Flow::of(function));
        let (flow, homes) = (Flow::of(function), function.homes());
        let mut users = SecondaryMap::<Value, Vec<Block>>::new();
        for &block in &flow.order {
            for operand in function.operands_in(block).filter(|&used| self.values[used].is_some()) {
                if users[operand].last() != Some(&block) {
                    users[operand].push(block);
                }
            }
        }
        let mut renames = SecondaryMap::<Block, Vec<(Value, Value)>>::new();
        let mut search = Search { flow: &flow, reaching: SecondaryMap::new() };
        let mut arguments = Vec::new();
        for (original, users) in users.iter().filter(|(_, users)| !users.is_empty()) {
            let definitions = [Some(original), self.values[original]]
                .map(|value| value.and_then(|value| Some((homes[value]?, value))));
            definitions
                .into_iter()
                .flatten()
                .for_each(|(home, value)| search.define(home, original, value));
            search.resolve(function, original, users, &mut arguments);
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

    /// Adds a parameter wherever paths meet, and lists what each jump must pass for it.
    fn resolve(
        &mut self,
        function: &mut Function,
        original: Value,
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
        for &block in &live {
            let value = match self.flow.only_predecessor(block) {
                Some(from) => self.at(from),
                None => function.add_param(block, function[original].ty),
            };
            self.define(block, original, value);
        }
        for from in
            live.iter().map(|&block| &self.flow.predecessors[block]).filter(|from| from.len() > 1)
        {
            arguments.extend(from.iter().map(|&from| (from, self.at(from))));
        }
    }
}
