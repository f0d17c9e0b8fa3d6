//! The evaluated arguments of a call, in any [`Shape`].

use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::lower::state::{Lowerer, Shape};
use crate::frontend::rilolcode::tree::Symbol;
use crate::ir::{Emit, Routine, Type, Value};

#[derive(Clone)]
pub struct Arguments {
    pub shape: Shape,
    pub values: Vec<Value>,
}

pub type Keywords = Vec<(Symbol, Value)>;

impl Arguments {
    /// The positional arguments and the keywords, if they are listed.
    pub fn listed(&self) -> Option<(&[Value], Keywords)> {
        let Shape::Listed { positional, keywords } = &self.shape else { return None };
        let (positional, by_keyword) = self.values.split_at(*positional);
        Some((positional, keywords.iter().copied().zip(by_keyword.iter().copied()).collect()))
    }
}

impl Lowerer<'_> {
    /// The same arguments, in the gathered form.
    pub fn gathered(&mut self, arguments: Arguments) -> Arguments {
        let (positional, keywords) = match (&arguments.values[..], arguments.listed()) {
            (_, Some((listed, keywords))) => (self.sequence_of(CellKind::List, listed), keywords),
            ([leading @ .., rest], _) if arguments.shape != Shape::Gathered => {
                (self.spread_after(leading, *rest), Keywords::new())
            }
            _ => return arguments,
        };
        let keywords = self.keyword_dictionary(&keywords);
        Arguments { shape: Shape::Gathered, values: vec![positional, keywords] }
    }

    /// A new list of the `leading` values and the items of `rest`.
    pub fn spread_after(&mut self, leading: &[Value], rest: Value) -> Value {
        let list = self.sequence_of(CellKind::List, leading);
        self.code.runtime(Routine::SpreadPositional, &[list, rest]);
        list
    }

    /// Declares a helper's parameters, and gives them as the arguments of the call that it makes.
    pub fn arguments_from_params(&mut self, shape: Shape) -> Arguments {
        let count = match &shape {
            Shape::Listed { positional, keywords } => positional + keywords.len(),
            Shape::Spread { leading } => leading + 1,
            Shape::Gathered => 2,
        };
        let values = (0..count).map(|_| self.code.function_param(Type::Dyn)).collect();
        Arguments { shape, values }
    }
}
