//! A checked Omgrofl program: blocks are matched, and every `Break` is inside a loop.

pub use crate::frontend::variables::Variable;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Program {
    /// Each variable's name in lower case, by number. All start as 0.
    pub variables: Vec<String>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// For a statement with a block, only the line that opens it.
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    /// `v iz x`, and `v to /dev/null`
    Assign(Variable, Operand),
    /// `lmao v`
    Increment(Variable),
    /// `roflmao v`
    Decrement(Variable),
    /// `stfw v`
    Read(Variable),
    /// `rofl x`
    Write(Operand),
    /// `n00b x`
    Push(Operand),
    /// `l33t v` takes the newest byte.
    Pop(Variable),
    /// `haxor v` takes the oldest byte.
    Dequeue(Variable),
    /// `afk x`, in milliseconds
    Sleep(Operand),
    /// `stfu`
    Exit,
    /// `tldr`
    Break,
    /// `wtf condition`, `rtfm` or `4 v iz a 2 b`, up to the matching `brb`
    Block(Box<Block>),
}

#[derive(Debug)]
pub struct Block {
    pub header: Header,
    pub body: Vec<Statement>,
    /// The closing `brb`.
    pub end: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Header {
    If(Condition),
    Loop,
    For { counter: Variable, from: Operand, to: Operand },
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub left: Operand,
    pub comparison: Comparison,
    pub right: Operand,
}

/// Bytes compare as unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `iz liek`
    Equal,
    /// `iz nope liek`
    NotEqual,
    /// `iz uber`
    Greater,
    /// `iz nope uber`
    AtMost,
}

#[derive(Clone, Copy, Debug)]
pub enum Operand {
    Variable(Variable),
    Number(u8),
}
