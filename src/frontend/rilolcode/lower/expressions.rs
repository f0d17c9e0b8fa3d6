//! Expressions.

use super::Lowerer;
use super::callables::Callable;
use super::interpret::Access;
use crate::abi::layout::CellKind;
use crate::abi::tag;
use crate::frontend::lowering;
use crate::frontend::rilolcode::tree::{
    Binding, BuiltinType, Expr, ExprKind, LibraryItem, Literal, Operator,
};
use crate::ir::{Dynamic, Emit, Routine, Type, Value};

/// A longer sequence is appended to, so that its elements are not all held at once.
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
                let value = self.operand_of_cast(value, *to);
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

    pub(super) fn float(&mut self, number: f64) -> Value {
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
            Literal::Float(number, _) => self.float(number),
            Literal::HugeFloat(ref text) => {
                self.lowering.singleton(&mut self.code, lowering::Initial::Float(text.to_string()))
            }
            Literal::Complex { real, imaginary } => {
                let parts = [real, imaginary].map(|part| self.code.float(part));
                self.code.runtime(Routine::NewComplex, &parts)
            }
            Literal::Character(character) => self.code.tagged(tag::character(character.into())),
            Literal::String(ref text) => self.text(text),
        }
    }

    fn sequence(&mut self, kind: CellKind, items: &[Expr]) -> Value {
        self.sequence_with(kind, items, Self::expression)
    }

    pub(super) fn sequence_of(&mut self, kind: CellKind, values: &[Value]) -> Value {
        self.sequence_with(kind, values, |_, &value| value)
    }

    fn sequence_with<T>(
        &mut self,
        kind: CellKind,
        items: &[T],
        value_of: impl Fn(&mut Self, &T) -> Value,
    ) -> Value {
        if items.len() <= LONGEST_MADE_AT_ONCE {
            let values = Vec::from_iter(items.iter().map(|item| value_of(self, item)));
            return self.code.dynamic(Dynamic::NewSequence(kind), &values);
        }
        let list = self.code.dynamic(Dynamic::NewSequence(CellKind::List), &[]);
        for item in items {
            let value = value_of(self, item);
            self.code.runtime(Routine::Append, &[list, value]);
        }
        if kind == CellKind::List { list } else { self.cast_to_builtin(list, BuiltinType::Tuple) }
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
        let Some((first, rest)) = parts.split_first() else { return self.text("") };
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
            Type::Dyn => result,
            Type::Unit => self.nil(),
            _ => self.boxed(result),
        }
    }
}
