//! Lowers a RiLOLCODE program to the IR.
//!
//! The whole program is known, so no call is indirect: a method call or the call of a value tests
//! which class or function it has, and calls that directly. Inference then removes most tests.
//!
//! A function is lowered as soon as a top-level statement can reach it. The top-level variables
//! that are defined by then are sure to be defined whenever it runs, and need no check.

mod arguments;
mod binding;
mod callables;
mod casts;
mod conditions;
mod expressions;
mod interpret;
mod jobs;
mod loops;
mod members;
mod objects;
mod statements;
mod variables;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::listing;
use super::tree::{self, StatementKind, Symbol, VariableId};
use crate::abi::tag;
use crate::frontend::{Lowering, Tree};
use crate::ir::{self, Block, Builder, Emit, Type, Value};
use crate::source::Sources;
use callables::CallableValues;
use interpret::{LocalList, Owner};
use jobs::{Job, Jobs};
use members::Owners;
use variables::{Slot, Storage};

impl Tree for tree::Program {
    fn listing(&self, sources: &Sources) -> String {
        listing(self, sources)
    }

    fn lower(&self, lowering: Lowering) -> ir::Program {
        let mut lowerer = Lowerer::new(self, lowering);
        lowerer.make_local_list(None);
        for statement in &self.body {
            lowerer.statement(statement);
            lowerer.do_pending_jobs();
            if let StatementKind::Define { variable, .. } = statement.kind {
                lowerer.defined.insert(variable);
            }
        }
        if lowerer.lowering.leaves_marks() {
            // A drawing shows these too, though nothing calls them.
            for function in self.functions.keys() {
                lowerer.demand(Job::Function(function));
            }
            lowerer.do_pending_jobs();
        }
        lowerer.do_postponed_jobs();
        lowerer.lowering.finish(lowerer.code)
    }
}

/// What belongs to the function that is being lowered.
#[derive(Default)]
struct Frame {
    is_top_level: bool,
    locals: FxHashMap<Storage, Slot>,
    /// If there is one, it holds the locals instead.
    list: Option<LocalList>,
    /// Where `BREAK` and `CONTINUE` go, innermost last.
    breaks: Vec<Block>,
    continues: Vec<Block>,
}

struct Lowerer<'a> {
    tree: &'a tree::Program,
    lowering: Lowering<'a>,
    code: Builder,
    frame: Frame,
    jobs: Jobs,
    globals: FxHashMap<Storage, Slot>,
    /// The top-level variables whose definitions have run before the present top-level statement.
    defined: FxHashSet<VariableId>,
    /// The locals, in order, of each function that keeps them in a list.
    listed_locals: FxHashMap<Owner, Vec<VariableId>>,
    owners: FxHashMap<Symbol, Owners>,
    callable_values: CallableValues,
}

impl<'a> Lowerer<'a> {
    fn new(tree: &'a tree::Program, mut lowering: Lowering<'a>) -> Self {
        objects::declare_classes(tree, lowering.tables());
        Self {
            tree,
            code: lowering.entry(),
            frame: Frame { is_top_level: true, ..Frame::default() },
            jobs: Jobs::default(),
            globals: FxHashMap::default(),
            defined: FxHashSet::default(),
            listed_locals: interpret::listed_locals(tree, lowering.tables().sizes),
            owners: members::owners(tree),
            callable_values: CallableValues::default(),
            lowering,
        }
    }

    /// Whether so many things are too many for each use to go through.
    fn is_many(&self, count: usize) -> bool {
        count > self.lowering.program.tables.sizes.many
    }

    fn name(&self, symbol: Symbol) -> &'a str {
        &self.tree.symbols[symbol]
    }

    fn name_text(&mut self, symbol: Symbol) -> Value {
        self.text(self.name(symbol))
    }

    fn text(&mut self, text: &str) -> Value {
        self.lowering.text(&mut self.code, text)
    }

    fn nil(&mut self) -> Value {
        self.code.tagged(tag::NIL)
    }

    fn small(&mut self, integer: i64) -> Value {
        self.code.tagged(tag::small(integer))
    }

    /// Lowers the arms of a choice, each of which ends with a jump to the block that it is given.
    fn choice(&mut self, arms: impl FnOnce(&mut Self, Block)) -> Value {
        let done = self.code.block();
        arms(self, done);
        self.code.enter(done);
        self.code.param(done, Type::Dyn)
    }

    /// One arm of a choice, for when `condition` holds. Otherwise, the code goes on.
    fn arm(&mut self, condition: Value, done: Block, value: impl FnOnce(&mut Self) -> Value) {
        let next = self.code.block();
        self.code.require(condition, next);
        let value = value(self);
        self.code.jump(done, &[value]);
        self.code.enter(next);
    }

    /// A run-time error. What it gives is never used.
    fn fail(&mut self, message: &str) -> Value {
        self.lowering.fail(&mut self.code, message);
        self.nil()
    }

    fn fail_about(&mut self, template: &str, culprit: Value) -> Value {
        self.lowering.fail_about(&mut self.code, template, culprit);
        self.nil()
    }

    fn fail_if(&mut self, condition: Value, message: &str) {
        self.lowering.fail_if(&mut self.code, condition, message);
    }
}

/// The program's own classes come first in the IR, in the same order.
fn class_in_ir(class: tree::ClassId) -> ir::ClassId {
    ir::ClassId::new(class.index())
}
