//! RiLOLCODE: lexer, parser, name resolution, warnings and lowering.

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

/// Parses and checks `file` and the files that it uses.
pub fn parse(file: FileId, context: &mut Context) -> tree::Program {
    let (mut program, doubts) = parser::parse(file, context);
    if !doubts.all_names {
        let usage = resolver::resolve(&mut program, doubts.names, context.diagnostics);
        if !context.diagnostics.has_errors() {
            warnings::report(&program, &usage, context.sources, context.diagnostics);
        }
    }
    program
}

/// Whether `text` starts as only a RiLOLCODE program does.
pub fn recognises(text: &str) -> bool {
    lexer::skip_comments(text).split_whitespace().take(2).eq(["START", "WITH"])
}
