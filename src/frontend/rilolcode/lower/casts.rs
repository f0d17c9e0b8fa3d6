//! What is done with the name of a type: casts, and initial values.

use super::callables::Callable;
use super::{Lowerer, class_in_ir};
use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::frontend::rilolcode::tree::{
    BuiltinType, ClassId, Expr, ExprKind, Initial, Literal, Name, NumberType, Type,
};
use crate::ir::{Dynamic, Emit, Routine, Test, Value};

impl Lowerer<'_> {
    /// A `LONG DOUBLE FLOAT` keeps more digits than a `FLOAT`, so a literal is cast from its text.
    pub(super) fn operand_of_cast(&mut self, operand: &Expr, to: Type) -> Value {
        match (&operand.kind, to) {
            // A literal that is out of bounds stays a number, for the error to describe.
            (
                &ExprKind::Literal(Literal::Float(value, digits)),
                Type::Builtin(BuiltinType::Number(NumberType::LongDoubleFloat)),
            ) if value.abs() <= i128::MAX as f64 => self.text(self.lowering.source_text(digits)),
            _ => self.expression(operand),
        }
    }

    pub(super) fn cast(&mut self, value: Value, to: Type) -> Value {
        match to {
            Type::Builtin(builtin) => self.cast_to_builtin(value, builtin),
            Type::Bitset(length) => {
                let length = self.small(length.min(tag::SMALL_MAX as u64) as i64);
                self.code.runtime(Routine::CastToBitset, &[value, length])
            }
            Type::Class(class) => self.require_class(value, class),
        }
    }

    pub(super) fn cast_to_builtin(&mut self, value: Value, to: BuiltinType) -> Value {
        match to {
            // The passes know more about these than about a cast.
            BuiltinType::Void => self.nil(),
            BuiltinType::String => self.code.runtime(Routine::PrintedForm, &[value]),
            BuiltinType::Boolean => {
                let truth = self.code.runtime(Routine::Truth, &[value]);
                self.boxed(truth)
            }
            _ => {
                let code = self.code.word(to.code());
                self.code.runtime(Routine::Cast, &[value, code])
            }
        }
    }

    fn require_class(&mut self, value: Value, class: Name<ClassId>) -> Value {
        let test = Test::Class(class_in_ir(class.meaning()));
        let is_one = self.code.dynamic(Dynamic::Is(test), &[value]);
        self.choice(|this, done| {
            this.arm(is_one, done, |_| value);
            this.fail_about(&format!("{{}} cannot be cast to {}", this.name(class.symbol)), value);
        })
    }

    pub(super) fn initial(&mut self, initial: &Initial) -> Value {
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
            Type::Class(class) => self.call_named(Callable::Class(class.meaning()), &[]),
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
