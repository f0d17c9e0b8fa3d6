//! A ZTOALC L program as a control-flow graph, which may be irreducible.
//!
//! No Collatz arithmetic is left. Every instruction can be reached from the entry, and blank lines
//! and jumps on a literal are gone.

use dashu_int::IBig;

pub use crate::frontend::variables::Variable;
use crate::source::Span;

#[derive(Debug, Default)]
pub struct Program {
    /// Each variable's name, by number. All start unset.
    pub variables: Vec<String>,
    /// The first instruction, if there are any.
    pub entry: Target,
    /// In depth-first order, with a jump's fall-through edge before its taken edge.
    pub instructions: Vec<Instruction>,
}

/// Where control goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Target {
    /// An index into [`Program::instructions`].
    Instruction(usize),
    #[default]
    Halt,
    /// Into an endless cycle of lines that do nothing.
    Forever,
}

#[derive(Debug)]
pub struct Instruction {
    pub action: Action,
    /// What follows, unless a jump is taken.
    pub next: Target,
    pub span: Span,
    /// The line in the file, where a `#!` line counts.
    pub line: u32,
}

#[derive(Debug)]
pub enum Action {
    Print(Expression),
    /// Only the readable form has this. The text is not empty.
    PrintText(String),
    /// Goes to `taken` unless the condition, which is no literal, is 0.
    JumpIf {
        condition: Expression,
        taken: Target,
    },
    /// `=` evaluates the value, then the place's parts.
    Assign(Place, Expression),
    /// `+=` evaluates the place, then the value.
    Add(Place, Expression),
    /// `-=` evaluates the place, then the value.
    Subtract(Place, Expression),
}

impl Action {
    /// Where this leads if it is a jump, and is taken.
    pub fn taken(&self) -> Option<Target> {
        match self {
            Self::JumpIf { taken, .. } => Some(*taken),
            _ => None,
        }
    }
}

/// Something that holds a value.
#[derive(Debug)]
pub enum Place {
    Variable(Variable),
    /// `array[index]`
    Element {
        array: Box<Expression>,
        index: Box<Expression>,
    },
}

#[derive(Debug)]
pub enum Expression {
    Integer(IBig),
    Input,
    /// `[size]`
    NewArray(Box<Expression>),
    Read(Place),
}
