//! The part of a statement that comes before the cursor.

use super::Rilolcode;
use crate::frontend::editor::Class;
use crate::frontend::rilolcode::parser::BlockKind;
use crate::frontend::rilolcode::token::{LiteralKind, Token, TokenKind};
use crate::source::{Sources, Span};

pub struct Typed<'a> {
    /// The file's tokens up to the unfinished word.
    pub tokens: &'a [Token],
    /// The index of the statement's first token.
    pub start: usize,
    /// The open brackets, the innermost last.
    pub brackets: Vec<Bracket>,
    /// The word that the cursor is in or right after, up to the cursor.
    pub unfinished: Span,
    /// Whether the cursor is in a literal, a comment or a faulty token.
    pub is_in_text: bool,
}

/// Indexes of tokens.
#[derive(Clone, Copy)]
pub struct Bracket {
    pub opening: usize,
    /// Where the item at the cursor starts.
    pub item: usize,
    pub items_before: usize,
}

impl<'a> Typed<'a> {
    pub fn new(analysis: &'a Rilolcode, sources: &Sources, cursor: Span) -> Self {
        let all = analysis.tokens(cursor.file);
        let mut tokens = &all[..all.partition_point(|token| token.span.start < cursor.start)];
        if let [rest @ .., Token { kind: TokenKind::EndOfFile, .. }] = tokens {
            tokens = rest;
        }
        let (mut unfinished, mut is_in_text) = (cursor, is_in_comment(analysis, sources, cursor));
        match tokens.split_last() {
            Some((last, rest)) if last.span.end >= cursor.start => match last.kind {
                TokenKind::Name | TokenKind::Keyword(_) => {
                    (tokens, unfinished) = (rest, last.span.to(cursor));
                }
                TokenKind::Literal(LiteralKind::Number | LiteralKind::FormatText)
                | TokenKind::Mistake(_)
                | TokenKind::FormatStart
                | TokenKind::HoleEnd => is_in_text = true,
                _ => is_in_text |= last.span.end > cursor.start,
            },
            _ => {}
        }
        // The token for a line end may stand before blanks that are still on the cursor's line.
        if let [rest @ .., Token { kind: TokenKind::Newline, span }] = tokens
            && !sources.text(span.to(unfinished.before())).contains('\n')
        {
            tokens = rest;
        }
        let mut typed = Self { tokens, start: 0, brackets: Vec::new(), unfinished, is_in_text };
        typed.find_start(analysis);
        typed
    }

    /// Finds the statement and its brackets, from the last line that surely starts a statement.
    fn find_start(&mut self, analysis: &Rilolcode) {
        let is_start =
            |[a, b]: &[Token; 2]| a.kind == TokenKind::Newline && b.kind.starts_statement();
        self.start = self.tokens.array_windows().rposition(is_start).map_or(0, |at| at + 1);
        let opens_body = |token: &Token| {
            let mut constructs = analysis.notes.constructs.iter();
            constructs.any(|it| it.kind == BlockKind::Braces && it.opening == token.span)
        };
        for (at, token) in self.tokens.iter().enumerate().skip(self.start) {
            match (token.kind, self.brackets.last_mut()) {
                (TokenKind::Newline, None) => self.start = at + 1,
                (TokenKind::Mark('{'), None) if opens_body(token) => {}
                (TokenKind::Mark('(' | '[' | '{') | TokenKind::HoleStart, _) => {
                    self.brackets.push(Bracket { opening: at, item: at + 1, items_before: 0 });
                }
                (TokenKind::Mark(')' | ']' | '}') | TokenKind::HoleEnd, _) => {
                    _ = self.brackets.pop()
                }
                (TokenKind::Mark(','), Some(bracket)) => {
                    (bracket.item, bracket.items_before) = (at + 1, bracket.items_before + 1);
                }
                _ => {}
            }
        }
    }

    pub fn statement(&self) -> &'a [Token] {
        &self.tokens[self.start..]
    }
}

fn is_in_comment(analysis: &Rilolcode, sources: &Sources, cursor: Span) -> bool {
    analysis.index.tokens.iter().any(|&(span, class)| {
        let is_before =
            class == Class::Comment && span.file == cursor.file && span.start < cursor.start;
        // A comment that ends with its line covers the blanks there too.
        let runs_on = || {
            !sources.text(span).starts_with('#') && !sources.text(span.to(cursor)).contains('\n')
        };
        is_before && (cursor.start < span.end || runs_on())
    })
}
