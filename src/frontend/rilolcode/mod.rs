//! RiLOLCODE: lexer, parser, name resolution, warnings and lowering.

pub mod editor;
pub mod format;
mod lexer;
mod library;
pub mod listing;
mod lower;
mod parser;
mod resolver;
mod spelling;
mod token;
pub mod tree;
mod warnings;

use super::Context;
use crate::source::FileId;
pub use parser::requests;
use parser::{FileKind, Notes};
use resolver::Usage;

/// Parses and checks `file` and the files that it uses.
pub fn parse(file: FileId, context: &mut Context) -> tree::Program {
    check(file, context).0
}

fn check(file: FileId, context: &mut Context) -> (tree::Program, Notes, Usage) {
    let (mut program, doubts, notes) = parser::parse(file, FileKind::Main, context);
    let usage = resolver::resolve(&mut program, doubts, context.diagnostics);
    if !context.diagnostics.has_errors() {
        warnings::report(&program, &usage, context.sources, context.diagnostics);
    }
    (program, notes, usage)
}

/// Whether `text` starts as only a RiLOLCODE program does.
pub fn recognises(text: &str) -> bool {
    lexer::skip_comments(text).split_whitespace().take(2).eq(["START", "WITH"])
}
