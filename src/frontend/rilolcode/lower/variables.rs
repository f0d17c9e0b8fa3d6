//! Variables, and the other things that can be assigned to.

use super::Lowerer;
use super::interpret::Access;
use crate::abi::tag;
use crate::frontend::lowering::Initial;
use crate::frontend::rilolcode::tree::{Scope, Symbol, Target, VariableId, VariableKind};
use crate::ir::{Dynamic, Emit, Global, Op, Routine, Test, Type, Value, Variable};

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

/// A target whose parts have been evaluated.
#[derive(Clone, Copy)]
pub enum Location {
    Variable(VariableId),
    Element(Value, Value),
    Member(Value, Symbol),
    Interpreted(Value, Scope),
}

impl Lowerer<'_> {
    fn slot(&mut self, storage: Storage) -> Slot {
        let (Storage::Value(variable) | Storage::IsAssigned(variable)) = storage;
        if self.tree.variables[variable].global {
            let new = || Slot::Global(self.lowering.tables().globals.push(Type::Dyn));
            *self.globals.entry(storage).or_insert_with(new)
        } else if let Some(locals) = self.frame.list {
            Slot::Listed(locals.list, self.small(self.index_in(locals, storage)))
        } else {
            let new = || Slot::Local(self.code.variable(Type::Dyn));
            *self.frame.locals.entry(storage).or_insert_with(new)
        }
    }

    fn get(&mut self, storage: Storage) -> Value {
        match self.slot(storage) {
            Slot::Local(variable) => self.code.get(variable),
            Slot::Global(global) => self.code.emit_typed(Op::LoadGlobal(global), &[], Type::Dyn),
            Slot::Listed(list, index) => self.code.runtime(Routine::Element, &[list, index]),
        }
    }

    fn set(&mut self, storage: Storage, value: Value) {
        match self.slot(storage) {
            Slot::Local(variable) => self.code.set(variable, value),
            Slot::Global(global) => _ = self.code.emit(Op::StoreGlobal(global), &[value]),
            Slot::Listed(list, index) => self.store(Location::Element(list, index), value),
        }
    }

    pub(super) fn define(&mut self, variable: VariableId, value: Value) {
        self.set(Storage::Value(variable), value);
        if self.tree.variables[variable].kind == VariableKind::AssignOnce {
            let no = self.code.tagged(tag::FALSE);
            self.set(Storage::IsAssigned(variable), no);
        }
    }

    /// The variable's value and, if its definition may not have run, the test of that.
    pub(super) fn peek(&mut self, variable: VariableId) -> (Value, Option<Value>) {
        let value = self.get(Storage::Value(variable));
        match self.slot(Storage::Value(variable)) {
            Slot::Global(global)
                if !self.frame.is_top_level && !self.defined.contains(&variable) =>
            {
                self.lowering.initialise(global, Initial::Unset);
                (value, Some(self.code.dynamic(Dynamic::Is(Test::Unset), &[value])))
            }
            _ => (value, None),
        }
    }

    pub(super) fn read(&mut self, variable: VariableId) -> Value {
        let (value, is_unset) = self.peek(variable);
        if let Some(is_unset) = is_unset {
            let name = self.name(self.tree.variables[variable].name);
            self.fail_if(is_unset, &format!("`{name}` is used before its definition has run"));
        }
        value
    }

    pub(super) fn assign(&mut self, variable: VariableId, value: Value) {
        self.read(variable);
        let name = self.name(self.tree.variables[variable].name);
        match self.tree.variables[variable].kind {
            VariableKind::Plain => {}
            VariableKind::Constant => {
                _ = self.fail(&format!("`{name}` is a constant, so it cannot be assigned to"))
            }
            VariableKind::AssignOnce => {
                let is_assigned = self.get(Storage::IsAssigned(variable));
                let is_assigned = self.code.runtime(Routine::Truth, &[is_assigned]);
                let message = format!("the constant `{name}` has already had its one assignment");
                self.fail_if(is_assigned, &message);
                let yes = self.code.tagged(tag::TRUE);
                self.set(Storage::IsAssigned(variable), yes);
            }
        }
        self.set(Storage::Value(variable), value);
    }

    pub(super) fn locate(&mut self, target: &Target) -> Location {
        match target {
            Target::Variable(name) => Location::Variable(name.meaning()),
            Target::Element { container, index } => {
                Location::Element(self.expression(container), self.expression(index))
            }
            Target::Member { object, member } => Location::Member(self.expression(object), *member),
            Target::Interpret(interpret) => {
                Location::Interpreted(self.interpreted_name(interpret), interpret.scope)
            }
        }
    }

    pub(super) fn load(&mut self, location: Location) -> Value {
        match location {
            Location::Variable(variable) => self.read(variable),
            Location::Element(container, index) => {
                self.code.runtime(Routine::Element, &[container, index])
            }
            Location::Member(object, member) => self.read_member(object, member),
            Location::Interpreted(name, scope) => self.interpret(Access::Read, name, name, scope),
        }
    }

    pub(super) fn store(&mut self, location: Location, value: Value) {
        match location {
            Location::Variable(variable) => self.assign(variable, value),
            Location::Element(container, index) => {
                _ = self.code.runtime(Routine::SetElement, &[container, index, value])
            }
            Location::Member(object, member) => self.write_member(object, member, value),
            Location::Interpreted(name, scope) => {
                _ = self.interpret(Access::Write, name, value, scope)
            }
        }
    }
}
