//! Variables, and the other things that can be assigned to.

use super::Lowerer;
use super::interpret::Access;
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
        let (variable, ty) = match storage {
            Storage::Value(variable) => (variable, Type::Dyn),
            Storage::IsAssigned(variable) => (variable, Type::Bool),
        };
        if self.tree.variables[variable].global {
            *self
                .globals
                .entry(storage)
                .or_insert_with(|| Slot::Global(self.lowering.tables().globals.push(ty)))
        } else {
            *self.frame.locals.entry(storage).or_insert_with(|| Slot::Local(self.code.variable(ty)))
        }
    }

    fn get(&mut self, storage: Storage) -> Value {
        match self.slot(storage) {
            Slot::Local(variable) => self.code.get(variable),
            Slot::Global(global) => self.code.emit_typed(
                Op::LoadGlobal(global),
                &[],
                self.lowering.tables().globals[global],
            ),
        }
    }

    fn set(&mut self, storage: Storage, value: Value) {
        match self.slot(storage) {
            Slot::Local(variable) => self.code.set(variable, value),
            Slot::Global(global) => _ = self.code.emit(Op::StoreGlobal(global), &[value]),
        }
    }

    pub(super) fn define(&mut self, variable: VariableId, value: Value) {
        self.set(Storage::Value(variable), value);
        if self.tree.variables[variable].kind == VariableKind::AssignOnce {
            let no = self.code.boolean(false);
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
            let message = format!(
                "`{}` is used before its definition has run",
                self.name(self.tree.variables[variable].name)
            );
            self.lowering.fail_if(&mut self.code, is_unset, &message);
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
                let (is_assigned, yes) =
                    (self.get(Storage::IsAssigned(variable)), self.code.boolean(true));
                self.lowering.fail_if(
                    &mut self.code,
                    is_assigned,
                    &format!("the constant `{name}` has already had its one assignment"),
                );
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
