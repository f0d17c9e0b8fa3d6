//! Skims statements for their blocks and their expressions.

use super::{Skimmed, Skimmer};
use crate::frontend::rilolcode::token::Keyword::*;
use crate::frontend::rilolcode::token::Token;
use crate::frontend::rilolcode::token::TokenKind::{self, Mark};

impl Skimmer<'_> {
    pub(super) fn file(&mut self, outermost: usize) -> Skimmed<Vec<Token>> {
        let mut depth = outermost;
        let mut used = Vec::new();
        loop {
            match self.next.kind {
                TokenKind::EndOfFile => return Ok(used),
                TokenKind::Keyword(USE) => {
                    self.advance();
                    used.push(self.next);
                }
                TokenKind::Keyword(IF | SWITCH | LOOP) => depth = self.header(depth)?,
                TokenKind::Keyword(NAMED) => depth = self.definition(depth)?,
                TokenKind::Keyword(ENDIF | HCTIWS | ENDLOOP) | Mark('}') => {
                    self.advance();
                    depth = depth.saturating_sub(1).max(outermost);
                }
                TokenKind::Keyword(DEFINE | OBJECT) => {
                    self.advance();
                    // Here it is no expression, and so no level.
                    self.eat(INTERPRET);
                }
                _ if self.at_expression() => self.expression(depth)?,
                _ => _ = self.advance(),
            }
        }
    }

    /// Skims what follows `IF`, `SWITCH` or `LOOP`, and gives the depth of the block after that.
    fn header(&mut self, depth: usize) -> Skimmed<usize> {
        let after_otherwise = self.previous == OTHERWISE.into();
        let opening = self.advance();
        // These divide a block that is open already.
        if after_otherwise || self.at(RETURNS) {
            return Ok(depth);
        }
        self.eat_all(&[THE, CODES, UNTIL, FOR]);
        if self.previous == FOR.into() && self.at_walk() {
            self.bracketed(|skimmer| skimmer.walk(depth))?;
        } else {
            self.expression(depth)?;
        }
        self.reach(depth + 1, opening)
    }

    fn at_walk(&self) -> bool {
        let mut ahead = self.clone();
        ahead.brackets += 1;
        ahead.eat('(') && ahead.eat_name() && ahead.at(IN)
    }

    /// walk = name "IN" ("RANGE" "(" items ")" | expression)
    fn walk(&mut self, depth: usize) -> Skimmed {
        self.eat_name();
        self.eat_all(&[IN, RANGE]);
        match self.previous {
            TokenKind::Keyword(RANGE) => self.bracketed(|skimmer| skimmer.items(depth)),
            _ => self.expression(depth),
        }
    }

    /// Skims a function or a class from `NAMED` to `{`, and gives the depth of its body.
    fn definition(&mut self, depth: usize) -> Skimmed<usize> {
        while !self.at(TokenKind::EndOfFile) && !self.next.kind.starts_statement() {
            let span = self.advance();
            match self.previous {
                Mark('=') => self.expression(depth)?,
                Mark('{') => return self.reach(depth + 1, span),
                _ => {}
            }
        }
        Ok(depth)
    }
}
