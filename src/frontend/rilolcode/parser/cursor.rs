//! The parser's position in the tokens, with its open brackets and depth of nesting.

use super::{Parsed, Parser, Reported};
use crate::frontend::rilolcode::token::{Keyword, Token, TokenKind, phrase};
use crate::frontend::shared::too_deep;
use crate::source::{MAX_NESTING, Span};

impl Parser<'_, '_> {
    pub(super) fn peek(&self) -> Token {
        self.tokens.list[self.position]
    }

    /// The next token and those after it, as they would be read.
    pub(super) fn upcoming(&self) -> impl Iterator<Item = Token> {
        let joins_lines = !self.brackets.is_empty() || self.at('(');
        let tokens = self.tokens.list[self.position..].iter().copied();
        tokens.filter(move |token| !(joins_lines && token.kind == TokenKind::Newline))
    }

    pub(super) fn ahead(&self, distance: usize) -> TokenKind {
        self.upcoming().nth(distance).map_or(TokenKind::EndOfFile, |token| token.kind)
    }

    /// The last token that was read, other than a line end.
    pub(super) fn previous(&self) -> Token {
        let mut read = self.tokens.list[..self.position].iter().rev();
        read.find(|token| token.kind != TokenKind::Newline).copied().unwrap_or(self.peek())
    }

    pub(super) fn span_from(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    pub(super) fn text(&self, token: Token) -> &str {
        self.context.sources.text(token.span)
    }

    pub(super) fn advance(&mut self) -> Token {
        let token = self.peek();
        if token.kind != TokenKind::EndOfFile {
            self.position += 1;
        }
        if !self.brackets.is_empty() && self.at(TokenKind::Newline) {
            self.position += 1;
        }
        token
    }

    pub(super) fn at(&self, kind: impl Into<TokenKind>) -> bool {
        self.peek().kind == kind.into()
    }

    pub(super) fn eat(&mut self, kind: impl Into<TokenKind>) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    /// How many of the `words` come next.
    pub(super) fn matching(&self, words: &[Keyword]) -> usize {
        let pairs = self.upcoming().zip(words);
        pairs.take_while(|&(token, &word)| token.kind == word.into()).count()
    }

    pub(super) fn at_words(&self, words: &[Keyword]) -> bool {
        self.matching(words) == words.len()
    }

    pub(super) fn eat_words(&mut self, words: &[Keyword]) -> bool {
        self.at_words(words) && words.iter().all(|&word| self.eat(word))
    }

    pub(super) fn expect(&mut self, words: &[Keyword]) -> Parsed<()> {
        match words.iter().position(|&word| !self.eat(word)) {
            None => Ok(()),
            Some(missing) => Err(self.expected(&format!("`{}`", phrase(&words[missing..])))),
        }
    }

    /// Reads whichever of the `phrases` comes next, and gives its index.
    pub(super) fn one_of(&mut self, phrases: &[&[Keyword]]) -> Parsed<usize> {
        if let Some(index) = phrases.iter().position(|words| self.eat_words(words)) {
            return Ok(index);
        }
        let agreed = phrases.iter().map(|words| self.matching(words)).max().unwrap_or(0);
        let endings = phrases.iter().filter(|words| self.matching(words) == agreed);
        let mut endings: Vec<_> =
            endings.map(|words| format!("`{}`", phrase(&words[agreed..]))).collect();
        let last = endings.pop().unwrap_or_default();
        let what = if endings.is_empty() { last } else { endings.join(", ") + " or " + &last };
        for _ in 0..agreed {
            self.advance();
        }
        Err(self.expected(&what))
    }

    pub(super) fn expect_mark(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    /// Reads `open`, what `inside` reads, and `close`.
    pub(super) fn bracketed<T>(
        &mut self,
        [open, close]: [char; 2],
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if !self.at(open) {
            return Err(self.expected(&format!("`{open}`")));
        }
        self.brackets.push(self.peek());
        self.advance();
        let value = inside(self)?;
        if !self.at(close) {
            return Err(self.expected(&format!("`{close}`")));
        }
        self.brackets.pop();
        self.advance();
        Ok(value)
    }

    /// Reads items with commas between and maybe after them, up to `close`.
    pub(super) fn separated<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at(close) {
            items.push(item(self)?);
            if !self.eat(',') && !self.at(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// Runs `rule` one level of nesting further in.
    pub(super) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.nested_in(self.peek().span, rule)
    }

    /// The same, when the token that opens the level has already been read.
    pub(super) fn nested_in<T>(
        &mut self,
        opening: Span,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.reach(self.depth + 1, opening)?;
        self.depth += 1;
        let result = rule(self);
        self.depth -= 1;
        result
    }

    /// Records that the tree reaches `depth`, and stops parsing if that exceeds the limit.
    pub(super) fn reach(&mut self, depth: usize, cause: Span) -> Parsed<()> {
        self.deepest = self.deepest.max(depth);
        if depth <= MAX_NESTING {
            return Ok(());
        }
        self.fail(too_deep(cause));
        self.shared.past_limit = true;
        self.give_up();
        Err(Reported)
    }

    pub(super) fn give_up(&mut self) {
        self.position = self.tokens.list.len() - 1;
        self.shared.doubts.all_names = true;
        self.doubt_blocks();
    }
}
