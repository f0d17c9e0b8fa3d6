//! Omgrofl: byte variables, structured loops and one stack/queue. See `docs/omgrofl.md`.

pub mod editor;
pub mod format;
mod line;
mod listing;
mod lower;
mod parser;
mod reachability;
pub mod tree;
mod words;

use super::Context;
use super::shared::{nearly, sample_lines};
use crate::source::FileId;
use parser::Note;
use words::{Keyword, Token};

/// Parses and checks `file`. The tree must not be used if an error was reported.
pub fn parse(file: FileId, context: &mut Context) -> tree::Program {
    check(file, context, &mut |_| {})
}

fn check(file: FileId, context: &mut Context, note: &mut dyn FnMut(Note)) -> tree::Program {
    let source = &context.sources[file];
    let program = parser::parse(source, file, context.dialect.compat, context.diagnostics, note);
    if !context.diagnostics.has_errors() {
        reachability::check(&program, context.diagnostics);
    }
    program
}

/// Whether `text` is Omgrofl, perhaps with mistakes: at least half its lines look like it.
pub fn recognises(text: &str) -> bool {
    let alike = sample_lines(text).filter(|line| looks_like_omgrofl(line)).count();
    alike > 0 && 2 * alike >= sample_lines(text).count()
}

/// Whether `line` is a comment, or has some slang and few words from outside the language.
fn looks_like_omgrofl(line: &str) -> bool {
    const ENOUGH_WORDS: usize = 30;
    let (mut slang, mut foreign, mut total) = (0, 0, 0);
    for word in words::before_comment(line).take(ENOUGH_WORDS) {
        total += 1;
        match Token::of(word) {
            Token::Keyword(Keyword::To) | Token::Variable | Token::Digits => {}
            Token::Keyword(_) => slang += 1,
            Token::Other if Keyword::commands().any(|command| nearly(word, command)) => slang += 1,
            Token::Other => foreign += 1,
        }
    }
    total == 0 || slang > 0 && 3 * foreign <= total
}
