//! The readable form, and its assembler: `(print 7)` becomes `lozozloololllzz`.

pub mod editor;
mod expand;
pub mod format;
mod forms;
mod lexer;
mod parser;
mod writer;

use self::forms::Form;
use self::lexer::{Lexer, Token};
use super::tree::{Program, Statement};
use super::{LETTERS, reachability};
use crate::frontend::Context;
use crate::source::{FileId, Span};

/// Refuses whatever [`assemble`] does. The program must not be used if an error was reported.
pub fn parse(file: FileId, context: &mut Context) -> Program {
    parse_and_expand(file, context).0
}

/// The text must not be used if an error was reported.
pub fn assemble(file: FileId, context: &mut Context) -> String {
    writer::write(&parse_and_expand(file, context).1)
}

/// The program as it is written, and its statements in the published language.
fn parse_and_expand(file: FileId, context: &mut Context) -> (Program, Vec<Statement>) {
    let program = parser::parse(&context.sources[file], file, context.diagnostics);
    if context.diagnostics.has_errors() {
        return Default::default();
    }
    reachability::check(&program, context.diagnostics);
    let published = expand::program(&program).map_err(|error| context.diagnostics.report(*error));
    (program, published.unwrap_or_default())
}

pub fn recognises(text: &str) -> bool {
    first_form(text, FileId(0)).is_some()
}

/// The start of the first known form, if `text` is in the readable form, perhaps with mistakes.
pub fn first_form(text: &str, file: FileId) -> Option<Span> {
    let mut lexer = Lexer::new(text, file);
    let (mut first, mut depth) = (None, 0usize);
    loop {
        match lexer.take() {
            (Token::End, _) => return first,
            (Token::Open, bracket) => {
                depth += 1;
                if let (None, (Token::Word(word), span)) = (first, lexer.peek()) {
                    first = Form::named(word).map(|_| bracket.to(span));
                }
            }
            (Token::Close, _) => depth = depth.saturating_sub(1),
            // Such letters are code, so any brackets are only in its comments.
            (Token::Word(word), _) if first.is_none() && depth == 0 && word.contains(LETTERS) => {
                return None;
            }
            (Token::Word(word), _) if depth == 0 && word.trim_matches(LETTERS).is_empty() => {
                return None;
            }
            _ => {}
        }
    }
}
