//! What all parsers share: messages that apply to any language, and helpers for listings.

use std::fmt;

use crate::diagnostic::{Diagnostic, Hint};
use crate::source::{MAX_NESTING, SourceFile, Span};

/// The error for the construct at `span`, which opens one level more than [`MAX_NESTING`].
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(format!("nesting is deeper than the limit of {MAX_NESTING} levels"))
        .label(span, "this opens one level too many")
        .hint("move the inner part out, so that it stands before or after the rest")
}

/// The error for the first bytes within `span` that could not be decoded, if there are any.
pub fn undecodable(source: &SourceFile, span: Span) -> Option<Diagnostic> {
    let first = source.undecodable.partition_point(|&offset| offset < span.start);
    let &start = source.undecodable.get(first).filter(|&&offset| offset < span.end)?;
    let end = start + char::REPLACEMENT_CHARACTER.len_utf8() as u32;
    Some(
        Diagnostic::error("this text is not valid in the file's encoding")
            .label(Span { start, end, ..span }, "these bytes are neither UTF-8 nor UTF-16")
            .hint("save the file with the UTF-8 encoding"),
    )
}

fn is_invisible(character: char) -> bool {
    matches!(character, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}')
}

/// What to write in place of each character within `span` that word processors and web pages slip
/// into a program.
pub fn look_alikes(
    source: &SourceFile,
    span: Span,
) -> impl DoubleEndedIterator<Item = (Span, Hint)> {
    source.text[span.range()].char_indices().filter_map(move |(offset, character)| {
        let start = span.start as usize + offset;
        let place = Span::new(span.file, start..start + character.len_utf8());
        Some((place, look_alike_hint(character, place)?))
    })
}

fn look_alike_hint(character: char, place: Span) -> Option<Hint> {
    let (name, plain) = match character {
        '\u{2018}'..='\u{201B}' | '\u{2032}' | '\u{B4}' => ("a typographic quote", Some('\'')),
        '\u{201C}'..='\u{201F}' | '\u{2033}' | '«' | '»' => ("a typographic quote", Some('"')),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", Some('-')),
        '\u{2044}' | '\u{2215}' => ("a typographic slash", Some('/')),
        '\u{FF01}'..='\u{FF5E}' => {
            ("a full-width character", char::from_u32(u32::from(character) - 0xFEE0))
        }
        _ if is_invisible(character) => ("an invisible character", None),
        _ => return None,
    };
    let remedy = plain.map_or("delete it".into(), |plain| format!("write a plain `{plain}`"));
    let text = format!("U+{:04X} is {name}; {remedy}", u32::from(character));
    Some(Hint::fix(text, place, String::from_iter(plain)))
}

/// The error for a character in `span` that came from the file's encoding or from pasting, if there
/// is one.
///
/// The text looks right to its author, so this says more than the syntax error would.
pub fn stray_character(source: &SourceFile, span: Span) -> Option<Diagnostic> {
    undecodable(source, span).or_else(|| {
        let (place, hint) = look_alikes(source, span).next()?;
        Some(Diagnostic::error("unexpected character").label(place, "not ASCII").hint(hint))
    })
}

/// The `advice` to close the block that `opening` opens. Its fix adds the `closer` after the lines
/// that are indented further, or that `continues` takes for a part of the same construct.
pub fn closing_hint(
    advice: impl Into<String>,
    source: &SourceFile,
    opening: Span,
    closer: &str,
    continues: impl Fn(&str) -> bool,
) -> Hint {
    let margin = source.indentation(opening.start);
    let mut end = source.line_range(source.line_of(opening.end)).end;
    let mut line_end = end;
    for line in source.text[end..].split('\n').skip(1) {
        line_end += 1 + line.len();
        match line.trim_start() {
            "" => {}
            code if line.len() - code.len() > margin.len() => end = line_end,
            code if line.len() - code.len() == margin.len() && continues(code) => end = line_end,
            _ => break,
        }
    }
    Hint::fix(advice, Span::new(opening.file, end..end), format!("\n{margin}{closer}"))
}

/// A piece of the source as a message quotes it: in backticks, short, and safe for a terminal.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const LONGEST: usize = 40;
        let mut characters = self.0.chars();
        f.write_str("`")?;
        for character in characters.by_ref().take(LONGEST) {
            if character.is_control() || is_invisible(character) {
                write!(f, "{}", character.escape_default())?;
            } else {
                write!(f, "{character}")?;
            }
        }
        f.write_str(if characters.next().is_some() { "...`" } else { "`" })
    }
}

/// The indentation of a line in a listing. It is capped, so that a listing's size stays linear.
#[derive(Clone, Copy, Default)]
pub struct Indent(usize);

impl Indent {
    pub fn deeper(self) -> Self {
        const DEEPEST: usize = 40;
        Self(DEEPEST.min(self.0 + 1))
    }
}

impl fmt::Display for Indent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:1$}", "", 2 * self.0)
    }
}

/// The warning for the statement at `span`, which never runs because of what stands at `cause`.
pub fn unreachable_code(span: Span, cause: Span, why: &str) -> Diagnostic {
    Diagnostic::warning("unreachable code").label(span, "this never runs").label(cause, why)
}

/// The lines from which a language is recognised: the first few that are not blank, trimmed.
pub fn sample_lines(mut text: &str) -> impl Iterator<Item = &str> {
    const ENOUGH: usize = 1000;
    let next_line = move || {
        // This skips a long run of empty lines far faster than splitting it would.
        text = text.trim_ascii_start().trim_start();
        let line = text.lines().next()?;
        text = &text[line.len()..];
        Some(line.trim_end())
    };
    std::iter::from_fn(next_line).take(ENOUGH)
}

/// Whether `word` is `keyword` but for letter case and at most one typing error.
pub fn nearly(word: &str, keyword: &str) -> bool {
    word.len().abs_diff(keyword.len()) <= 1
        && strsim::osa_distance(&word.to_ascii_lowercase(), keyword) <= 1
}
