//! The things that can be called.

use rustc_hash::FxHashMap;

use crate::frontend::rilolcode::library::Library;
use crate::frontend::rilolcode::tree;
use crate::ir::{ClassId, Routine};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callable {
    /// A function, or a method, which needs a receiver.
    Function(tree::FunctionId),
    Class(tree::ClassId),
    Library(Library, tree::FunctionId),
    /// This needs a receiver too.
    Builtin(BuiltinMethod),
}

/// The callables that are used as values, each with the class of the objects that stand for it.
#[derive(Default)]
pub struct CallableValues {
    pub in_order: Vec<(Callable, ClassId)>,
    pub classes: FxHashMap<Callable, ClassId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BuiltinMethod {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub routine: Routine,
    /// Fails unless the receiver has this method.
    pub check: Routine,
}

pub const BUILTIN_METHODS: [BuiltinMethod; 4] = [
    BuiltinMethod {
        name: "APPEND",
        parameters: &["x"],
        routine: Routine::Append,
        check: Routine::RequireList,
    },
    BuiltinMethod {
        name: "POP",
        parameters: &[],
        routine: Routine::Pop,
        check: Routine::RequireList,
    },
    BuiltinMethod {
        name: "REMOVE",
        parameters: &["key"],
        routine: Routine::Remove,
        check: Routine::RequireDictionary,
    },
    BuiltinMethod {
        name: "CONTAINS",
        parameters: &["x"],
        routine: Routine::Contains,
        check: Routine::RequireSearchable,
    },
];
