//! The worklist of IR functions to write: the program's own, and helpers that many places share.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::callable::Callable;
use super::storage::{Access, Owner};
use crate::frontend::rilolcode::library::Library;
use crate::frontend::rilolcode::tree::{self, Symbol};
use crate::ir;

/// A function of the IR. Each takes dynamic values and yields one.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Job {
    Function(tree::FunctionId),
    /// A library's function. A call gets a numbered copy of its own, so that its types mix with no other's.
    Library(Library, tree::FunctionId, Option<usize>),
    /// The default of the parameter with this index.
    Default(tree::FunctionId, usize),
    /// Makes an object, without running `__init__`.
    NewObject(tree::ClassId),
    /// `subject, arguments...`
    Call(Callee, Shape),
    /// `object`: its member of this name.
    ReadMember(Symbol),
    /// `object`: fails unless it has a method of this name.
    RequireMethod(Symbol),
    /// `list, latest, name, value`: `INTERPRET`, where the locals are in a list.
    InterpretListed(Owner, Access),
    /// `name, value`: `INTERPRET`, once the name has turned out not to be local.
    InterpretTopLevel(Access),
}

/// What a [`Job::Call`] calls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    /// The subject itself.
    Value,
    /// The subject's method of this name.
    Method(Symbol),
    /// A known callable with many parameters. The subject is unused.
    Named(Callable),
}

/// How a call passes its arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One value for each positional argument, and then for each keyword.
    Listed { positional: usize, keywords: Vec<Symbol> },
    /// One value for each `leading` positional argument, and then a list or a tuple of the rest.
    Spread { leading: usize },
    /// Two values: a list of the positional arguments, and a dictionary of the keywords.
    Gathered,
}

#[derive(Default)]
pub struct Jobs {
    pub functions: FxHashMap<Job, ir::FunctionId>,
    pub pending: VecDeque<(Job, ir::FunctionId)>,
    /// The calls of values, which wait until it is known which callables are used as values.
    pub postponed: Vec<(Job, ir::FunctionId)>,
    pub copy_counts: FxHashMap<(Library, tree::FunctionId), usize>,
    pub shape_counts: FxHashMap<Callee, usize>,
}
