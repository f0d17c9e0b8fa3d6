//! The data that lowering keeps. Nothing here writes instructions.

mod callable;
mod classes;
mod storage;
mod worklist;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::frontend::Lowering;
use crate::frontend::rilolcode::library::Library;
use crate::frontend::rilolcode::tree::{self, Binding, LibraryItem, Symbol, VariableId};
use crate::ir::{Block, Builder, NameId};
pub use callable::{BUILTIN_METHODS, Callable, CallableValues};
pub use classes::{MemberDefinitions, class_in_ir, member_in_ir, receiver_member};
pub use storage::{Access, LocalList, Owner, Slot, Storage};
pub use worklist::{Callee, Job, Jobs, Shape};

/// What belongs to the function that is being lowered.
#[derive(Default)]
pub struct Frame {
    pub is_top_level: bool,
    /// The library that it is in, whose tree is then the lowerer's.
    pub library: Option<Library>,
    pub locals: FxHashMap<Storage, Slot>,
    /// If there is one, it holds the locals instead.
    pub list: Option<LocalList>,
    /// Where `BREAK` and `CONTINUE` go, innermost last.
    pub breaks: Vec<Block>,
    pub continues: Vec<Block>,
}

pub struct Lowerer<'a> {
    pub tree: &'a tree::Program,
    pub lowering: Lowering<'a>,
    pub code: Builder,
    pub frame: Frame,
    pub jobs: Jobs,
    pub globals: FxHashMap<Storage, Slot>,
    /// The variables that a debugger has been told of.
    pub shown: FxHashMap<VariableId, NameId>,
    /// The top-level variables whose definitions have run before the present top-level statement.
    pub defined: FxHashSet<VariableId>,
    /// The locals, in order, of each function that keeps them in a list.
    pub listed_locals: FxHashMap<Owner, Vec<VariableId>>,
    members: FxHashMap<Symbol, MemberDefinitions>,
    pub callable_values: CallableValues,
}

impl<'a> Lowerer<'a> {
    pub fn new(tree: &'a tree::Program, mut lowering: Lowering<'a>) -> Self {
        classes::declare_classes(tree, lowering.tables());
        if lowering.shows_variables() {
            lowering.tables().attribute_names = classes::attribute_names(tree);
        }
        Self {
            tree,
            code: lowering.entry(),
            frame: Frame { is_top_level: true, ..Frame::default() },
            jobs: Jobs::default(),
            globals: FxHashMap::default(),
            shown: FxHashMap::default(),
            defined: FxHashSet::default(),
            listed_locals: storage::listed_locals(tree, lowering.tables().sizes),
            members: classes::member_definitions(tree),
            callable_values: CallableValues::default(),
            lowering,
        }
    }

    /// Whether `count` cases are too many to test inline at each use, and need a shared helper.
    pub fn is_many(&self, count: usize) -> bool {
        count > self.lowering.program.tables.sizes.many
    }

    /// What a call of a name with this `binding` calls, unless that shows only at run time.
    pub fn callable(&self, binding: Binding) -> Option<Callable> {
        match (binding, self.frame.library) {
            (Binding::Function(id), Some(library))
            | (Binding::Library(LibraryItem::Function(library, id)), _) => {
                Some(Callable::Library(library, id))
            }
            (Binding::Function(id), None) => Some(Callable::Function(id)),
            (Binding::Class(id), _) => Some(Callable::Class(id)),
            (Binding::Variable(_) | Binding::Library(_), _) => None,
        }
    }

    /// How the program's classes define a member. A library's code means only the built-in ones.
    pub fn definitions_of(&self, member: Symbol) -> Option<&MemberDefinitions> {
        self.members.get(&member).filter(|_| self.frame.library.is_none())
    }

    pub fn name(&self, symbol: Symbol) -> &'a str {
        &self.tree.symbols[symbol]
    }
}
