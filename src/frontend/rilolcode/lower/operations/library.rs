//! Writes the IR that uses a built-in library's functions and constants.

use crate::abi::tag;
use crate::frontend::lowering::Initial;
use crate::frontend::rilolcode::library::{self, Library};
use crate::frontend::rilolcode::lower::state::{Job, Lowerer};
use crate::frontend::rilolcode::tree::{Expr, ExprKind, FunctionId, LibraryItem};
use crate::ir::{Emit, Value};

impl Lowerer<'_> {
    /// The number of a new copy of a function, unless it has many. A helper is copied with its caller.
    pub fn copy_of(&mut self, library: Library, id: FunctionId) -> Option<usize> {
        let count = self.jobs.copy_counts.entry((library, id)).or_default();
        *count += 1;
        Some(*count).filter(|&count| self.frame.library.is_some() || !self.is_many(count))
    }

    /// Takes a value for each parameter.
    pub fn call_library(
        &mut self,
        library: Library,
        id: FunctionId,
        copy: Option<usize>,
        values: &[Value],
    ) -> Value {
        match LibraryItem::Function(library, id).routine() {
            Some(routine) => self.code.runtime(routine, values),
            None => self.call_job(Job::Library(library, id, copy), values),
        }
    }

    /// A library's constant, or one of its defaults.
    pub fn library_constant(&mut self, expr: &Expr) -> Value {
        match (&expr.kind, library::primitive_call(expr)) {
            (ExprKind::Literal(literal), _) => self.literal(literal),
            (_, Some((routine, _))) => {
                self.lowering.singleton(&mut self.code, Initial::MadeBy(routine))
            }
            _ => self.code.tagged(tag::UNSET),
        }
    }
}
