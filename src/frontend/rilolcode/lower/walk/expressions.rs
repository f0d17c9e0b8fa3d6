//! Lowers expressions.

use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::lower::state::{Access, Lowerer};
use crate::frontend::rilolcode::tree::{
    BuiltinType, Expr, ExprKind, Interpret, Literal, NumberType, Operator, Type,
};
use crate::ir::{Emit, Routine, Value};

impl Lowerer<'_> {
    pub fn expression(&mut self, expr: &Expr) -> Value {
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

    fn sequence(&mut self, kind: CellKind, items: &[Expr]) -> Value {
        self.sequence_with(kind, items, Self::expression)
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

    pub fn operate(&mut self, operator: Operator, left: Value, right: &Expr) -> Value {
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

    /// A literal is cast from its text wherever rounding it to a `FLOAT` first would show.
    fn operand_of_cast(&mut self, operand: &Expr, to: Type) -> Value {
        let (
            &ExprKind::Literal(Literal::Float(value, span)),
            Type::Builtin(BuiltinType::Number(to)),
        ) = (&operand.kind, to)
        else {
            return self.expression(operand);
        };
        let digits = self.lowering.source_text(span);
        // A literal that is out of bounds stays a number, for the error to describe.
        match to {
            NumberType::LongDoubleFloat if value.abs() <= i128::MAX as f64 => self.text(digits),
            NumberType::SingleFloat if value.abs() <= u32::MAX.into() => {
                let single: f32 = digits.parse().expect("it is a float literal");
                self.float(if single == value as f32 { value } else { single.into() })
            }
            _ => self.expression(operand),
        }
    }

    pub fn interpreted_name(&mut self, interpret: &Interpret) -> Value {
        let name = self.expression(&interpret.name);
        match self.lowering.text_of(&mut self.code, name) {
            Some(_) => name,
            None => self.code.runtime(Routine::NameOf, &[name]),
        }
    }
}
