//! `INTERPRET`: compares a string with each name that can be seen, innermost first.
//!
//! The local names are tested where it stands, so only its own scope pays. One shared function tests
//! the top-level names, and last a dictionary of the variables that `DEFINE INTERPRET` has made.

use super::{Job, Lowerer};
use crate::frontend::lowering::Initial;
use crate::frontend::rilolcode::tree::{Binding, Interpret, Scope, Symbol, VariableId};
use crate::ir::{Block, Emit, Routine, Type, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    Write,
    Define,
}

const ALREADY_DEFINED: &str = "DEFINE INTERPRET is given {}, but that name is already defined";

impl Lowerer<'_> {
    pub(super) fn interpreted_name(&mut self, interpret: &Interpret) -> Value {
        let name = self.expression(&interpret.name);
        match self.lowering.text_of(&mut self.code, name) {
            Some(_) => name,
            None => self.code.runtime(Routine::NameOf, &[name]),
        }
    }

    /// Reading ignores `value`; the other accesses yield it.
    pub(super) fn interpret(
        &mut self,
        access: Access,
        name: Value,
        value: Value,
        scope: Scope,
    ) -> Value {
        let (tree, variables) = (self.tree, &self.tree.variables);
        let spelt = self.lowering.text_of(&mut self.code, name).map(str::to_owned);
        let locals = std::iter::successors(scope.latest, |&variable| variables[variable].previous);
        self.choice(|this, done| {
            let may_match = |&local: &VariableId| {
                spelt.as_deref().is_none_or(|spelt| spelt == &*tree.symbols[variables[local].name])
            };
            for local in
                locals.take_while(|&variable| !variables[variable].global).filter(may_match)
            {
                this.try_name(
                    access,
                    [name, value],
                    variables[local].name,
                    Binding::Variable(local),
                    done,
                );
            }
            let result = this.call_job(Job::Interpret(access), &[name, value]);
            this.code.jump(done, &[result]);
        })
    }

    /// The body of a [`Job::Interpret`].
    pub(super) fn interpret_top_level(&mut self, access: Access) -> Value {
        let [name, value] = [(); 2].map(|()| self.code.function_param(Type::Dyn));
        let tree = self.tree;
        let globals = tree
            .variables
            .iter()
            .filter(|(_, variable)| variable.global)
            .map(|(id, variable)| (variable.name, Binding::Variable(id)));
        self.choice(|this, done| {
            for (symbol, binding) in globals.chain(tree.definitions()) {
                this.try_name(access, [name, value], symbol, binding, done);
            }
            let made = this.lowering.singleton(&mut this.code, Initial::EmptyDictionary);
            let store = |this: &mut Self| {
                this.code.runtime(Routine::SetElement, &[made, name, value]);
                value
            };
            let is_made = this.code.runtime(Routine::Contains, &[made, name]);
            this.arm(is_made, done, |this| match access {
                Access::Read => this.code.runtime(Routine::Element, &[made, name]),
                Access::Write => store(this),
                Access::Define => this.fail_about(ALREADY_DEFINED, name),
            });
            let result = if access == Access::Define {
                store(this)
            } else {
                this.fail_about("INTERPRET is given {}, but no such name is defined here", name)
            };
            this.code.jump(done, &[result]);
        })
    }

    fn try_name(
        &mut self,
        access: Access,
        [name, value]: [Value; 2],
        symbol: Symbol,
        binding: Binding,
        done: Block,
    ) {
        let (candidate, next) = (self.name_text(symbol), self.code.block());
        let matches = self.code.runtime(Routine::Equal, &[name, candidate]);
        self.code.require(matches, next);
        let mut present = None;
        if let Binding::Variable(variable) = binding {
            let (held, is_unset) = self.peek(variable);
            is_unset.into_iter().for_each(|is_unset| self.code.leave_if(is_unset, next));
            present = Some(held);
        }
        let result = match (access, binding) {
            (Access::Read, _) => present.unwrap_or_else(|| self.named(binding)),
            (Access::Write, Binding::Variable(variable)) => {
                self.assign(variable, value);
                value
            }
            (Access::Write, _) => self.fail(&format!(
                "`{}` is no variable, so it cannot be assigned to",
                self.name(symbol)
            )),
            (Access::Define, _) => self.fail_about(ALREADY_DEFINED, name),
        };
        self.code.jump(done, &[result]);
        self.code.enter(next);
    }
}
