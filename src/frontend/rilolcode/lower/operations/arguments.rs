//! The evaluated arguments of a call, in either [`Shape`].

use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::lower::state::{Lowerer, Shape};
use crate::frontend::rilolcode::tree::Symbol;
use crate::ir::{Type, Value};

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
    /// The same arguments, in the gathered form.
    pub fn gathered(&mut self, arguments: Arguments) -> Arguments {
        let Some((positional, keywords)) = arguments.listed() else { return arguments };
        let positional = self.sequence_of(CellKind::List, positional);
        let keywords = self.keyword_dictionary(&keywords);
        Arguments { shape: Shape::Gathered, values: vec![positional, keywords] }
    }

    /// Declares a helper's parameters, and gives them as the arguments of the call that it makes.
    pub fn arguments_from_params(&mut self, shape: Shape) -> Arguments {
        let count = match &shape {
            Shape::Listed { positional, keywords } => positional + keywords.len(),
            Shape::Gathered => 2,
        };
        let values = (0..count).map(|_| self.code.function_param(Type::Dyn)).collect();
        Arguments { shape, values }
    }
}
