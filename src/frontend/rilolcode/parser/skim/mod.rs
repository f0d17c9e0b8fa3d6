//! Finds where a file passes a limit, before any memory goes into a list of tokens or a tree.
//!
//! This follows the grammar only for what opens a level of nesting. In a sound program it counts
//! exactly as the parser does. In a faulty one it may miss levels, so the parser counts too.

mod expression;
mod statement;
#[cfg(test)]
mod tests;

use smallvec::SmallVec;

use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::lexer::Lexer;
use crate::frontend::rilolcode::token::TokenKind::{self, Mark};
use crate::frontend::rilolcode::token::{Keyword, Token};
use crate::frontend::shared::too_deep;
use crate::source::{MAX_NESTING, Span};

pub type Skimmed<T = ()> = Result<T, Box<Diagnostic>>;

/// Skims a file that stands `depth` levels deep, and gives the token after each `USE`.
pub fn check(mut lexer: Lexer, depth: usize) -> Skimmed<Vec<Token>> {
    let next = next_token(&mut lexer);
    Skimmer { lexer, next, previous: TokenKind::Newline, brackets: 0, deepest: depth }.file(depth)
}

/// Which mistake a token is does not matter here.
#[inline(always)]
fn next_token(lexer: &mut Lexer) -> Token {
    lexer.advance().unwrap_or_else(|it| Token { kind: TokenKind::Mistake(0), span: it.span })
}

#[derive(Clone)]
struct Skimmer<'a> {
    lexer: Lexer<'a>,
    next: Token,
    previous: TokenKind,
    /// How many are open. While there are any, line ends are skipped.
    brackets: usize,
    /// The greatest depth within the current operand. Each `[]`, `.` or call pushes that down.
    deepest: usize,
}

impl Skimmer<'_> {
    fn advance(&mut self) -> Span {
        let Token { kind, span } = self.next;
        self.previous = kind;
        loop {
            self.next = next_token(&mut self.lexer);
            if self.brackets == 0 || !self.at(TokenKind::Newline) {
                return span;
            }
        }
    }

    fn at(&self, kind: impl Into<TokenKind>) -> bool {
        self.next.kind == kind.into()
    }

    fn eat(&mut self, kind: impl Into<TokenKind>) -> bool {
        self.at(kind).then(|| self.advance()).is_some()
    }

    fn eat_name(&mut self) -> bool {
        self.next.kind.is_name() && self.eat(self.next.kind)
    }

    /// Reads those of the `words` that come next, in this order.
    fn eat_all(&mut self, words: &[Keyword]) {
        for &word in words {
            self.eat(word);
        }
    }

    /// Reads on while the words start one of the `phrases`, and says whether they complete one.
    fn eat_phrase<T>(&mut self, phrases: &[(&[Keyword], T)]) -> bool {
        if !matches!(self.next.kind, TokenKind::Keyword(_)) {
            return false;
        }
        let mut read = SmallVec::<[Keyword; 8]>::new();
        while let TokenKind::Keyword(next) = self.next.kind
            && phrases
                .iter()
                .any(|(it, _)| it.get(read.len()) == Some(&next) && it.starts_with(&read))
        {
            read.push(next);
            self.advance();
        }
        phrases.iter().any(|(words, _)| **words == *read)
    }

    /// Reads an opening bracket, what `inside` reads, and the closing one if it comes.
    fn bracketed(&mut self, inside: impl FnOnce(&mut Self) -> Skimmed) -> Skimmed {
        self.brackets += 1;
        self.advance();
        inside(self)?;
        self.brackets -= 1;
        if matches!(self.next.kind, Mark(')' | ']' | '}') | TokenKind::FormatEnd) {
            self.advance();
        }
        Ok(())
    }

    /// Reads a token that opens a level, and gives the depth within that.
    fn open(&mut self, depth: usize) -> Skimmed<usize> {
        let opening = self.advance();
        self.reach(depth + 1, opening)
    }

    fn reach(&mut self, depth: usize, cause: Span) -> Skimmed<usize> {
        self.deepest = self.deepest.max(depth);
        if depth <= MAX_NESTING { Ok(depth) } else { Err(too_deep(cause).into()) }
    }
}
