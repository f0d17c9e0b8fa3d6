//! The tokens of a file, in a list that the parser can look back and ahead in.

use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::lexer::{self, Lexer};
use crate::frontend::rilolcode::token::{LiteralKind, Token, TokenKind};
use crate::source::{FileId, SourceFile, Sources, Span};

#[derive(Default)]
pub struct Tokens {
    /// Ends with `Newline` and `EndOfFile`, or is only the latter.
    pub list: Vec<Token>,
    pub mistakes: Vec<Diagnostic>,
    /// Whether the lexer stopped before the end of the file, after an error.
    pub cut_short: bool,
}

impl Tokens {
    pub fn new(file: FileId, sources: &Sources) -> Self {
        let (mut tokens, source) = (Self::default(), &sources[file]);
        tokens.read(file, source);
        let end = source.text.trim_end().len();
        let span = Span::new(file, end..end);
        tokens.end_line(span);
        tokens.list.push(Token { kind: TokenKind::EndOfFile, span });
        tokens
    }

    fn read(&mut self, file: FileId, source: &SourceFile) {
        let mut lexer = Lexer::new(file, source);
        loop {
            match lexer.advance() {
                Ok(Token { kind: TokenKind::EndOfFile, .. }) => break,
                Ok(Token { kind: TokenKind::Newline, span }) => self.end_line(span),
                Ok(token) => self.list.push(token),
                Err(mistake) => {
                    let earlier = self.take_back(mistake.span.start, source);
                    self.push_mistake(earlier.unwrap_or(mistake.error), mistake.span);
                }
            }
        }
        self.cut_short = lexer.is_cut_short();
    }

    /// Removes the tokens of a faulty f-string. A bad escape among them, such as `\{`, is the
    /// likelier cause, so this gives the first.
    fn take_back(&mut self, start: u32, source: &SourceFile) -> Option<Diagnostic> {
        let first = self.list.partition_point(|token| token.span.start < start);
        self.list.drain(first..).find_map(|token| match token.kind {
            TokenKind::Literal(kind @ LiteralKind::FormatText) => {
                lexer::literal(kind, token.span, source).err()
            }
            _ => None,
        })
    }

    fn push_mistake(&mut self, error: Diagnostic, span: Span) {
        self.list.push(Token { kind: TokenKind::Mistake(self.mistakes.len() as u32), span });
        self.mistakes.push(error);
    }

    fn end_line(&mut self, at: Span) {
        if self.list.last().is_some_and(|token| token.kind != TokenKind::Newline) {
            self.list.push(Token { kind: TokenKind::Newline, span: Span { end: at.start, ..at } });
        }
    }
}
