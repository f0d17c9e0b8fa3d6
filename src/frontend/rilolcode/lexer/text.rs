//! Scans character, string and f-string literals, and works out their values.

use super::Lexer;
use crate::diagnostic::{Diagnostic, Hint};
use crate::frontend::rilolcode::token::{LiteralKind, TokenKind};
use crate::frontend::rilolcode::tree::Literal;
use crate::frontend::shared::{look_alikes, undecodable};
use crate::source::Span;

const BRACES: [char; 2] = ['{', '}'];
const ENDS_OF_TEXT: [char; 3] = ['{', '}', '"'];

/// An f-string that the lexer is in.
#[derive(Clone, Copy)]
pub struct FormatString {
    start: usize,
    hole: Option<Hole>,
}

#[derive(Clone, Copy)]
struct Hole {
    opening: Span,
    /// The dictionaries that are open in it.
    open_braces: usize,
}

impl FormatString {
    pub fn is_in_text(self) -> bool {
        self.hole.is_none()
    }
}

/// Scanning: finds where each literal ends.
impl Lexer<'_> {
    /// Moves past the `quote` that closes the literal at `start`.
    pub(super) fn skip_quoted(&mut self, quote: char, start: usize) -> Result<(), Diagnostic> {
        let inside = self.at;
        self.skip_text([quote]);
        let bad_bytes = undecodable(self.source, self.span_from(start));
        let is_closed = self.rest().starts_with(quote);
        self.at += usize::from(is_closed);
        // These come first: in some code pages, a character's second byte is a backslash.
        bad_bytes.map_or(Ok(()), Err)?;
        if is_closed { Ok(()) } else { Err(self.unclosed(quote, start, inside)) }
    }

    /// The error for the literal at `start`, whose last piece of text starts `inside` it.
    fn unclosed(&self, quote: char, start: usize, inside: usize) -> Diagnostic {
        let hint = look_alikes(self.source, self.span_from(inside)).next_back().map(|it| it.1);
        let what = if quote == '"' { "string" } else { "character" };
        Diagnostic::error(format!("this {what} is never closed"))
            .label(self.span_from(start), format!("no closing `{quote}` on this line"))
            .hint(hint.unwrap_or("close it on the same line; `\\n` is a line end".into()))
    }

    /// Moves to the end of the line, or to one of the `stops` that has no backslash before it.
    fn skip_text<const COUNT: usize>(&mut self, stops: [char; COUNT]) {
        loop {
            self.eat_while(|next| !matches!(next, '\\' | '\n') && !stops.contains(&next));
            if !self.eat("\\") {
                return;
            }
            if !self.rest().starts_with('\n') {
                self.next_character();
            }
        }
    }

    pub(super) fn enter_format_string(&mut self, start: usize) -> Result<TokenKind, Diagnostic> {
        let inside = self.at;
        self.skip_quoted('"', start)?;
        let line = self.source.line_range(self.source.line_of(start as u32));
        (self.text, self.at) = (&self.text[..line.end], inside);
        self.format_strings.push(FormatString { start, hole: None });
        Ok(TokenKind::FormatStart)
    }

    /// Gives up the open f-strings, if there are any, and gives their start. They are taken to end at
    /// their line's last quote.
    pub(super) fn abandon_format_strings(&mut self) -> Option<usize> {
        let FormatString { start, .. } = self.format_strings.drain(..).next()?;
        self.at = start + self.text[start..].rfind('"').map_or(0, |quote| quote + 1);
        self.text = &self.source.text;
        Some(start)
    }

    /// Reads one token within the innermost f-string.
    pub(super) fn format_token(&mut self, string: FormatString) -> Result<TokenKind, Diagnostic> {
        let (start, innermost) = (self.at, self.format_strings.len() - 1);
        if let Some(hole) = string.hole {
            let (kind, hole) = self.hole_token(hole)?;
            self.format_strings[innermost].hole = hole;
            return Ok(kind);
        }
        match self.rest().as_bytes() {
            [] => Err(self.unclosed('"', string.start, start)),
            [b'"', ..] => {
                self.at += 1;
                self.format_strings.pop();
                if self.format_strings.is_empty() {
                    self.text = &self.source.text;
                }
                Ok(TokenKind::FormatEnd)
            }
            [b'{', after @ ..] if after.first() != Some(&b'{') => {
                self.at += 1;
                let hole = Hole { opening: self.span_from(start), open_braces: 0 };
                self.format_strings[innermost].hole = Some(hole);
                Ok(TokenKind::HoleStart)
            }
            [b'}', after @ ..] if after.first() != Some(&b'}') => {
                let brace = Span::new(self.file, start..start + 1);
                Err(Diagnostic::error("this `}` closes nothing")
                    .label(brace, "in an f-string")
                    .hint(Hint::fix("write `}}` for a brace", brace, "}}")))
            }
            _ => {
                self.skip_text(ENDS_OF_TEXT);
                while self.eat("{{") || self.eat("}}") {
                    self.skip_text(ENDS_OF_TEXT);
                }
                undecodable(self.source, self.span_from(start)).map_or(Ok(()), Err)?;
                Ok(TokenKind::Literal(LiteralKind::FormatText))
            }
        }
    }

    /// Reads one token inside an f-string's `{...}`. Also returns the state of that hole, unless
    /// the token closed it.
    fn hole_token(&mut self, mut hole: Hole) -> Result<(TokenKind, Option<Hole>), Diagnostic> {
        // A quote that nothing closes was meant to end the f-string.
        let is_last_quote = self.rest().strip_prefix('"').is_some_and(|rest| !rest.contains('"'));
        let kind = if is_last_quote { TokenKind::EndOfFile } else { self.token()? };
        match kind {
            TokenKind::Mark('}') if hole.open_braces == 0 => return Ok((TokenKind::HoleEnd, None)),
            TokenKind::Mark('}') => hole.open_braces -= 1,
            TokenKind::Mark('{') => hole.open_braces += 1,
            TokenKind::EndOfFile => {
                return Err(Diagnostic::error("this `{` is not closed before the f-string ends")
                    .label(hole.opening, "it starts an expression")
                    .hint("close it with `}`; for a brace, write `{{`"));
            }
            _ => {}
        }
        Ok((kind, Some(hole)))
    }
}

/// Decoding: finds a literal's value. In these methods, the lexer's remaining text is one literal.
impl Lexer<'_> {
    pub(super) fn string_value(mut self) -> Result<String, Diagnostic> {
        (self.text, self.at) = (&self.text[..self.text.len() - 1], self.at + 1);
        self.characters(&[])
    }

    pub(super) fn character_value(self) -> Result<Literal, Diagnostic> {
        let span = Span::new(self.file, self.at..self.text.len());
        let text = self.string_value()?;
        let (message, label) = match text.parse() {
            Ok(character @ ..='\u{FFFF}') => return Ok(Literal::Character(character)),
            Ok(_) => ("a character's code is at most 65535", "this one's is higher"),
            Err(_) if text.is_empty() => ("single quotes hold exactly one character", "none here"),
            Err(_) => ("single quotes hold exactly one character", "more than one here"),
        };
        Err(Diagnostic::error(message)
            .label(span, label)
            .hint("a string is written in double quotes"))
    }

    pub(super) fn format_text_value(mut self) -> Result<String, Diagnostic> {
        let mut text = self.characters(&BRACES)?;
        while self.eat("{{") || self.eat("}}") {
            text += &self.text[self.at - 1..self.at];
            text += &self.characters(&BRACES)?;
        }
        Ok(text)
    }

    /// Decodes text up to its end or one of the `stops`.
    fn characters(&mut self, stops: &[char]) -> Result<String, Diagnostic> {
        let mut text = String::new();
        loop {
            text += self.eat_while(|character| character != '\\' && !stops.contains(&character));
            if !self.eat("\\") {
                return Ok(text);
            }
            text.push(self.escape(self.at - 1)?);
        }
    }
}
