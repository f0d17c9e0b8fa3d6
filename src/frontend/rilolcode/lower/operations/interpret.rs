//! Writes the IR for `INTERPRET`, which looks a name up at run time, from the innermost scope out.
//!
//! Local names are tested inline, so other scopes are not slowed down. One shared function
//! tests the top-level names, and then a dictionary of the variables that `DEFINE INTERPRET` has
//! made.
//!
//! In a function with many locals and many uses of `INTERPRET`, inline tests would grow as
//! locals times uses. Such a function keeps its locals in a list, for a shared function to search.

use crate::frontend::lowering::Initial;
use crate::frontend::rilolcode::lower::state::{Access, Job, LocalList, Lowerer, Owner};
use crate::frontend::rilolcode::tree::{Binding, Scope, Symbol, VariableId};
use crate::ir::{Block, Emit, Routine, Value};

/// What is asked of a name, and where to go with the result once it is found.
#[derive(Clone, Copy)]
struct Request {
    access: Access,
    name: Value,
    value: Value,
    done: Block,
}

const ALREADY_DEFINED: &str = "DEFINE INTERPRET is given {}, but that name is already defined";
const NOT_DEFINED: &str = "INTERPRET is given {}, but no such name is defined here";

impl Lowerer<'_> {
    fn if_local(&self, variable: Option<VariableId>) -> Option<VariableId> {
        variable.filter(|&variable| !self.tree.variables[variable].global)
    }

    /// Reading ignores `value`; the other accesses yield it.
    pub fn interpret(&mut self, access: Access, name: Value, value: Value, scope: Scope) -> Value {
        let mut next = self.if_local(scope.latest);
        if let (Some(LocalList { owner, list }), Some(latest)) = (self.frame.list, next) {
            let latest = self.small(self.rank(owner, latest) as i64);
            return self
                .call_job(Job::InterpretListed(owner, access), &[list, latest, name, value]);
        }
        let constant = self.lowering.text_of(&mut self.code, name).map(str::to_owned);
        self.choice(|this, done| {
            let request = Request { access, name, value, done };
            while let Some(local) = next {
                let variable = &this.tree.variables[local];
                if constant.as_deref().is_none_or(|constant| constant == this.name(variable.name)) {
                    this.try_name(request, variable.name, Binding::Variable(local));
                }
                next = this.if_local(variable.previous);
            }
            this.leave_to_top_level(request);
        })
    }

    fn leave_to_top_level(&mut self, Request { access, name, value, done }: Request) {
        let result = self.call_job(Job::InterpretTopLevel(access), &[name, value]);
        self.code.jump(done, &[result]);
    }

    /// The body of a [`Job::InterpretListed`]. When the name is not that of one local, it is
    /// compared with the local defined before that one.
    pub fn interpret_listed(&mut self, owner: Owner, access: Access) -> Value {
        let [list, latest, name, value] = self.params();
        self.frame.list = Some(LocalList { owner, list });
        let locals = self.listed_locals[&owner].clone();
        let tests = Vec::from_iter(locals.iter().map(|_| self.code.block()));
        let not_local = self.code.block();
        self.choice(|this, done| {
            let request = Request { access, name, value, done };
            for (rank, &local) in locals.iter().enumerate() {
                let (number, skip) = (this.small(rank as i64), this.code.block());
                let starts_here = this.code.runtime(Routine::Equal, &[latest, number]);
                this.code.branch(starts_here, tests[rank], skip);

                let variable = &this.tree.variables[local];
                this.code.enter(tests[rank]);
                this.try_name(request, variable.name, Binding::Variable(local));
                let previous = this.if_local(variable.previous);
                let next = previous.map_or(not_local, |previous| tests[this.rank(owner, previous)]);
                this.code.jump(next, &[]);
                this.code.enter(skip);
            }
            this.code.fall_into(not_local);
            this.leave_to_top_level(request);
        })
    }

    /// The body of a [`Job::InterpretTopLevel`].
    pub fn interpret_top_level(&mut self, access: Access) -> Value {
        let [name, value] = self.params();
        let tree = self.tree;
        let globals = tree.variables.iter().filter(|(_, variable)| variable.global);
        let globals = globals.map(|(id, variable)| (variable.name, Binding::Variable(id)));
        self.choice(|this, done| {
            let request = Request { access, name, value, done };
            let (built_in, own): (Vec<_>, Vec<_>) = globals
                .chain(tree.definitions())
                .partition(|(_, binding)| matches!(binding, Binding::Library(_)));
            own.into_iter().for_each(|(symbol, binding)| this.try_name(request, symbol, binding));
            this.try_made_names(request, &built_in);
        })
    }

    /// Like any name of the program's own, these hide the `built_in` ones.
    fn try_made_names(&mut self, request: Request, built_in: &[(Symbol, Binding)]) {
        let Request { access, name, value, done } = request;
        let made = self.lowering.singleton(&mut self.code, Initial::MadeBy(Routine::NewDictionary));
        let store = |this: &mut Self| {
            this.code.runtime(Routine::SetElement, &[made, name, value]);
            value
        };
        let is_made = self.code.runtime(Routine::Contains, &[made, name]);
        self.arm(is_made, done, |this| match access {
            Access::Read => this.code.runtime(Routine::Element, &[made, name]),
            Access::Write => store(this),
            Access::Define => this.fail_about(ALREADY_DEFINED, name),
        });
        if access != Access::Define {
            built_in.iter().for_each(|&(symbol, binding)| self.try_name(request, symbol, binding));
        }
        let result = match access {
            Access::Define => store(self),
            Access::Read | Access::Write => self.fail_about(NOT_DEFINED, name),
        };
        self.code.jump(done, &[result]);
    }

    fn try_name(&mut self, request: Request, symbol: Symbol, binding: Binding) {
        let Request { access, name, value, done } = request;
        let (candidate, next) = (self.name_text(symbol), self.code.block());
        let matches = self.code.runtime(Routine::Equal, &[name, candidate]);
        self.code.require(matches, next);
        let mut present = None;
        if let Binding::Variable(variable) = binding {
            let (held, is_unset) = self.peek(variable);
            if let Some(is_unset) = is_unset {
                self.code.leave_if(is_unset, next);
            }
            present = Some(held);
        }
        let result = match (access, binding) {
            (Access::Read, _) => present.unwrap_or_else(|| self.named(binding)),
            (Access::Write, Binding::Variable(variable)) => {
                self.assign(variable, value);
                value
            }
            (Access::Write, _) => {
                let name = self.name(symbol);
                self.fail(&format!("`{name}` is no variable, so it cannot be assigned to"))
            }
            (Access::Define, _) => self.fail_about(ALREADY_DEFINED, name),
        };
        self.code.jump(done, &[result]);
        self.code.enter(next);
    }
}
