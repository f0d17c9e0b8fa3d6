//! Splits a file into tokens.

mod number;
mod text;

pub use number::Decimal;

use super::token::{Keyword, Token, TokenKind};
use super::tree::Literal;
use crate::diagnostic::Diagnostic;
use crate::frontend::shared::{look_alike_hint, stray_character, too_deep};
use crate::source::{FileId, MAX_NESTING, SourceFile, Span};

/// A file with this many bad tokens is not worth reading on.
const MOST_MISTAKES: usize = 10_000;

#[derive(Default)]
pub struct Tokens {
    /// Ends with `Newline` and `EndOfFile`, or is only the latter.
    pub list: Vec<Token>,
    pub literals: Vec<Literal>,
    pub mistakes: Vec<Diagnostic>,
    /// Whether a mistake hid the rest of the file.
    pub cut_short: bool,
}

pub fn tokenize(file: FileId, source: &SourceFile) -> Tokens {
    let mut lexer = Lexer::new(file, source);
    match bracket_past_the_limit(file, source) {
        Some(bracket) => {
            lexer.push_mistake(too_deep(bracket), 0);
            lexer.tokens.cut_short = true;
        }
        None => while lexer.advance() {},
    }
    lexer.at = source.text.trim_end().len();
    lexer.end_line(lexer.at);
    lexer.push(TokenKind::EndOfFile, lexer.at);
    lexer.tokens
}

/// The parser would find this too, but only once all before it had become tokens and a tree.
fn bracket_past_the_limit(file: FileId, source: &SourceFile) -> Option<Span> {
    source.text.bytes().filter(|byte| b"([{".contains(byte)).nth(MAX_NESTING)?;
    let (mut lexer, mut open) = (Lexer::new(file, source), 0_usize);
    while lexer.advance() {
        for Token { kind, span } in lexer.tokens.list.drain(..) {
            match kind {
                TokenKind::Mark('(' | '[' | '{') if open == MAX_NESTING => return Some(span),
                TokenKind::Mark('(' | '[' | '{') => open += 1,
                TokenKind::Mark(')' | ']' | '}') => open = open.saturating_sub(1),
                _ if kind.starts_statement() => open = 0,
                _ => {}
            }
        }
        lexer.tokens.literals.clear();
    }
    None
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

struct Lexer<'a> {
    file: FileId,
    source: &'a SourceFile,
    /// The file's text, up to the end of the string literal that is being read, if one is.
    text: &'a str,
    at: usize,
    tokens: Tokens,
}

impl<'a> Lexer<'a> {
    fn new(file: FileId, source: &'a SourceFile) -> Self {
        Self { file, source, text: &source.text, at: 0, tokens: Tokens::default() }
    }

    /// Reads a token or a mistake, and says whether there was one.
    fn advance(&mut self) -> bool {
        if self.tokens.cut_short || !self.skip_blanks() {
            return false;
        }
        let (start, count) = (self.at, self.tokens.list.len());
        if let Err(mistake) = self.token() {
            self.tokens.list.truncate(count);
            self.push_mistake(mistake, start);
        }
        true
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

    fn push(&mut self, kind: TokenKind, start: usize) {
        self.tokens.list.push(Token { kind, span: self.span_from(start) });
    }

    fn push_mistake(&mut self, mistake: Diagnostic, start: usize) {
        self.push(TokenKind::Mistake(self.tokens.mistakes.len() as u32), start);
        self.tokens.mistakes.push(mistake);
        self.tokens.cut_short |= self.tokens.mistakes.len() == MOST_MISTAKES;
    }

    fn push_literal(&mut self, literal: Literal, start: usize) {
        self.push(TokenKind::Literal(self.tokens.literals.len() as u32), start);
        self.tokens.literals.push(literal);
    }

    fn end_line(&mut self, at: usize) {
        if self.tokens.list.last().is_some_and(|token| token.kind != TokenKind::Newline) {
            let span = Span::new(self.file, at..at);
            self.tokens.list.push(Token { kind: TokenKind::Newline, span });
        }
    }

    /// Skips blanks and comments within a line, and says whether any text is left.
    fn skip_blanks(&mut self) -> bool {
        loop {
            self.eat_while(|character| character.is_whitespace() && character != '\n');
            match after_comment(self.rest()) {
                Some(rest) => self.at = self.text.len() - rest.len(),
                None => return self.at < self.text.len(),
            }
        }
    }

    /// The error for the next character, if it only looks like the one that was meant.
    fn stray_character_next(&self) -> Option<Diagnostic> {
        let length = self.rest().chars().next()?.len_utf8();
        stray_character(self.source, Span::new(self.file, self.at..self.at + length))
    }

    /// Reads one token, or all those of an f-string. Moves on even if it fails.
    fn token(&mut self) -> Result<(), Diagnostic> {
        let start = self.at;
        if number::starts_number(self.rest()) {
            return self.number().map_err(|error| self.stray_character_next().unwrap_or(error));
        }
        if self.eat("f\"") {
            return self.format_string(start);
        }
        if self.eat("#---") {
            let opening = self.span_from(start);
            let mut before_marks =
                self.rest().split('#').filter_map(|part| part.chars().next_back());
            let hint = before_marks.find_map(look_alike_hint);
            self.at = self.text.len();
            self.tokens.cut_short = true;
            return Err(Diagnostic::error("this comment is never closed")
                .label(opening, "it starts here")
                .hint(hint.unwrap_or("end it with `---#`".into())));
        }
        match self.next_character() {
            Some('#') if let Some(error) = self.stray_character_next() => return Err(error),
            None | Some('\n') => self.end_line(start),
            Some('"') => self.string(start)?,
            Some('\'') => self.character(start)?,
            Some(first) if starts_name(first) => {
                self.eat_while(unicode_ident::is_xid_continue);
                let keyword = Keyword::from_text(&self.text[start..self.at]);
                self.push(keyword.map_or(TokenKind::Name, TokenKind::Keyword), start);
            }
            Some(mark) if mark.is_ascii_punctuation() => self.push(TokenKind::Mark(mark), start),
            Some(other) => {
                let span = self.span_from(start);
                return Err(stray_character(self.source, span).unwrap_or_else(|| {
                    Diagnostic::error(format!("unexpected character U+{:04X}", u32::from(other)))
                        .label(span, "only a string or a comment can hold this")
                }));
            }
        }
        Ok(())
    }
}
