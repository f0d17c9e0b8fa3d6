//! Lowers a RiLOLCODE program to the IR.
//!
//! The whole program is known, so no call is indirect: a method call or the call of a value tests
//! which class or function it has, and calls that directly. Inference then removes most tests.
//!
//! A function is lowered as soon as a top-level statement can reach it. The top-level variables
//! that are defined by then are sure to be defined whenever it runs, and need no check.
//!
//! There are three layers, and each uses only those before it:
//!
//! 1. [`state`] is the data that lowering keeps.
//! 2. [`operations`] writes the IR for one operation, whose operands are already IR values.
//! 3. [`walk`] goes through the syntax tree, and decides the order of evaluation.

mod operations;
mod state;
mod walk;

use super::listing::listing;
use super::tree::{self, StatementKind};
use crate::frontend::{Lowering, Tree};
use crate::ir;
use crate::source::Sources;
use state::{Job, Lowerer};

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
        if lowerer.lowering.shows_all_code() {
            for function in self.functions.keys() {
                lowerer.demand(Job::Function(function));
            }
            for class in self.classes.keys() {
                lowerer.demand(Job::NewObject(class));
            }
            lowerer.do_pending_jobs();
        }
        lowerer.do_postponed_jobs();
        lowerer.lowering.finish(lowerer.code)
    }
}
