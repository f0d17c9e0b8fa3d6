//! Turns the readable form into a program: `(print 7)` becomes `lozozloololllzz`.

mod lexer;
mod parser;
mod writer;

use self::lexer::{Lexer, Token};
use self::parser::Keyword;
use super::{LETTERS, reachability};
use crate::frontend::Context;
use crate::source::{FileId, Span};

/// The text must not be used if an error was reported.
pub fn assemble(file: FileId, context: &mut Context) -> String {
    let program = parser::parse(&context.sources[file], file, context.diagnostics);
    if context.diagnostics.has_errors() {
        return String::new();
    }
    reachability::check(&program, context.diagnostics);
    writer::write(&program)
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
                    first = Keyword::named(word).map(|_| bracket.to(span));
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
