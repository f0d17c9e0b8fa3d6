//! Splits a file into tokens. The parser asks for a literal's value, with [`literal`].

mod escape;
mod names;
mod number;
mod text;

pub use number::Decimal;

use self::text::FormatString;
use super::token::{Keyword, LiteralKind, Token, TokenKind};
use super::tree::Literal;
use crate::diagnostic::Diagnostic;
use crate::frontend::shared::{look_alikes, stray_character};
use crate::source::{FileId, SourceFile, Span};

/// The lexer stops after this many invalid tokens.
const MOST_MISTAKES: usize = 10_000;

/// The hint for `{x:5}` and `{x:.2f}`.
pub const NO_FORMATS: &str = "an f-string has no format specifications: write `{FIXED(x, 2)}` or \
                              `{PAD_LEFT(x, 5)}`, after `USE STRING`";

/// The value of the literal at `span`.
pub fn literal(kind: LiteralKind, span: Span, source: &SourceFile) -> Result<Literal, Diagnostic> {
    let text = &source.text[..span.end as usize];
    let lexer = || Lexer { text, at: span.start as usize, ..Lexer::new(span.file, source) };
    match kind {
        LiteralKind::Number => number::value(&text[span.range()], span),
        LiteralKind::Character => lexer().character_value(),
        LiteralKind::String => lexer().string_value().map(|text| Literal::String(text.into())),
        LiteralKind::FormatText => {
            lexer().format_text_value().map(|text| Literal::String(text.into()))
        }
    }
}

/// `text` from its first token on.
pub fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match after_comment(text) {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// The comments in the `gap` between two tokens, without the blanks at their ends.
pub fn comments(source: &SourceFile, gap: Span) -> impl Iterator<Item = Span> {
    let mut rest = &source.text[gap.range()];
    std::iter::from_fn(move || {
        let text = rest.trim_start();
        rest = after_comment(text)?;
        let start = gap.end as usize - text.len();
        Some(Span::new(gap.file, start..start + text[..text.len() - rest.len()].trim_end().len()))
    })
}

/// What follows the complete comment that `text` starts with, if it starts with one.
fn after_comment(text: &str) -> Option<&str> {
    if text.starts_with("P.S.:") || text.starts_with("EXEGESIS:") {
        return Some(&text[text.find('\n').unwrap_or(text.len())..]);
    }
    Some(text.strip_prefix("#---")?.split_once("---#")?.1)
}

fn starts_name(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

/// Text that is not a valid token. An error in an f-string covers the whole f-string, including the
/// tokens that were already produced for it.
pub struct Mistake {
    pub error: Diagnostic,
    pub span: Span,
}

pub struct Lexer<'a> {
    file: FileId,
    source: &'a SourceFile,
    /// The file's text. It stops with the line of an f-string, or with a literal that is being decoded.
    text: &'a str,
    at: usize,
    /// The open f-strings, the innermost last.
    format_strings: Vec<FormatString>,
    mistakes: usize,
    cut_short: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(file: FileId, source: &'a SourceFile) -> Self {
        let text = &source.text;
        Self {
            file,
            source,
            text,
            at: 0,
            format_strings: Vec::new(),
            mistakes: 0,
            cut_short: false,
        }
    }

    /// Whether the lexer stopped before the end of the file, after an error.
    pub fn is_cut_short(&self) -> bool {
        self.cut_short
    }

    /// The next token. Every line end is one, and `EndOfFile` repeats.
    pub fn advance(&mut self) -> Result<Token, Box<Mistake>> {
        let format_string = self.format_strings.last().copied();
        if !format_string.is_some_and(FormatString::is_in_text) {
            self.skip_blanks();
        }
        let start = self.at;
        let kind = match format_string {
            Some(format_string) => self.format_token(format_string),
            None => self.token(),
        };
        match kind {
            Ok(kind) => Ok(Token { kind, span: self.span_from(start) }),
            Err(error) => Err(self.mistake(error, start)),
        }
    }

    fn mistake(&mut self, error: Diagnostic, start: usize) -> Box<Mistake> {
        let start = self.abandon_format_strings().unwrap_or(start);
        let span = self.span_from(start);
        self.mistakes += 1;
        self.cut_short |= self.mistakes == MOST_MISTAKES;
        if self.cut_short {
            self.at = self.text.len();
        }
        Box::new(Mistake { error, span })
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next_character(&mut self) -> Option<char> {
        let character = self.rest().chars().next()?;
        self.at += character.len_utf8();
        Some(character)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    fn eat_while(&mut self, accepts: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !accepts(character)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.at)
    }

    /// Skips blanks and comments within a line.
    fn skip_blanks(&mut self) {
        loop {
            self.eat_while(|character| character.is_whitespace() && character != '\n');
            let Some(rest) = after_comment(self.rest()) else { return };
            self.at = self.text.len() - rest.len();
        }
    }

    /// The error for the next character, if it only looks like the one that was meant.
    fn stray_character_next(&self) -> Option<Diagnostic> {
        let length = self.rest().chars().next()?.len_utf8();
        stray_character(self.source, Span::new(self.file, self.at..self.at + length))
    }

    /// Reads one token of code. Consumes input even if it fails.
    fn token(&mut self) -> Result<TokenKind, Diagnostic> {
        let start = self.at;
        let Some(first) = self.next_character() else { return Ok(TokenKind::EndOfFile) };
        match first {
            '\n' => Ok(TokenKind::Newline),
            '0'..='9' => self.number(start),
            '-' if self.at_digit(0) => self.number(start),
            'f' if self.eat("\"") => self.enter_format_string(start),
            '"' => self.skip_quoted('"', start).map(|()| TokenKind::Literal(LiteralKind::String)),
            '\'' => {
                self.skip_quoted('\'', start).map(|()| TokenKind::Literal(LiteralKind::Character))
            }
            '#' if self.eat("---") => Err(self.unclosed_comment(start)),
            '#' if let Some(error) = self.stray_character_next() => Err(error),
            _ if starts_name(first) => {
                self.eat_while(unicode_ident::is_xid_continue);
                let keyword = Keyword::from_text(&self.text[start..self.at]);
                Ok(keyword.map_or(TokenKind::Name, TokenKind::Keyword))
            }
            _ if first.is_ascii_punctuation() => Ok(TokenKind::Mark(first)),
            _ => Err(self.unexpected(first, start)),
        }
    }

    fn unclosed_comment(&mut self, start: usize) -> Diagnostic {
        let opening = self.span_from(start);
        self.at = self.text.len();
        let hint = look_alikes(self.source, self.span_from(start))
            .find(|(place, _)| {
                matches!(self.text.as_bytes()[place.end as usize..], [] | [b'#', ..])
            })
            .map(|(_, hint)| hint);
        self.cut_short = true;
        Diagnostic::error("this comment is never closed")
            .label(opening, "it starts here")
            .hint(hint.unwrap_or("end it with `---#`".into()))
    }

    fn unexpected(&self, character: char, start: usize) -> Diagnostic {
        let span = self.span_from(start);
        stray_character(self.source, span).unwrap_or_else(|| {
            Diagnostic::error(format!("unexpected character U+{:04X}", u32::from(character)))
                .label(span, "only a string or a comment can hold this")
        })
    }
}
