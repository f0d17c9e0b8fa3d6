//! Where variables are kept.

use rustc_hash::FxHashMap;

use crate::frontend::rilolcode::tree::{self, FunctionId, VariableId};
use crate::ir::{Global, Sizes, Value, Variable};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Storage {
    Value(VariableId),
    /// Whether a constant has had its one assignment.
    IsAssigned(VariableId),
}

#[derive(Clone, Copy)]
pub enum Slot {
    Local(Variable),
    Global(Global),
    /// A list, and an index into it.
    Listed(Value, Value),
}

/// What an `INTERPRET` does with the name that it finds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    Write,
    Define,
}

/// A function, or the top level.
pub type Owner = Option<FunctionId>;

/// The list that holds one call's locals.
#[derive(Clone, Copy)]
pub struct LocalList {
    pub owner: Owner,
    pub list: Value,
}

/// The locals, in order, of each owner that is to keep them in a list.
pub fn listed_locals(tree: &tree::Program, sizes: Sizes) -> FxHashMap<Owner, Vec<VariableId>> {
    let mut locals = FxHashMap::<Owner, Vec<VariableId>>::default();
    for (id, variable) in &tree.variables {
        if !variable.global && tree.interpret_counts.get(&variable.owner) > Some(&sizes.many) {
            locals.entry(variable.owner).or_default().push(id);
        }
    }
    locals.retain(|_, locals| locals.len() > sizes.many);
    locals
}
