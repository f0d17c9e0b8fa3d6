//! Parses expressions, from the lowest precedence to the highest, and type names.

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::lexer::NO_FORMATS;
use crate::frontend::rilolcode::spelling::{OPERATORS, TYPES};
use crate::frontend::rilolcode::token::Keyword::{self, *};
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::{Expr, ExprKind, Interpret, Literal, Operator, Scope, Type};
use crate::source::Span;

/// How tightly a binary operator binds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Comparison,
    Sum,
    Product,
}

/// Makes `BOTH`, `EITHER`, `MAXIMA` or `MINIMA` of two operands.
type Pair = fn(Box<Expr>, Box<Expr>) -> ExprKind;

impl Parser<'_, '_> {
    fn finish(&self, kind: ExprKind, start: Span) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }

    /// expression = "NOT" expression | "BOTH" expression "AND" expression
    ///            | "EITHER" expression "OR" expression | comparison
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let kind = if self.eat(NOT) {
            ExprKind::Not(Box::new(self.nested(Self::expression)?))
        } else if self.eat(BOTH) {
            self.nested(|parser| parser.pair(Self::expression, AND, ExprKind::Both))?
        } else if self.eat(EITHER) {
            self.nested(|parser| parser.pair(Self::expression, OR, ExprKind::Either))?
        } else {
            return self.chain(Level::Comparison);
        };
        Ok(self.finish(kind, start))
    }

    fn pair(
        &mut self,
        operand: fn(&mut Self) -> Parsed<Expr>,
        between: Keyword,
        make: Pair,
    ) -> Parsed<ExprKind> {
        let left = operand(self)?;
        self.expect(&[between])?;
        Ok(make(Box::new(left), Box::new(operand(self)?)))
    }

    /// comparison = sum (comparator sum)*
    /// sum        = product (("PLUS" | "MINUS") product)*
    /// product    = negation (("MULTIPLY" "BY" | "INTEGER"? "DIVIDED" "BY" | "MODULO") negation)*
    fn chain(&mut self, level: Level) -> Parsed<Expr> {
        let operand = |parser: &mut Self| match level {
            Level::Comparison => parser.chain(Level::Sum),
            Level::Sum => parser.chain(Level::Product),
            Level::Product => parser.negation(),
        };
        let start = self.peek().span;
        let first = operand(self)?;
        let mut rest = Vec::new();
        while self.operator_level() == Some(level) {
            rest.push((self.operator()?, operand(self)?));
        }
        if rest.is_empty() {
            return Ok(first);
        }
        rest.shrink_to_fit();
        Ok(self.finish(ExprKind::Chain { first: Box::new(first), rest }, start))
    }

    fn operator_level(&self) -> Option<Level> {
        match self.peek().kind {
            TokenKind::Keyword(PLUS | MINUS) => Some(Level::Sum),
            TokenKind::Keyword(MULTIPLY | DIVIDED | INTEGER | MODULO) => Some(Level::Product),
            TokenKind::Keyword(IS) => {
                let word = self.upcoming().skip(1).find(|token| token.kind != NOT.into())?;
                let text = self.text(word);
                let ends_condition =
                    ["TRUE", "FALSE"].iter().any(|it| it.eq_ignore_ascii_case(text));
                (!ends_condition).then_some(Level::Comparison)
            }
            _ => None,
        }
    }

    fn operator(&mut self) -> Parsed<Operator> {
        let (words, operator) = OPERATORS[self.one_of(&OPERATORS.map(|(words, _)| words))?];
        if words.ends_with(&[EQUAL]) {
            self.eat(TO);
        }
        Ok(operator)
    }

    /// negation = "-" negation | postfix
    fn negation(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        if !self.eat('-') {
            return self.postfix();
        }
        let operand = self.nested(Self::negation)?;
        Ok(self.finish(ExprKind::Negate(Box::new(operand)), start))
    }

    /// postfix = primary ("[" expression "]" | "." name | arguments)*
    pub(super) fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.peek().span;
        let deepest_elsewhere = std::mem::replace(&mut self.deepest, self.depth);
        let mut expression = self.primary()?;
        while let TokenKind::Mark(mark @ ('[' | '.' | '(')) = self.peek().kind {
            self.reach(self.deepest + 1, self.peek().span)?;
            let kind = self.nested(|parser| parser.suffix(mark, Box::new(expression)))?;
            expression = self.finish(kind, start);
        }
        self.deepest = self.deepest.max(deepest_elsewhere);
        Ok(expression)
    }

    fn suffix(&mut self, mark: char, operand: Box<Expr>) -> Parsed<ExprKind> {
        if mark == '[' {
            let index = Box::new(self.bracketed(['[', ']'], Self::expression)?);
            return Ok(ExprKind::Element { container: operand, index });
        }
        if mark == '(' {
            let arguments = self.arguments(matches!(operand.kind, ExprKind::Member { .. }))?;
            return Ok(ExprKind::Call { callee: operand, arguments });
        }
        self.advance();
        if !self.peek().kind.is_name()
            && matches!(operand.kind, ExprKind::Literal(Literal::Integer(_)))
        {
            let hint = "a float has digits on both sides of its point";
            return Err(self.expected_with("a digit", Some(hint.into())));
        }
        Ok(ExprKind::Member { object: operand, member: self.name::<()>("a member")?.symbol })
    }

    /// primary = literal | name | compound
    fn primary(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        let literal = match token.kind {
            TokenKind::Literal(kind) => self.literal(kind)?,
            TokenKind::Keyword(NIL) => Literal::Nil,
            TokenKind::Keyword(TRUE) => Literal::Boolean(true),
            TokenKind::Keyword(FALSE) => Literal::Boolean(false),
            kind if kind.is_name() => {
                return Ok(Expr { kind: ExprKind::Name(self.name("a value")?), span: token.span });
            }
            _ => {
                let kind = if self.at('(') && self.previous().kind.shares_level_with_group() {
                    self.compound()?
                } else {
                    self.nested(Self::compound)?
                };
                return Ok(self.finish(kind, token.span));
            }
        };
        self.advance();
        Ok(Expr { kind: ExprKind::Literal(literal), span: token.span })
    }

    /// compound = parentheses | list | dictionary | f-string | link | extremum | cast | interpret
    fn compound(&mut self) -> Parsed<ExprKind> {
        let hint = match self.peek().kind {
            TokenKind::Mark('(') => return self.bracketed(['(', ')'], Self::group_or_tuple),
            TokenKind::Mark('[') => {
                let items = |parser: &mut Self| parser.separated(']', Self::expression);
                return self.bracketed(['[', ']'], items).map(ExprKind::List);
            }
            TokenKind::Mark('{') => {
                let entries = |parser: &mut Self| parser.separated('}', Self::entry);
                return self.bracketed(['{', '}'], entries).map(ExprKind::Dictionary);
            }
            TokenKind::FormatStart => return self.format_string(),
            TokenKind::Keyword(LINK) => return self.link(),
            TokenKind::Keyword(MAXIMA) => return self.extremum(ExprKind::Maxima),
            TokenKind::Keyword(MINIMA) => return self.extremum(ExprKind::Minima),
            TokenKind::Keyword(FORCIBLY) => return self.cast(),
            TokenKind::Keyword(INTERPRET) => return self.interpret().map(ExprKind::Interpret),
            TokenKind::Keyword(NOT | BOTH | EITHER) => "put this condition in parentheses",
            TokenKind::Keyword(RANGE) => "`RANGE` stands only in `FOR (name IN RANGE(a, b)) TIMES`",
            TokenKind::Keyword(_) if self.ahead(1) == '('.into() && self.at_builtin_type() => {
                "to cast, write `FORCIBLY CHANGE THE VALUE OF value TO type`"
            }
            TokenKind::Newline => "a statement goes on to the next line only inside brackets",
            _ => return Err(self.expected("a value")),
        };
        Err(self.expected_with("a value", Some(hint.into())))
    }

    fn group_or_tuple(&mut self) -> Parsed<ExprKind> {
        let mut items = self.separated(')', Self::expression)?;
        if items.len() == 1 && self.previous().kind != ','.into() {
            return Ok(items.remove(0).kind);
        }
        Ok(ExprKind::Tuple(items))
    }

    /// entry = expression ":" expression
    fn entry(&mut self) -> Parsed<(Expr, Expr)> {
        let key = self.expression()?;
        self.expect_mark(':')?;
        Ok((key, self.expression()?))
    }

    /// f-string = 'f"' (text | "{" expression "}")* '"'
    fn format_string(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut parts = Vec::new();
        while !self.eat(TokenKind::FormatEnd) {
            if !self.eat(TokenKind::HoleStart) {
                parts.push(self.primary()?);
                continue;
            }
            parts.push(self.expression()?);
            if self.at(':') {
                return Err(self.expected_with("`}`", Some(NO_FORMATS.into())));
            }
            if !self.eat(TokenKind::HoleEnd) {
                return Err(self.expected("`}`"));
            }
        }
        Ok(ExprKind::Link(parts))
    }

    /// link = "LINK" expression ("AND" expression)+ "TOGETHER"
    fn link(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let mut parts = vec![self.expression()?];
        self.expect(&[AND])?;
        loop {
            parts.push(self.expression()?);
            if self.one_of(&[&[AND], &[TOGETHER]])? == 1 {
                return Ok(ExprKind::Link(parts));
            }
        }
    }

    /// extremum = ("MAXIMA" | "MINIMA") "IN" sum "AND" sum
    fn extremum(&mut self, make: Pair) -> Parsed<ExprKind> {
        self.advance();
        self.expect(&[IN])?;
        self.pair(|parser| parser.chain(Level::Sum), AND, make)
    }

    /// cast = "FORCIBLY" ("CHANGE" "THE" "VALUE" "OF" expression "TO" | name "A") type
    fn cast(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let value = if self.at(CHANGE) {
            self.expect(&[CHANGE, THE, VALUE, OF])?;
            let value = self.expression()?;
            self.expect(&[TO])?;
            value
        } else {
            let name = self.peek().kind.is_name().then(|| self.primary()).transpose()?;
            match name {
                Some(name) if self.eat(A) => name,
                _ => {
                    let what = if name.is_some() { "`A`" } else { "a name or `CHANGE`" };
                    let hint = "write `FORCIBLY name A type`, or for any other value \
                                `FORCIBLY CHANGE THE VALUE OF value TO type`";
                    return Err(self.expected_with(what, Some(hint.into())));
                }
            }
        };
        Ok(ExprKind::Cast { value: Box::new(value), to: self.type_name()? })
    }

    /// interpret = "INTERPRET" (name | "(" expression ")")
    pub(super) fn interpret(&mut self) -> Parsed<Interpret> {
        self.advance();
        if !self.peek().kind.is_name() && !self.at('(') {
            let hint = "put any other expression in parentheses";
            return Err(self.expected_with("a name or `(`", Some(hint.into())));
        }
        Ok(Interpret { name: Box::new(self.primary()?), scope: Scope::default() })
    }

    fn at_builtin_type(&self) -> bool {
        TYPES.iter().any(|(words, _)| self.at(words[0]))
    }

    /// type = built-in-type | "BITSET" "<" integer ">" | name
    pub(super) fn type_name(&mut self) -> Parsed<Type> {
        if self.at_builtin_type() {
            let index = self.one_of(&Vec::from_iter(TYPES.iter().map(|(words, _)| &words[..])))?;
            return Ok(Type::Builtin(TYPES[index].1));
        }
        if self.peek().kind.is_name() {
            return self.name("a class").map(Type::Class);
        }
        if !self.eat(BITSET) {
            return Err(self.expected("a type"));
        }
        self.expect_mark('<')?;
        let span = self.peek().span;
        let bits = match self.primary()?.kind {
            ExprKind::Literal(Literal::Integer(bits)) if bits > 0.into() => bits,
            _ => {
                return Err(self.fail(
                    Diagnostic::error("a bitset's size is a positive integer literal")
                        .label(span, "expected a number of bits, as in `BITSET<8>`"),
                ));
            }
        };
        self.expect_mark('>')?;
        Ok(Type::Bitset(bits.try_into().unwrap_or(u64::MAX)))
    }
}
