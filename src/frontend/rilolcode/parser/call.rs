//! Parses parameters and arguments, whose order follows Python's rules.

use rustc_hash::FxHashSet;

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::token::Keyword::*;
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::{
    Argument, ArgumentKind, Parameter, ParameterKind, VariableKind,
};
use crate::frontend::shared::Quoted;
use crate::source::Span;

impl Parser<'_, '_> {
    /// parameters = "THE" "FOLLOWING" "ARGUMENTS" "ARE" "ACCEPTED" ":"? (parameter ","?)*
    ///
    /// `method` is the name of a method, which must start with `SELF`.
    pub(super) fn parameters(&mut self, method: Option<Span>) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        if self.at('(') {
            let hint = "write `NAMED name. THE FOLLOWING ARGUMENTS ARE ACCEPTED: a, b`";
            return Err(self.expected_with("`.`", Some(hint.into())));
        }
        if !self.at_end_of_parameters() {
            self.expect(&[THE, FOLLOWING, ARGUMENTS, ARE, ACCEPTED])?;
            self.eat(':');
        }
        let mut plain_kind = ParameterKind::Positional;
        while !self.at_end_of_parameters() {
            let is_bare_star = self.at('*') && self.ahead(1) == ','.into();
            if is_bare_star && plain_kind == ParameterKind::Positional {
                self.advance();
                plain_kind = ParameterKind::KeywordOnly;
            } else {
                let parameter = self.parameter(plain_kind, parameters.last())?;
                if parameter.kind == ParameterKind::Rest {
                    plain_kind = ParameterKind::KeywordOnly;
                }
                parameters.push(parameter);
            }
            if !self.at_end_of_parameters() {
                self.expect_mark(',')?;
            }
        }
        if let Some(method) = method {
            self.require_self(method, parameters.first());
        }
        Ok(parameters)
    }

    fn at_end_of_parameters(&self) -> bool {
        matches!(self.peek().kind, TokenKind::Newline | TokenKind::Mark('{' | ':'))
    }

    /// parameter = name ("=" expression)? | "*" name | "**" name
    fn parameter(&mut self, plain: ParameterKind, last: Option<&Parameter>) -> Parsed<Parameter> {
        let start = self.peek().span;
        let kind = [plain, ParameterKind::Rest, ParameterKind::KeywordRest][self.stars()];
        let variable = self.variable("a parameter", VariableKind::Plain, false)?;
        let default = (kind == plain && self.eat('=')).then(|| self.expression()).transpose()?;
        let after_default = last.is_some_and(|last| last.default.is_some());
        let problem = match kind {
            _ if last.is_some_and(|last| last.kind == ParameterKind::KeywordRest) => {
                "no parameter can follow the one with `**`"
            }
            ParameterKind::Rest if plain == ParameterKind::KeywordOnly => {
                "only one parameter can have `*`"
            }
            ParameterKind::Positional if after_default && default.is_none() => {
                "a parameter without a default cannot follow one that has a default"
            }
            _ => return Ok(Parameter { variable, kind, default }),
        };
        Err(self.fail(
            Diagnostic::error(problem)
                .label(self.span_from(start), "out of order")
                .hint("the order is `a, b=1, *args, **kwargs`"),
        ))
    }

    /// Reads up to two stars, and counts them.
    fn stars(&mut self) -> usize {
        (0..2).take_while(|_| self.eat('*')).count()
    }

    fn require_self(&mut self, method: Span, first: Option<&Parameter>) {
        let own = self.shared.intern("SELF");
        let variable = first.map(|first| &self.shared.program.variables[first.variable]);
        let is_positional = first.is_some_and(|first| first.kind == ParameterKind::Positional);
        if is_positional && variable.is_some_and(|variable| variable.name == own) {
            return;
        }
        let span = variable.map_or(method, |variable| variable.span);
        self.shared.doubts.names.insert(own);
        self.fail(
            Diagnostic::error("a method's first parameter must be `SELF`")
                .label(span, "expected `SELF` first")
                .hint("write `THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF`, then any others"),
        );
    }

    /// arguments = "(" ("(" ("self" | "SELF") ")" ","?)? (argument ","?)* ")"
    pub(super) fn arguments(&mut self, of_method: bool) -> Parsed<Vec<Argument>> {
        self.bracketed(['(', ')'], |parser| {
            if of_method && parser.at_published_self() {
                parser.bracketed(['(', ')'], |parser| Ok(parser.advance()))?;
                parser.eat(',');
            }
            let (mut keywords, mut after_keyword_spread) = (FxHashSet::default(), false);
            parser.separated(')', |parser| {
                let start = parser.peek();
                let argument = parser.argument()?;
                let problem = match argument.kind {
                    ArgumentKind::Positional | ArgumentKind::Spread if after_keyword_spread => {
                        "a positional argument cannot follow one with `**`".into()
                    }
                    ArgumentKind::Positional if !keywords.is_empty() => {
                        "a positional argument cannot follow a keyword argument".into()
                    }
                    ArgumentKind::Keyword(name) if !keywords.insert(name) => {
                        format!("the argument {} is given twice", Quoted(parser.text(start)))
                    }
                    kind => {
                        after_keyword_spread |= kind == ArgumentKind::KeywordSpread;
                        return Ok(argument);
                    }
                };
                let span = parser.span_from(start.span);
                Err(parser.fail(Diagnostic::error(problem).label(span, "not allowed here")))
            })
        })
    }

    fn at_published_self(&self) -> bool {
        let is_self = |token| matches!(self.text(token), "self" | "SELF");
        self.at('(')
            && self.upcoming().nth(1).is_some_and(is_self)
            && self.ahead(2) == ')'.into()
            && matches!(self.ahead(3), TokenKind::Mark(',' | ')'))
    }

    /// argument = (name "=" | "*" | "**")? expression
    fn argument(&mut self) -> Parsed<Argument> {
        let is_keyword = self.ahead(1) == '='.into() && self.ahead(2) != '='.into();
        let kind = if is_keyword {
            let name = self.name::<()>("a parameter")?;
            self.advance();
            ArgumentKind::Keyword(name.symbol)
        } else {
            [ArgumentKind::Positional, ArgumentKind::Spread, ArgumentKind::KeywordSpread]
                [self.stars()]
        };
        Ok(Argument { kind, value: self.expression()? })
    }
}
