//! Warns of letters that look like code but are ignored, and of accented ones that count as code.

use super::LETTERS;
use crate::diagnostic::{Diagnostic, Diagnostics, Hint};
use crate::source::{FileId, Span};

pub fn check(text: &str, file: FileId, diagnostics: &mut Diagnostics) {
    if !text.contains(LETTERS)
        && let Some(start) = text.find(['L', 'O', 'Z'])
    {
        let lower =
            |it| if matches!(it, 'L' | 'O' | 'Z') { char::to_ascii_lowercase(&it) } else { it };
        let mended = String::from_iter(text[start..].chars().map(lower));
        let advice = "write `l`, `o` and `z` in lower case";
        diagnostics.report(
            Diagnostic::warning("this program is empty, because upper-case letters are ignored")
                .label(Span::new(file, start..start + 1), "ignored, like all that follows")
                .hint(Hint::fix(advice, Span::new(file, start..text.len()), mended)),
        );
    }
    let mut accents = text.match_indices(is_combining_accent);
    if let Some((at, accent)) = accents.find(|&(at, _)| text[..at].ends_with(LETTERS)) {
        let label = format!("saved as `{}` and a separate accent", &text[at - 1..at]);
        diagnostics.report(
            Diagnostic::warning("this accented letter counts as code")
                .label(Span::new(file, at - 1..at + accent.len()), label)
                .hint("write comments in upper case, or save the file in Unicode's form NFC"),
        );
    }
}

/// Every accented `l`, `o` and `z` decomposes into the letter and marks from this block.
fn is_combining_accent(character: char) -> bool {
    matches!(character, '\u{300}'..='\u{36F}')
}
