//! A LOLZ program. Every statement yields a string; what the text left out is the empty value.

pub use crate::frontend::variables::Variable;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Program {
    /// The name of each block in use, by variable number: `b5` is block 5. All start empty.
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
    /// Yields the empty value.
    Print(Box<Statement>),
    ScanString,
    ScanInteger,
    Variable(Variable),
    /// ASCII letters, digits, blanks and punctuation; never a `+` or `-`.
    Value(String),
    /// Runs while the condition is exactly `1`, and yields the empty value.
    Loop {
        condition: Box<Statement>,
        body: Vec<Statement>,
    },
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
