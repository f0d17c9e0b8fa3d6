//! Lowers the targets of assignments, and the initial values of definitions.

use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::lower::state::{Access, Callable, Lowerer};
use crate::frontend::rilolcode::tree::{
    BuiltinType, Initial, Scope, Symbol, Target, Type, VariableId,
};
use crate::ir::{Emit, Routine, Value};

/// A target whose parts have been evaluated.
#[derive(Clone, Copy)]
pub enum Location {
    Variable(VariableId),
    Element(Value, Value),
    Member(Value, Symbol),
    Interpreted(Value, Scope),
}

impl Lowerer<'_> {
    pub fn locate(&mut self, target: &Target) -> Location {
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

    pub fn load(&mut self, location: Location) -> Value {
        match location {
            Location::Variable(variable) => self.read(variable),
            Location::Element(container, index) => {
                self.code.runtime(Routine::Element, &[container, index])
            }
            Location::Member(object, member) => self.read_member(object, member),
            Location::Interpreted(name, scope) => self.interpret(Access::Read, name, name, scope),
        }
    }

    pub fn store(&mut self, location: Location, value: Value) {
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

    pub fn initial(&mut self, initial: &Initial) -> Value {
        match initial {
            Initial::Nil => self.nil(),
            Initial::Value(expr) => self.expression(expr),
            Initial::OfType(ty) => self.first_value_of(*ty),
            Initial::CopyOf(expr) => {
                let original = self.expression(expr);
                self.code.runtime(Routine::CopyObject, &[original])
            }
        }
    }

    fn first_value_of(&mut self, ty: Type) -> Value {
        use BuiltinType as T;
        match ty {
            Type::Class(class) => {
                let none = self.arguments(&[]);
                self.call_named(Callable::Class(class.meaning()), none)
            }
            Type::Builtin(T::INTEGER) => self.small(0),
            Type::Builtin(T::FLOAT) => self.float(0.0),
            Type::Builtin(T::String) => self.text(""),
            Type::Builtin(T::List) => self.sequence_of(CellKind::List, &[]),
            Type::Builtin(T::Tuple) => self.sequence_of(CellKind::Tuple, &[]),
            Type::Builtin(T::Dictionary) => self.code.runtime(Routine::NewDictionary, &[]),
            _ => {
                let zero = self.small(0);
                self.cast(zero, ty)
            }
        }
    }
}
