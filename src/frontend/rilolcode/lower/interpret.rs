//! `INTERPRET`: compares a string with each name that can be seen, innermost first.
//!
//! The local names are tested where it stands, so only its own scope pays. One shared function
//! tests the top-level names, and last a dictionary of the variables that `DEFINE INTERPRET` has
//! made.
//!
//! A function with many locals and many an `INTERPRET` would grow as their product. So it keeps its
//! locals in a list, where one shared function can test them too.

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::jobs::Job;
use super::variables::Storage;
use crate::frontend::lowering::Initial;
use crate::frontend::rilolcode::tree::{
    self, Binding, FunctionId, Interpret, Scope, Symbol, VariableId,
};
use crate::ir::{Block, Emit, Routine, Sizes, Value};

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
    owner: Owner,
    pub list: Value,
}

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

impl Lowerer<'_> {
    /// Starts the body of `owner`, if it keeps its locals in a list.
    pub(super) fn make_local_list(&mut self, owner: Owner) {
        if let Some(locals) = self.listed_locals.get(&owner) {
            let length = self.small(2 * locals.len() as i64);
            let list = self.code.runtime(Routine::NewArray, &[length]);
            self.frame.list = Some(LocalList { owner, list });
        }
    }

    pub(super) fn index_in(&self, LocalList { owner, .. }: LocalList, storage: Storage) -> i64 {
        match storage {
            Storage::Value(local) => 2 * self.rank(owner, local) as i64,
            Storage::IsAssigned(local) => 2 * self.rank(owner, local) as i64 + 1,
        }
    }

    fn rank(&self, owner: Owner, local: VariableId) -> usize {
        self.listed_locals[&owner].binary_search(&local).expect("it is a local of this owner")
    }

    fn if_local(&self, variable: Option<VariableId>) -> Option<VariableId> {
        variable.filter(|&variable| !self.tree.variables[variable].global)
    }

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
        let mut next = self.if_local(scope.latest);
        if let (Some(LocalList { owner, list }), Some(latest)) = (self.frame.list, next) {
            let latest = self.small(self.rank(owner, latest) as i64);
            return self
                .call_job(Job::InterpretListed(owner, access), &[list, latest, name, value]);
        }
        let spelt = self.lowering.text_of(&mut self.code, name).map(str::to_owned);
        self.choice(|this, done| {
            let request = Request { access, name, value, done };
            while let Some(local) = next {
                let variable = &this.tree.variables[local];
                if spelt.as_deref().is_none_or(|spelt| spelt == this.name(variable.name)) {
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

    /// The body of a [`Job::InterpretListed`]. Each local's test leads on to that of the one
    /// before.
    pub(super) fn interpret_listed(&mut self, owner: Owner, access: Access) -> Value {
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
    pub(super) fn interpret_top_level(&mut self, access: Access) -> Value {
        let [name, value] = self.params();
        let tree = self.tree;
        let globals = tree.variables.iter().filter(|(_, variable)| variable.global);
        let globals = globals.map(|(id, variable)| (variable.name, Binding::Variable(id)));
        self.choice(|this, done| {
            let request = Request { access, name, value, done };
            for (symbol, binding) in globals.chain(tree.definitions()) {
                this.try_name(request, symbol, binding);
            }
            this.try_made_names(request);
        })
    }

    fn try_made_names(&mut self, Request { access, name, value, done }: Request) {
        let made = self.lowering.singleton(&mut self.code, Initial::EmptyDictionary);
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
