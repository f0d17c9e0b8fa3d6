//! Makes lists, tuples and the dictionaries of keyword arguments.

use crate::abi::layout::CellKind;
use crate::frontend::rilolcode::lower::state::Lowerer;
use crate::frontend::rilolcode::tree::{BuiltinType, Symbol};
use crate::ir::{Dynamic, Emit, Routine, Value};

/// A longer sequence is built by appending, so that its elements are not all live at once.
const LONGEST_MADE_AT_ONCE: usize = 16;

impl Lowerer<'_> {
    pub fn sequence_of(&mut self, kind: CellKind, values: &[Value]) -> Value {
        self.sequence_with(kind, values, |_, &value| value)
    }

    pub fn sequence_with<T>(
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

    pub fn keyword_dictionary(&mut self, keywords: &[(Symbol, Value)]) -> Value {
        let dictionary = self.code.runtime(Routine::NewDictionary, &[]);
        for &(name, value) in keywords {
            let name = self.name_text(name);
            self.code.runtime(Routine::SetElement, &[dictionary, name, value]);
        }
        dictionary
    }
}
