//! Expressions, casts and initial values.

use super::arguments::Arguments;
use super::callables::Callable;
use super::interpret::Access;
use super::{Lowerer, class_in_ir};
use crate::abi::layout::{CastType, CellKind};
use crate::abi::tag;
use crate::frontend::lowering;
use crate::frontend::rilolcode::tree::{
    Binding, BuiltinType, Expr, ExprKind, Initial, LibraryItem, Literal, Operator, Type,
};
use crate::ir::{Dynamic, Emit, Routine, Test, Value};

/// A longer literal is appended to, so that its elements are not all held at once.
const LONGEST_MADE_AT_ONCE: usize = 16;

impl Lowerer<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Value {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Name(name) => self.named(name.meaning()),
            ExprKind::List(items) => self.sequence(CellKind::List, items),
            ExprKind::Tuple(items) => self.sequence(CellKind::Tuple, items),
            ExprKind::Dictionary(entries) => self.dictionary(entries),
            ExprKind::Link(parts) => self.link(parts),
            ExprKind::Not(_) | ExprKind::Both(..) | ExprKind::Either(..) => self.logic(expr),
            ExprKind::Negate(operand) => {
                let operand = self.expression(operand);
                self.code.runtime(Routine::Negate, &[operand])
            }
            ExprKind::Maxima(first, second) => self.extreme(first, second, true),
            ExprKind::Minima(first, second) => self.extreme(first, second, false),
            ExprKind::Chain { first, rest } => {
                let first = self.expression(first);
                rest.iter()
                    .fold(first, |left, (operator, right)| self.operate(*operator, left, right))
            }
            ExprKind::Cast { value, to } => {
                let value = self.expression(value);
                self.cast(value, *to)
            }
            ExprKind::Element { container, index } => {
                let operands = [self.expression(container), self.expression(index)];
                self.code.runtime(Routine::Element, &operands)
            }
            ExprKind::Member { object, member } => {
                let object = self.expression(object);
                self.read_member(object, *member)
            }
            ExprKind::Call { callee, arguments } => self.call(callee, arguments),
            ExprKind::Interpret(interpret) => {
                let name = self.interpreted_name(interpret);
                self.interpret(Access::Read, name, name, interpret.scope)
            }
        }
    }

    pub(super) fn named(&mut self, binding: Binding) -> Value {
        match (binding, Callable::named(binding)) {
            (_, Some(callable)) => self.as_value(callable, None),
            (Binding::Variable(variable), _) => self.read(variable),
            _ => {
                debug_assert_eq!(binding, Binding::Library(LibraryItem::Pi));
                self.float(std::f64::consts::PI)
            }
        }
    }

    pub(super) fn boxed(&mut self, machine_value: Value) -> Value {
        self.code.dynamic(Dynamic::Box, &[machine_value])
    }

    fn float(&mut self, number: f64) -> Value {
        let number = self.code.float(number);
        self.boxed(number)
    }

    fn literal(&mut self, literal: &Literal) -> Value {
        match *literal {
            Literal::Nil => self.nil(),
            Literal::Boolean(truth) => {
                let truth = self.code.boolean(truth);
                self.boxed(truth)
            }
            Literal::Integer(ref integer) => self.lowering.integer(&mut self.code, integer),
            Literal::Float(number) => self.float(number),
            Literal::HugeFloat(ref text) => {
                self.lowering.singleton(&mut self.code, lowering::Initial::Float(text.to_string()))
            }
            Literal::Complex { real, imaginary } => {
                let parts = [real, imaginary].map(|part| self.code.float(part));
                self.code.runtime(Routine::NewComplex, &parts)
            }
            Literal::Character(character) => self.code.tagged(tag::character(character.into())),
            Literal::String(ref text) => self.lowering.text(&mut self.code, text),
        }
    }

    fn sequence(&mut self, kind: CellKind, items: &[Expr]) -> Value {
        if items.len() <= LONGEST_MADE_AT_ONCE {
            let items: Vec<Value> = items.iter().map(|item| self.expression(item)).collect();
            return self.code.dynamic(Dynamic::NewSequence(kind), &items);
        }
        let list = self.sequence(CellKind::List, &[]);
        for item in items {
            let item = self.expression(item);
            self.code.runtime(Routine::Append, &[list, item]);
        }
        if kind == CellKind::List { list } else { self.cast_by_runtime(list, CastType::Tuple) }
    }

    fn dictionary(&mut self, entries: &[(Expr, Expr)]) -> Value {
        let dictionary = self.code.runtime(Routine::NewDictionary, &[]);
        for (key, value) in entries {
            let operands = [dictionary, self.expression(key), self.expression(value)];
            self.code.runtime(Routine::SetElement, &operands);
        }
        dictionary
    }

    fn link(&mut self, parts: &[Expr]) -> Value {
        let Some((first, rest)) = parts.split_first() else {
            return self.lowering.text(&mut self.code, "");
        };
        let first = self.expression(first);
        let first = self.code.runtime(Routine::PrintedForm, &[first]);
        rest.iter().fold(first, |text, part| {
            let part = self.expression(part);
            self.code.runtime(Routine::Link, &[text, part])
        })
    }

    pub(super) fn operate(&mut self, operator: Operator, left: Value, right: &Expr) -> Value {
        let (routine, is_negated) = match operator {
            Operator::Add => (Routine::Add, false),
            Operator::Subtract => (Routine::Subtract, false),
            Operator::Multiply => (Routine::Multiply, false),
            Operator::Divide => (Routine::Divide, false),
            Operator::FloorDivide => (Routine::FloorDivide, false),
            Operator::Modulo => (Routine::Modulo, false),
            Operator::Equal => (Routine::Equal, false),
            Operator::NotEqual => (Routine::Equal, true),
            Operator::Less => (Routine::Less, false),
            Operator::GreaterOrEqual => (Routine::Less, true),
            Operator::LessOrEqual => (Routine::LessOrEqual, false),
            Operator::Greater => (Routine::LessOrEqual, true),
        };
        let mut result = if routine == Routine::Equal {
            self.equals(left, right)
        } else {
            let right = self.expression(right);
            self.code.runtime(routine, &[left, right])
        };
        if is_negated {
            result = self.code.not(result);
        }
        self.as_dynamic(result)
    }

    /// What a routine yielded, as a value of the language.
    pub(super) fn as_dynamic(&mut self, result: Value) -> Value {
        match self.code.type_of(result) {
            crate::ir::Type::Dyn => result,
            crate::ir::Type::Unit => self.nil(),
            _ => self.boxed(result),
        }
    }

    fn cast_by_runtime(&mut self, value: Value, to: CastType) -> Value {
        let code = self.code.word(to as i64);
        self.code.runtime(Routine::Cast, &[value, code])
    }

    pub(super) fn cast(&mut self, value: Value, to: Type) -> Value {
        let to = match to {
            Type::Builtin(builtin) => builtin,
            Type::Bitset(length) => {
                let length = self.small(length.min(tag::SMALL_MAX as u64) as i64);
                return self.code.runtime(Routine::CastToBitset, &[value, length]);
            }
            Type::Class(class) => {
                let is_one = self
                    .code
                    .dynamic(Dynamic::Is(Test::Class(class_in_ir(class.meaning()))), &[value]);
                return self.choice(|this, done| {
                    this.arm(is_one, done, |_| value);
                    this.fail_about(
                        &format!("{{}} cannot be cast to {}", this.name(class.symbol)),
                        value,
                    );
                });
            }
        };
        let to = match to {
            BuiltinType::Void => return self.nil(),
            BuiltinType::String => return self.code.runtime(Routine::PrintedForm, &[value]),
            BuiltinType::Boolean => {
                let truth = self.code.runtime(Routine::Truth, &[value]);
                return self.boxed(truth);
            }
            BuiltinType::Integer => CastType::Integer,
            BuiltinType::ShortInteger => CastType::ShortInteger,
            BuiltinType::MediumInteger => CastType::MediumInteger,
            BuiltinType::LongInteger => CastType::LongInteger,
            BuiltinType::LongerInteger => CastType::LongerInteger,
            BuiltinType::Float => CastType::Float,
            BuiltinType::SingleFloat => CastType::SingleFloat,
            BuiltinType::DoubleFloat => CastType::DoubleFloat,
            BuiltinType::LongDoubleFloat => CastType::LongDoubleFloat,
            BuiltinType::Complex => CastType::Complex,
            BuiltinType::Character => CastType::Character,
            BuiltinType::WideCharacter => CastType::WideCharacter,
            BuiltinType::List => CastType::List,
            BuiltinType::Tuple => CastType::Tuple,
            BuiltinType::Dictionary => CastType::Dictionary,
        };
        self.cast_by_runtime(value, to)
    }

    pub(super) fn initial(&mut self, initial: &Initial) -> Value {
        match initial {
            Initial::Nil => self.nil(),
            Initial::Value(expr) => self.expression(expr),
            Initial::CopyOf(expr) => {
                let original = self.expression(expr);
                self.code.runtime(Routine::CopyObject, &[original])
            }
            Initial::OfType(Type::Class(class)) => {
                self.call_known(Callable::Class(class.meaning()), None, &Arguments::NONE)
            }
            Initial::OfType(Type::Builtin(BuiltinType::Integer)) => self.small(0),
            Initial::OfType(Type::Builtin(BuiltinType::Float)) => self.float(0.0),
            Initial::OfType(Type::Builtin(BuiltinType::String)) => self.link(&[]),
            Initial::OfType(Type::Builtin(BuiltinType::List)) => self.sequence(CellKind::List, &[]),
            Initial::OfType(Type::Builtin(BuiltinType::Tuple)) => {
                self.sequence(CellKind::Tuple, &[])
            }
            Initial::OfType(Type::Builtin(BuiltinType::Dictionary)) => self.dictionary(&[]),
            Initial::OfType(other) => {
                let zero = self.small(0);
                self.cast(zero, *other)
            }
        }
    }
}
