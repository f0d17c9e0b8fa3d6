//! Turns the readable form into a program: `(print 7)` becomes `lozozloololllzz`.

mod lexer;
mod parser;
mod writer;

use super::reachability;
use crate::frontend::Context;
use crate::source::FileId;

/// The text must not be used if an error was reported.
pub fn assemble(file: FileId, context: &mut Context) -> String {
    let program = parser::parse(&context.sources[file], file, context.diagnostics);
    if context.diagnostics.has_errors() {
        return String::new();
    }
    reachability::check(&program, context.diagnostics);
    writer::write(&program)
}
