//! The arguments of a call, in one of two forms.

use super::Lowerer;
use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::tree::{Argument, ArgumentKind, Symbol};
use crate::ir::{Emit, Routine, Type, Value};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One value for each positional argument, and then for each keyword.
    Listed { positional: usize, keywords: Vec<Symbol> },
    /// Two values: a list of the positional arguments, and a dictionary of the keywords.
    Gathered,
}

pub struct Arguments {
    pub shape: Shape,
    pub values: Vec<Value>,
}

pub type Keywords = Vec<(Symbol, Value)>;

impl Arguments {
    /// The positional arguments and the keywords, unless they are gathered.
    pub fn listed(&self) -> Option<(&[Value], Keywords)> {
        let Shape::Listed { positional, keywords } = &self.shape else { return None };
        let (positional, by_keyword) = self.values.split_at(*positional);
        Some((positional, keywords.iter().copied().zip(by_keyword.iter().copied()).collect()))
    }
}

impl Lowerer<'_> {
    /// Evaluates the arguments of a call, from left to right.
    pub(super) fn arguments(&mut self, arguments: &[Argument]) -> Arguments {
        let (mut positional, mut keywords) = (0, Vec::new());
        for argument in arguments {
            match argument.kind {
                ArgumentKind::Positional => positional += 1,
                ArgumentKind::Keyword(name) => keywords.push(name),
                ArgumentKind::Spread | ArgumentKind::KeywordSpread => {
                    return self.gather(arguments);
                }
            }
        }
        let values = arguments.iter().map(|argument| self.expression(&argument.value)).collect();
        Arguments { shape: Shape::Listed { positional, keywords }, values }
    }

    fn gather(&mut self, arguments: &[Argument]) -> Arguments {
        let positional = self.sequence_of(CellKind::List, &[]);
        let keywords = self.keyword_dictionary(&[]);
        for argument in arguments {
            let value = self.expression(&argument.value);
            let (routine, operands) = match argument.kind {
                ArgumentKind::Positional => (Routine::Append, [positional, value]),
                ArgumentKind::Spread => (Routine::SpreadPositional, [positional, value]),
                ArgumentKind::Keyword(name) => {
                    (Routine::SpreadKeywords, [keywords, self.keyword_dictionary(&[(name, value)])])
                }
                ArgumentKind::KeywordSpread => (Routine::SpreadKeywords, [keywords, value]),
            };
            self.code.runtime(routine, &operands);
        }
        Arguments { shape: Shape::Gathered, values: vec![positional, keywords] }
    }

    /// The same arguments, in the gathered form.
    pub(super) fn gathered(&mut self, arguments: Arguments) -> Arguments {
        let Some((positional, keywords)) = arguments.listed() else { return arguments };
        let positional = self.sequence_of(CellKind::List, positional);
        let keywords = self.keyword_dictionary(&keywords);
        Arguments { shape: Shape::Gathered, values: vec![positional, keywords] }
    }

    pub(super) fn keyword_dictionary(&mut self, keywords: &[(Symbol, Value)]) -> Value {
        let dictionary = self.code.runtime(Routine::NewDictionary, &[]);
        for &(name, value) in keywords {
            let name = self.name_text(name);
            self.code.runtime(Routine::SetElement, &[dictionary, name, value]);
        }
        dictionary
    }

    /// Arguments that glue is passed, to pass on.
    pub(super) fn arguments_from_params(&mut self, shape: Shape) -> Arguments {
        let count = match &shape {
            Shape::Listed { positional, keywords } => positional + keywords.len(),
            Shape::Gathered => 2,
        };
        let values = (0..count).map(|_| self.code.function_param(Type::Dyn)).collect();
        Arguments { shape, values }
    }
}
