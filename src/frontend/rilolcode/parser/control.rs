//! Parses `IF`, `SWITCH` and `LOOP`.
//!
//! A block is read even if its header has a mistake, so that its own mistakes are found.

use super::block::Surroundings;
use super::construct::BlockKind;
use super::mistake::UNPACKING;
use super::{Parsed, Parser};
use crate::diagnostic::{Diagnostic, Hint};
use crate::frontend::rilolcode::token::Keyword::*;
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::{
    Arm, Block, Case, Condition, Expr, ExprKind, Literal, LoopForm, Statement, StatementKind,
    VariableKind,
};
use crate::source::Span;

/// A placeholder for an expression that had a syntax error.
fn stand_in(span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(Literal::Nil), span }
}

impl Parser<'_, '_> {
    /// if = "IF" arm ("OTHERWISE" "IF" arm)* ("OTHERWISE" ":"? block)? "ENDIF"
    pub(super) fn if_statement(&mut self) -> Option<Statement> {
        let (condition, span) = self.arm_header();
        self.enclosed(BlockKind::If, span, self.surroundings, |parser| {
            let mut arms = vec![Arm { span, condition, body: parser.block() }];
            let mut otherwise = None;
            while parser.at(OTHERWISE) {
                parser.refuse_after_last(otherwise.as_ref(), "OTHERWISE", "IF");
                if parser.ahead(1) == IF.into() {
                    let (condition, span) = parser.arm_header();
                    arms.push(Arm { span, condition, body: parser.block() });
                } else {
                    otherwise = Some(parser.last_part());
                }
            }
            let otherwise = otherwise.map(|(_, block)| block);
            Statement { kind: StatementKind::If { arms, otherwise }, span }
        })
    }

    fn arm_header(&mut self) -> (Condition, Span) {
        let (condition, span) = self.header(|parser| {
            parser.eat(OTHERWISE);
            parser.expect(&[IF])?;
            parser.condition()
        });
        (condition.unwrap_or(Condition { value: stand_in(span), expected: true }), span)
    }

    /// Reads `OTHERWISE` or `DEFAULT`, and its block.
    fn last_part(&mut self) -> (Span, Block) {
        let (_, span) = self.header(|parser| Ok(parser.advance()));
        (span, self.block())
    }

    fn refuse_after_last(&mut self, last: Option<&(Span, Block)>, word: &str, whole: &str) {
        if let Some(&(span, _)) = last {
            self.misplaced(
                Diagnostic::error(format!("`{word}` must be the last part of its `{whole}`"))
                    .label(self.peek().span, "this part comes after it")
                    .label(span, format!("`{word}` is here")),
            );
        }
    }

    /// condition = expression "IS" "NOT"? "TRUE"
    fn condition(&mut self) -> Parsed<Condition> {
        let value = self.expression()?;
        let hint = if self.at_words(&[IS, FALSE]) {
            self.advance();
            Hint::fix("write `IS NOT TRUE`", self.peek().span, "NOT TRUE")
        } else if self.at(':') || self.at(THEN) || self.at(TokenKind::Newline) {
            let advice = "every condition ends with `IS TRUE` or `IS NOT TRUE`, even a comparison";
            let then = if self.at(THEN) { self.peek().span } else { value.span };
            Hint::fix(advice, value.span.after().to(then), " IS TRUE")
        } else {
            let expected = self.one_of(&[&[IS, TRUE], &[IS, NOT, TRUE]])? == 0;
            return Ok(Condition { value, expected });
        };
        Err(self.expected_with("`IS TRUE`", Some(hint)))
    }

    /// switch = "SWITCH" expression ":"? case* ("DEFAULT" ":"? block)? "HCTIWS"
    pub(super) fn switch_statement(&mut self) -> Option<Statement> {
        let (subject, span) = self.header(|parser| {
            parser.advance();
            parser.expression()
        });
        let surroundings = Surroundings { in_switch: true, ..self.surroundings };
        self.enclosed(BlockKind::Switch, span, surroundings, |parser| {
            if let Some(stray) = parser.block().first() {
                parser.misplaced(
                    Diagnostic::error("this statement belongs to no case of the `SWITCH`")
                        .label(stray.span, "before the first case")
                        .hint("a case starts with `IF RETURNS value THEN`"),
                );
            }
            let (mut cases, mut default) = (Vec::new(), None);
            while parser.at(IF) || parser.at(DEFAULT) {
                parser.refuse_after_last(default.as_ref(), "DEFAULT", "SWITCH");
                if parser.at(IF) {
                    cases.extend(parser.case());
                } else {
                    default = Some(parser.last_part());
                }
            }
            let subject = subject.unwrap_or(stand_in(span));
            let default = default.map(|(_, block)| block);
            Statement { kind: StatementKind::Switch { subject, cases, default }, span }
        })
    }

    /// case = "IF" "RETURNS" expression "THEN" ":"? block
    fn case(&mut self) -> Option<Case> {
        let (value, _) = self.header(|parser| {
            parser.expect(&[IF, RETURNS])?;
            let value = parser.expression()?;
            parser.expect(&[THEN])?;
            Ok(value)
        });
        let body = self.block();
        Some(Case { value: value?, body })
    }

    /// loop = "LOOP" "THE" "CODES" loop-form ":"? block "ENDLOOP" "."?
    pub(super) fn loop_statement(&mut self) -> Option<Statement> {
        let (form, span) = self.header(Self::loop_form);
        let form = form.unwrap_or(LoopForm::Times(stand_in(span)));
        let surroundings = Surroundings { in_loop: true, ..self.surroundings };
        let body = self.enclosed(BlockKind::Loop, span, surroundings, Self::block)?;
        Some(Statement { kind: StatementKind::Loop { form, body }, span })
    }

    /// loop-form = "UNTIL" condition | "FOR" ("(" walk ")" | expression) "TIMES"
    fn loop_form(&mut self) -> Parsed<LoopForm> {
        if self.one_of(&[&[LOOP, THE, CODES, FOR], &[LOOP, THE, CODES, UNTIL]])? == 1 {
            return Ok(LoopForm::Until(self.condition()?));
        }
        if self.ahead(1) == IN.into() && self.peek().kind.is_name() {
            let hint = "write `FOR (name IN ...) TIMES`, with the parentheses";
            return Err(self.expected_with("`(`", Some(hint.into())));
        }
        if self.names_several_variables() {
            let error = Diagnostic::error("a loop has only one variable");
            return Err(self.fail(
                error.label(self.peek().span, "several are named from here").hint(UNPACKING),
            ));
        }
        let names_variable =
            self.ahead(2) == IN.into() && ![MAXIMA.into(), MINIMA.into()].contains(&self.ahead(1));
        let form = if self.at('(') && names_variable {
            self.bracketed(['(', ')'], Self::walk)?
        } else {
            LoopForm::Times(self.expression()?)
        };
        self.expect(&[TIMES])?;
        Ok(form)
    }

    /// Whether a loop's header goes on as `(k, v IN d)` or `(k, v) IN d` does.
    fn names_several_variables(&self) -> bool {
        let kinds = || self.upcoming().map(|token| token.kind);
        let is_part =
            |it: &TokenKind| it.is_name() || matches!(it, TokenKind::Mark('(' | ',' | ')'));
        kinds().take_while(is_part).any(|kind| kind == ','.into())
            && kinds().find(|kind| !is_part(kind)) == Some(IN.into())
    }

    /// walk = name "IN" ("RANGE" "(" expression "," expression ("," expression)? ")" | expression)
    fn walk(&mut self) -> Parsed<LoopForm> {
        let variable = self.variable("the loop's variable", VariableKind::Plain, false)?;
        self.expect(&[IN])?;
        let start = self.peek().span;
        if !self.eat(RANGE) {
            return Ok(LoopForm::Each { variable, source: self.expression()? });
        }
        let bounds =
            self.bracketed(['(', ')'], |parser| parser.separated(')', Self::expression))?;
        let mut bounds = bounds.into_iter().map(Box::new);
        match (bounds.next(), bounds.next(), bounds.next(), bounds.next()) {
            (Some(first), Some(last), step, None) => {
                Ok(LoopForm::Range { variable, first, last, step })
            }
            _ => Err(self.fail(
                Diagnostic::error("`RANGE` takes two or three arguments")
                    .label(self.span_from(start), "expected the first, the last and maybe a step")
                    .hint("both ends are included: `RANGE(0, 2)` gives 0, 1 and 2"),
            )),
        }
    }
}
