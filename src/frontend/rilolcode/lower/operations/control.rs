//! Writes the IR for chains of tests that yield a value, and for run-time errors.

use crate::frontend::rilolcode::lower::state::Lowerer;
use crate::ir::{Block, Type, Value};

impl Lowerer<'_> {
    /// Lowers a chain of tests that yields a value. Each arm jumps to the join block with its result.
    pub fn choice(&mut self, arms: impl FnOnce(&mut Self, Block)) -> Value {
        let done = self.code.block();
        arms(self, done);
        self.code.enter(done);
        self.code.param(done, Type::Dyn)
    }

    /// One arm of a choice, for when `condition` holds. Otherwise, the code goes on.
    pub fn arm(&mut self, condition: Value, done: Block, value: impl FnOnce(&mut Self) -> Value) {
        let next = self.code.block();
        self.code.require(condition, next);
        let value = value(self);
        self.code.jump(done, &[value]);
        self.code.enter(next);
    }

    /// A run-time error. The value that it returns is a placeholder.
    pub fn fail(&mut self, message: &str) -> Value {
        self.lowering.fail(&mut self.code, message);
        self.nil()
    }

    pub fn fail_about(&mut self, template: &str, culprit: Value) -> Value {
        self.lowering.fail_about(&mut self.code, template, culprit);
        self.nil()
    }

    pub fn fail_if(&mut self, condition: Value, message: &str) {
        self.lowering.fail_if(&mut self.code, condition, message);
    }
}
