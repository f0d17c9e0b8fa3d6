//! The passes that make [guards](crate::ir::Guard), move them, and at last make them plain branches.

pub mod hoist;
pub mod predicate;
pub mod sink;
pub mod speculate;
pub mod superblock;
pub mod trust;
pub mod widen;

use rustc_hash::FxHashMap;

use crate::ir::{Exit, Function, Op, Type};

/// Once no load will move again, an access needs neither its proof nor its length.
pub fn release_proofs(function: &mut Function) {
    let (unused, mut bare) = (function.constant(Type::Word, 0), FxHashMap::default());
    for (value, instruction) in &mut function.values {
        match &mut instruction.op {
            Op::Load(access) | Op::Store(access) => {
                access.is_refined = false;
                if access.is_indexed() {
                    instruction.args[2] = unused;
                }
            }
            Op::Refine(_) => _ = bare.insert(value, instruction.args[0]),
            _ => {}
        }
    }
    function.replace_uses(&bare);
}

pub fn to_branches(function: &mut Function) {
    for block in function.blocks.values_mut() {
        if let Exit::Guard(condition, targets, _) = block.exit {
            block.exit = Exit::Branch(condition, targets);
        }
    }
    function.compact();
}
