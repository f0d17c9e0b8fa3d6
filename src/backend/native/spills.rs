//! Keeps values on the stack where very many are alive at once. The register allocator would put them
//! there too, but its time grows with their number times their lifetimes.
//!
//! This is linear scan: a value lives from its definition to its last use in the order of the blocks, and
//! of too many, the one that is needed last is spilled.

use std::collections::BTreeSet;

use cranelift_codegen::ir::{
    self as clif, InstBuilder, MemFlagsData, StackSlotData, StackSlotKind,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::function::Translator;
use super::symbols::machine_type;
use crate::ir::flow::Flow;
use crate::ir::{Function, Type, Value};

const MOST_ALIVE: usize = 64;

/// The values to spill, with their slots once they are defined.
pub type Spills = FxHashMap<Value, Option<clif::StackSlot>>;

pub fn choose(function: &Function, flow: &Flow) -> Spills {
    let mut last_uses = SecondaryMap::<Value, usize>::new();
    let steps = || {
        flow.order.iter().flat_map(|&block| {
            let data = &function[block];
            let defined =
                data.params.iter().chain(&data.body).map(|&it| (Some(it), &function[it].args[..]));
            defined.chain([(None, data.exit.operands())])
        })
    };
    for (step, (_, operands)) in steps().enumerate() {
        operands.iter().for_each(|&operand| last_uses[operand] = step);
    }
    let (mut alive, mut spills) = (BTreeSet::new(), Spills::default());
    for (step, (defined, _)) in steps().enumerate() {
        let is_whole =
            |&value: &Value| matches!(function[value].ty, Type::Word | Type::Byte | Type::Float);
        alive.extend(defined.filter(is_whole).map(|value| (last_uses[value], value)));
        while alive.first().is_some_and(|&(last_use, _)| last_use <= step) {
            alive.pop_first();
        }
        if alive.len() > MOST_ALIVE {
            spills.extend(alive.pop_last().map(|(_, value)| (value, None)));
        }
    }
    spills
}

impl Translator<'_, '_> {
    /// Stores `value`, which has just been defined, if it is to be spilled.
    pub(super) fn spill(&mut self, value: Value) {
        let (Some(slot), Some(defined)) = (self.spills.get_mut(&value), self.values[value]) else {
            return;
        };
        let builder = &mut self.out.builder;
        let new =
            builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 8, 3));
        let address = builder.ins().stack_addr(clif::types::I64, *slot.insert(new), 0);
        builder.ins().store(MemFlagsData::trusted(), defined, address, 0);
    }

    pub(super) fn reload(&mut self, value: Value) -> Option<clif::Value> {
        let (slot, ty) = ((*self.spills.get(&value)?)?, machine_type(self.function[value].ty)?);
        let address = self.out.builder.ins().stack_addr(clif::types::I64, slot, 0);
        Some(self.out.builder.ins().load(ty, MemFlagsData::trusted(), address, 0))
    }
}
