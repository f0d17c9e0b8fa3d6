//! A LOLZ program. Every statement yields a string; what the text left out is the empty value.

pub use crate::frontend::variables::Variable;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Program {
    /// The name of each block in use, by variable number. In the letters, `b5` is block 5. All start empty.
    pub variables: Vec<String>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// Yields the value that it stores.
    Let(Variable, Box<Statement>),
    /// The left operand runs first.
    Operator(Operator, Box<Statement>, Box<Statement>),
    /// Writes each in turn, and yields the empty value.
    Print(Vec<Statement>),
    ScanString,
    ScanInteger,
    Variable(Variable),
    /// ASCII letters, digits, blanks and punctuation; never a `+` or `-`, unless it is a negative
    /// integer of the readable form.
    Value(String),
    /// Runs while the condition is exactly `1`, and yields the empty value.
    Loop {
        condition: Box<Statement>,
        body: Vec<Statement>,
    },

    // The rest are in the readable form only.
    /// The left operand less the right one times their quotient.
    Remainder(Box<Statement>, Box<Statement>),
    /// Takes the first way if the condition is exactly `1`, and yields the empty value.
    If {
        condition: Box<Statement>,
        then: Box<Statement>,
        otherwise: Option<Box<Statement>>,
    },
    /// Yields the empty value.
    Do(Vec<Statement>),
}

impl Statement {
    /// The statements directly inside this one, in the order of the text.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        use StatementKind::*;
        let (operands, rest): ([Option<&Self>; 3], &[Self]) = match &self.kind {
            Let(_, only) => ([Some(only), None, None], &[]),
            Operator(_, left, right) | Remainder(left, right) => {
                ([Some(left), Some(right), None], &[])
            }
            Loop { condition, body } => ([Some(condition), None, None], body),
            If { condition, then, otherwise } => {
                ([Some(condition), Some(then), otherwise.as_deref()], &[])
            }
            Print(all) | Do(all) => ([None; 3], all),
            ScanString | ScanInteger | Variable(_) | Value(_) => ([None; 3], &[]),
        };
        operands.into_iter().flatten().chain(rest)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Equal,
    Greater,
    Smaller,
}
