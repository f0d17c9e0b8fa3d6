//! LOLZ: nested statements over strings, encoded in binary with `l`, `o` and `z`. See
//! `docs/lolz.md`.

pub mod editor;
mod listing;
mod lookalikes;
mod lower;
mod parser;
mod reachability;
pub mod readable;
mod reader;
pub mod tree;

use super::Context;
use super::shared::{sample_lines, too_deep};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::FileId;
use parser::TooDeep;
use reader::Reader;

const LETTERS: [char; 3] = ['l', 'o', 'z'];

/// Parses and checks `file`. The only error is nesting past the limit.
pub fn parse(file: FileId, context: &mut Context) -> tree::Program {
    let text = &context.sources[file].text;
    let reader = Reader::new(text, file, context.dialect.compat);
    let unheard = &mut Diagnostics::default();
    let warnings = match readable::first_form(text, file) {
        // Its stray letters make a program, but what is wrong with that one is beside the point.
        Some(form) => {
            context.diagnostics.report(
                Diagnostic::warning(
                    "this is the readable form of LOLZ, but is taken for its letters",
                )
                .label(form, "every character but `l`, `o` and `z` is ignored")
                .hint("end the file's name with `.lolzasm`, or pass `--lang lolz-readable`"),
            );
            unheard
        }
        None => &mut *context.diagnostics,
    };
    match parser::parse(reader, warnings) {
        Ok(program) => {
            lookalikes::check(text, file, warnings);
            reachability::check(&program, warnings);
            program
        }
        Err(TooDeep(span)) => {
            context.diagnostics.report(too_deep(span));
            tree::Program::default()
        }
    }
}

/// Whether `text` is LOLZ: it has little but the three letters, or long runs of them among
/// comments.
pub fn recognises(text: &str) -> bool {
    const LONGER_THAN_A_WORD: usize = 12;
    let is_letter = |byte: &u8| LETTERS.contains(&char::from(byte.to_ascii_lowercase()));
    let (mut letters, mut in_long_runs, mut total) = (0, 0, 0);
    for word in sample_lines(text).flat_map(str::split_whitespace) {
        // A repeated letter counts once, or Omgrofl's `looooool` would look like LOLZ.
        let distinct = || word.as_bytes().chunk_by(u8::eq_ignore_ascii_case).map(|run| run[0]);
        let own = distinct().filter(is_letter).count();
        let length = distinct().count();
        letters += own;
        total += length;
        if own == length && length >= LONGER_THAN_A_WORD {
            in_long_runs += length;
        }
    }
    is_all_but_comments(text)
        || text.contains(['z', 'Z']) && (10 * letters >= 9 * total || 4 * in_long_runs >= total)
}

/// Comments are safest in upper case, so a commented program has no other lower-case letters.
fn is_all_but_comments(text: &str) -> bool {
    const SHORTEST_THAT_PRINTS: usize = 10;
    let lower_case =
        || sample_lines(text).flat_map(str::chars).filter(|letter| letter.is_lowercase());
    lower_case().count() >= SHORTEST_THAT_PRINTS
        && lower_case().all(|letter| LETTERS.contains(&letter))
        && lower_case().any(|letter| letter == 'z')
}
