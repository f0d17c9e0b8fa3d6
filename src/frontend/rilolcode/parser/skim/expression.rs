//! Skims expressions. Each rule stops at the first token that does not fit.

use super::{Skimmed, Skimmer};
use crate::frontend::rilolcode::spelling::{OPERATORS, TYPES};
use crate::frontend::rilolcode::token::Keyword::{self, *};
use crate::frontend::rilolcode::token::TokenKind::{self, Mark};
use crate::frontend::rilolcode::token::{Form, Token};

impl Skimmer<'_> {
    pub(super) fn at_expression(&self) -> bool {
        use TokenKind::{FormatStart, Keyword, Literal, Name};
        matches!(
            self.next.kind,
            Name | Literal(_)
                | FormatStart
                | Mark('-' | '(' | '[' | '{')
                | Keyword(A | NIL | TRUE | FALSE | NOT | BOTH | EITHER)
                | Keyword(LINK | MAXIMA | MINIMA | FORCIBLY | INTERPRET)
        )
    }

    pub(super) fn expression(&mut self, depth: usize) -> Skimmed {
        let between = match self.next.kind {
            TokenKind::Keyword(NOT) => None,
            TokenKind::Keyword(BOTH) => Some(AND),
            TokenKind::Keyword(EITHER) => Some(OR),
            _ => return self.comparison(depth),
        };
        let depth = self.open(depth)?;
        self.expression(depth)?;
        if between.is_some_and(|word| self.eat(word)) { self.expression(depth) } else { Ok(()) }
    }

    fn comparison(&mut self, depth: usize) -> Skimmed {
        self.sum(depth)?;
        while self.eat_phrase(&OPERATORS) {
            if self.previous == EQUAL.into() {
                self.eat(TO);
            }
            self.sum(depth)?;
        }
        Ok(())
    }

    fn sum(&mut self, depth: usize) -> Skimmed {
        self.operand(depth)?;
        while !self.at(IS) && self.eat_phrase(&OPERATORS) {
            self.operand(depth)?;
        }
        Ok(())
    }

    /// operand = "-"* primary ("." name | "[" items "]" | "(" items ")")*
    fn operand(&mut self, mut depth: usize) -> Skimmed {
        while self.at('-') {
            depth = self.open(depth)?;
        }
        let deepest_elsewhere = std::mem::replace(&mut self.deepest, depth);
        self.primary(depth)?;
        while let Token { kind: Mark(mark @ ('.' | '[' | '(')), span } = self.next {
            if mark != '.' {
                self.reach(self.deepest + 1, span)?;
                self.bracketed(|skimmer| skimmer.items(depth + 1))?;
            } else if self.eat('.') && self.eat_name() {
                // A dot without a name is in a version number.
                self.reach(self.deepest + 1, span)?;
            }
        }
        self.deepest = self.deepest.max(deepest_elsewhere);
        Ok(())
    }

    fn primary(&mut self, depth: usize) -> Skimmed {
        use TokenKind::{FormatStart, Keyword, Literal, Name};
        match self.next.kind {
            Literal(Form::Number) => {
                let span = self.advance();
                self.lexer.check_float_limit(span)?;
            }
            Name | Literal(_) | Keyword(A | NIL | TRUE | FALSE) => _ = self.advance(),
            Mark('(' | '[' | '{') | FormatStart => {
                let shares_level = self.at('(') && self.previous.shares_level_with_group();
                let depth = self.reach(depth + usize::from(!shares_level), self.next.span)?;
                self.bracketed(|skimmer| skimmer.items(depth))?;
            }
            Keyword(operator @ (LINK | MAXIMA | MINIMA | FORCIBLY | INTERPRET)) => {
                let depth = self.open(depth)?;
                self.operands_of(operator, depth)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn operands_of(&mut self, operator: Keyword, depth: usize) -> Skimmed {
        match operator {
            LINK => {
                self.expression(depth)?;
                while self.eat(AND) {
                    self.expression(depth)?;
                }
                self.eat(TOGETHER);
            }
            FORCIBLY => {
                self.eat_all(&[CHANGE, THE, VALUE, OF]);
                self.expression(depth)?;
                _ = self.eat(TO) || self.eat(A);
                self.type_name();
            }
            INTERPRET => self.primary(depth)?,
            _ => {
                for word in [IN, AND] {
                    if self.eat(word) {
                        self.sum(depth)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn type_name(&mut self) {
        if !self.eat(BITSET) {
            _ = self.eat_phrase(&TYPES) || self.eat_name();
        } else if self.eat('<') {
            self.advance();
            self.eat('>');
        }
    }

    /// Whatever brackets or an f-string can hold.
    pub(super) fn items(&mut self, depth: usize) -> Skimmed {
        use TokenKind::{HoleEnd, HoleStart};
        self.expression(depth)?;
        while let Mark(',' | ':' | '=' | '*') | HoleStart | HoleEnd = self.next.kind {
            self.advance();
            self.expression(depth)?;
        }
        Ok(())
    }
}
