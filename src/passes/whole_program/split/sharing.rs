//! Finds what the pieces of a function have to hand to each other.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use crate::ir::flow::Flow;
use crate::ir::{Block, Function, Op, Type, Value, Variable};

/// Something that a piece can hand to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shared {
    Variable(Variable),
    Value(Value),
    Result,
}

impl Shared {
    pub fn ty(self, whole: &Function) -> Type {
        match self {
            Self::Variable(variable) => whole.variables[variable],
            Self::Value(value) => whole[value].ty,
            Self::Result => whole.first_result(),
        }
    }
}

pub struct Sharing {
    /// What some piece may read before it has written it.
    pub shared: BTreeSet<Shared>,
    /// The values that are used outside the block that defines them.
    pub non_local: EntitySet<Value>,
}

impl Sharing {
    pub fn of(
        whole: &Function,
        flow: &Flow,
        pieces: &[Vec<Block>],
        is_entrance: impl Fn(Block) -> bool,
    ) -> Self {
        let mut shared = BTreeSet::from_iter(whole.params().iter().copied().map(Shared::Value));
        shared.extend(whole.results.first().map(|_| Shared::Result));
        let mut non_local = EntitySet::new();
        let homes = whole.homes();
        for blocks in pieces {
            let mut accesses = Accesses::default();
            for &block in blocks {
                accesses.add_variables(whole, block);
                for operand in whole.operands_in(block) {
                    if let Some(home) = homes[operand].filter(|&home| home != block) {
                        non_local.insert(operand);
                        accesses.writes.insert((Shared::Value(operand), home));
                        accesses.reads.entry(Shared::Value(operand)).or_default().push(block);
                    }
                }
            }
            for &item in accesses.reads.keys() {
                if !shared.contains(&item) && accesses.is_live_in(item, flow, &is_entrance) {
                    shared.insert(item);
                }
            }
        }
        Self { shared, non_local }
    }
}

/// The reads and writes of one piece.
#[derive(Default)]
struct Accesses {
    /// The blocks that read each item before they write it.
    reads: BTreeMap<Shared, Vec<Block>>,
    writes: FxHashSet<(Shared, Block)>,
}

impl Accesses {
    fn add_variables(&mut self, whole: &Function, block: Block) {
        for &value in &whole[block].body {
            match whole[value].op {
                Op::Set(variable) => _ = self.writes.insert((Shared::Variable(variable), block)),
                Op::Get(variable)
                    if !self.writes.contains(&(Shared::Variable(variable), block)) =>
                {
                    self.reads.entry(Shared::Variable(variable)).or_default().push(block);
                }
                _ => {}
            }
        }
    }

    /// Whether `item` is live at an entrance: some path leads from there to a read without a write.
    fn is_live_in(&self, item: Shared, flow: &Flow, is_entrance: impl Fn(Block) -> bool) -> bool {
        let mut pending = self.reads[&item].clone();
        let mut seen = FxHashSet::default();
        while let Some(block) = pending.pop() {
            if is_entrance(block) {
                return true;
            }
            let does_not_write = |&&from: &&Block| !self.writes.contains(&(item, from));
            let earlier = flow.predecessors[block].iter().filter(does_not_write);
            pending.extend(earlier.filter(|&&from| seen.insert(from)));
        }
        false
    }
}
