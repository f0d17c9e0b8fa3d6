//! Writes the forms that LOLZ lacks with those that it has, and one spare block, `s`.
//!
//! | Form | Becomes |
//! |---|---|
//! | `-5` | `(- 0 5)` |
//! | `(% A B)` | `(- (set s A) (* (/ s (set s B)) s))` |
//! | `(if C T)` | `(set s C) (while s T (set s 0))` |
//! | `(if C T E)` | `(set s (= C 1)) (while s T (set s 2)) (while (= s 0) E (set s 2))` |
//! | Several statements as one operand | `(- (- A B) "")`, which yields the empty value |
//!
//! No part of the program runs between a store to `s` and the read of it, so nested forms can share it.

use super::parser::BLOCKS;
use crate::diagnostic::Diagnostic;
use crate::frontend::lolz::tree::{Operator, Program, Statement, StatementKind, Variable};
use crate::frontend::shared::too_deep;
use crate::source::{MAX_NESTING, Span};

type Expanded<T> = Result<T, Box<Diagnostic>>;

/// The statements of `program`, or the error if they do not fit LOLZ's limits.
pub fn program(program: &Program) -> Expanded<Vec<Statement>> {
    let expander = Expander { spare: Variable(program.variables.len() as u32) };
    let body = expander.in_turn(&program.body)?;
    body.iter().try_for_each(|statement| check_depth(statement, 0))?;
    Ok(body)
}

fn check_depth(statement: &Statement, depth: usize) -> Expanded<()> {
    statement.parts().try_for_each(|part| match depth {
        MAX_NESTING => Err(too_deep(statement.span).into()),
        _ => check_depth(part, depth + 1),
    })
}

struct Expander {
    spare: Variable,
}

impl Expander {
    /// For statements whose values are not used.
    fn in_turn<'a>(
        &self,
        all: impl IntoIterator<Item = &'a Statement>,
    ) -> Expanded<Vec<Statement>> {
        let mut expanded = Vec::new();
        for statement in all {
            let at = At(statement.span);
            match &statement.kind {
                StatementKind::Do(body) => expanded.extend(self.in_turn(body)?),
                StatementKind::Print(values) => {
                    for value in values {
                        expanded.push(at.of(StatementKind::Print(vec![self.operand(value)?])));
                    }
                }
                StatementKind::If { condition, then, otherwise } => {
                    expanded.extend(self.choice(at, condition, then, otherwise.as_deref())?)
                }
                _ => expanded.push(self.operand(statement)?),
            }
        }
        Ok(expanded)
    }

    fn choice(
        &self,
        at: At,
        condition: &Statement,
        then: &Statement,
        otherwise: Option<&Statement>,
    ) -> Expanded<Vec<Statement>> {
        let (spare, condition) = (self.spare(at)?, self.operand(condition)?);
        let once = |condition, way, then_holds| -> Expanded<Statement> {
            let mut body = self.in_turn([way])?;
            body.push(at.set(spare, at.value(then_holds)));
            Ok(at.of(StatementKind::Loop { condition: Box::new(condition), body }))
        };
        let Some(otherwise) = otherwise else {
            return Ok(vec![at.set(spare, condition), once(at.get(spare), then, "0")?]);
        };
        Ok(vec![
            at.set(spare, at.apply(Operator::Equal, condition, at.value("1"))),
            once(at.get(spare), then, "2")?,
            once(at.apply(Operator::Equal, at.get(spare), at.value("0")), otherwise, "2")?,
        ])
    }

    fn operand(&self, statement: &Statement) -> Expanded<Statement> {
        let at = At(statement.span);
        Ok(match &statement.kind {
            StatementKind::Let(block, value) => at.set(*block, self.operand(value)?),
            StatementKind::Operator(operator, left, right) => {
                at.apply(*operator, self.operand(left)?, self.operand(right)?)
            }
            StatementKind::Remainder(left, right) => {
                let spare = self.spare(at)?;
                let (left, right) = (self.operand(left)?, self.operand(right)?);
                let quotient = at.apply(Operator::Divide, at.get(spare), at.set(spare, right));
                let multiple = at.apply(Operator::Multiply, quotient, at.get(spare));
                at.apply(Operator::Subtract, at.set(spare, left), multiple)
            }
            StatementKind::Loop { condition, body } => {
                let condition = Box::new(self.operand(condition)?);
                at.of(StatementKind::Loop { condition, body: self.in_turn(body)? })
            }
            StatementKind::Print(values) if let [only] = &values[..] => {
                at.of(StatementKind::Print(vec![self.operand(only)?]))
            }
            StatementKind::Print(_) | StatementKind::If { .. } | StatementKind::Do(_) => {
                let mut all = self.in_turn([statement])?;
                all.push(at.value(""));
                at.difference_of(all)
            }
            StatementKind::Value(text) => match text.strip_prefix('-') {
                None => at.value(text),
                Some(digits) if digits.parse::<i64>().is_ok() => {
                    at.apply(Operator::Subtract, at.value("0"), at.value(digits))
                }
                // The least integer has no opposite.
                Some(_) => {
                    let terms = ["0", &i64::MAX.to_string()].map(|text| at.value(text));
                    at.apply(Operator::Subtract, at.difference_of(terms.into()), at.value("1"))
                }
            },
            StatementKind::Variable(block) => at.get(*block),
            StatementKind::ScanString => at.of(StatementKind::ScanString),
            StatementKind::ScanInteger => at.of(StatementKind::ScanInteger),
        })
    }

    fn spare(&self, At(span): At) -> Expanded<Variable> {
        if self.spare.index() < BLOCKS {
            return Ok(self.spare);
        }
        Err(Diagnostic::error("this form would need a 257th block")
            .label(Span { end: span.start + 1, ..span }, "`if` and `%` share one spare block")
            .hint("use a name again, once its old value is no longer needed")
            .into())
    }
}

/// Makes statements that stand for the one at this place.
#[derive(Clone, Copy)]
struct At(Span);

impl At {
    fn of(self, kind: StatementKind) -> Statement {
        Statement { kind, span: self.0 }
    }

    fn value(self, text: &str) -> Statement {
        self.of(StatementKind::Value(text.into()))
    }

    fn get(self, block: Variable) -> Statement {
        self.of(StatementKind::Variable(block))
    }

    fn set(self, block: Variable, value: Statement) -> Statement {
        self.of(StatementKind::Let(block, Box::new(value)))
    }

    fn apply(self, operator: Operator, left: Statement, right: Statement) -> Statement {
        self.of(StatementKind::Operator(operator, Box::new(left), Box::new(right)))
    }

    /// A balanced tree, so that a long `do` does not nest deeply.
    fn difference_of(self, mut operands: Vec<Statement>) -> Statement {
        if operands.len() == 1 {
            return operands.remove(0);
        }
        let later = operands.split_off(operands.len() / 2);
        self.apply(Operator::Subtract, self.difference_of(operands), self.difference_of(later))
    }
}
