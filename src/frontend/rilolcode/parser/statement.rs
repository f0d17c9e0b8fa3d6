//! Picks the rule for a statement, and parses the statements that take one line.

use super::{Parsed, Parser, Reported};
use crate::diagnostic::{Diagnostic, Hint};
use crate::frontend::rilolcode::spelling::upper_case_hint;
use crate::frontend::rilolcode::token::Keyword::{self, *};
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::{
    Block, Expr, ExprKind, Literal, Name, Operator, Statement, StatementKind, Target,
};

impl Parser<'_, '_> {
    /// Reports a main file that does not begin with `START`.
    pub(super) fn require_start(&mut self) {
        let token = self.peek();
        // The others are mistakes with better messages of their own.
        if matches!(
            token.kind,
            TokenKind::Keyword(START) | TokenKind::Mistake(_) | TokenKind::Mark('#' | '/')
        ) {
            return;
        }
        let hint = upper_case_hint(self.text(token), token.span).unwrap_or_else(|| {
            let advice = "make `START WITH 1.0` the first line";
            // Without a statement, the end of the file may be in a comment or in a `#!` line.
            let source = &self.context.sources[token.span.file];
            if token.kind != TokenKind::EndOfFile {
                return Hint::fix(advice, token.span.before(), "START WITH 1.0\n");
            }
            let is_new_line =
                source.text.ends_with('\n') || source.text.is_empty() && !source.had_shebang;
            let line = if is_new_line { "START WITH 1.0\n" } else { "\nSTART WITH 1.0\n" };
            Hint::fix(advice, self.up_to_next_token(token.span).after(), line)
        });
        self.fail(
            Diagnostic::error("a program starts with `START WITH` and a version number")
                .label(token.span, "expected `START WITH`")
                .hint(hint),
        );
        if !token.kind.starts_statement() {
            self.recover(self.position);
        }
    }

    /// start = "START" "WITH" number ("." number)*
    pub(super) fn start(&mut self) {
        if !self.at(START) {
            return;
        }
        self.line(|parser| {
            parser.expect(&[START, WITH])?;
            loop {
                let text = parser.text(parser.peek());
                let is_version = text.chars().all(|digit| digit.is_ascii_digit() || digit == '.');
                if !is_version || !matches!(parser.peek().kind, TokenKind::Literal(_)) {
                    let hint = "write `START WITH 1.0`";
                    return Err(parser.expected_with("a version number", Some(hint.into())));
                }
                parser.advance();
                if !parser.eat('.') {
                    let end = parser.peek().span.before();
                    parser.shared.program.first_line_end.get_or_insert(end);
                    return Ok(());
                }
            }
        });
    }

    /// Reads one statement or definition, and adds to `block` whatever is to run at this place.
    pub(super) fn statement(&mut self, block: &mut Block) {
        self.shared.notes.start_statement();
        match (self.peek().kind, self.ahead(1), self.ahead(2)) {
            (TokenKind::Keyword(IF), ..) => block.extend(self.if_statement()),
            (TokenKind::Keyword(SWITCH), ..) => block.extend(self.switch_statement()),
            (TokenKind::Keyword(LOOP), ..) => block.extend(self.loop_statement()),
            (TokenKind::Keyword(USE), ..) => self.use_statement(block),
            (TokenKind::Keyword(DEFINE), _, TokenKind::Keyword(FUNCTION | INIT))
            | (TokenKind::Keyword(DEFINE), TokenKind::Keyword(FUNCTION), _) => self.function(),
            (TokenKind::Keyword(DEFINE), _, TokenKind::Keyword(CLASS))
            | (TokenKind::Keyword(DEFINE), TokenKind::Keyword(CLASS), _) => self.class(),
            (TokenKind::Keyword(DECLARE), _, TokenKind::Keyword(ATTRIBUTE)) => self.attribute(),
            _ => {
                let start = self.peek().span;
                match self.line(Self::simple_statement) {
                    Some(kind) => block.push(Statement { kind, span: self.span_from(start) }),
                    None if self.previous().kind == ':'.into() => self.doubt_blocks(),
                    None => {}
                }
            }
        }
    }

    fn simple_statement(&mut self) -> Parsed<StatementKind> {
        let TokenKind::Keyword(keyword) = self.peek().kind else {
            return self.call_statement();
        };
        match keyword {
            DEFINE => self.define(),
            DECLARE => self.constant(),
            SET => self.set(),
            INCREASES => self.step(Operator::Add),
            DECREASES => self.step(Operator::Subtract),
            CHANGE => self.change_type(),
            PRINT => self.print(),
            INPUT => self.target_after(&[INPUT]).map(StatementKind::Input),
            GET => self.target_after(&[GET]).map(StatementKind::Get),
            BREAK | CONTINUE | RETURN => self.jump(keyword),
            PASS => self.expect(&[PASS]).map(|()| StatementKind::Pass),
            END => self.end(),
            START => Err(self.fail(
                Diagnostic::error("`START WITH` can only be a file's first statement")
                    .label(self.peek().span, "other statements come before this"),
            )),
            A | INTERPRET | LINK | FORCIBLY => self.call_statement(),
            _ => Err(self.unknown_statement()),
        }
    }

    /// set = "SET" target "TO" expression
    fn set(&mut self) -> Parsed<StatementKind> {
        let target = self.target_after(&[SET])?;
        self.expect(&[TO])?;
        Ok(StatementKind::Set { target, value: self.expression()? })
    }

    /// step = ("INCREASES" | "DECREASES") target ("BY" expression)?
    fn step(&mut self, operator: Operator) -> Parsed<StatementKind> {
        let span = self.advance().span;
        let target = self.target_after(&[])?;
        let amount = if self.eat(BY) {
            self.expression()?
        } else {
            Expr { kind: ExprKind::Literal(Literal::Integer(1.into())), span }
        };
        Ok(StatementKind::Step { target, operator, amount })
    }

    /// change-type = "CHANGE" "THE" "TYPE" "OF" target "TO" type "FOREVER"
    fn change_type(&mut self) -> Parsed<StatementKind> {
        let target = self.target_after(&[CHANGE, THE, TYPE, OF])?;
        self.expect(&[TO])?;
        let to = self.type_name()?;
        self.expect(&[FOREVER])?;
        Ok(StatementKind::ChangeType { target, to })
    }

    /// print = "PRINT" ("INLINELY" expression | expression "INLINELY"?)?
    fn print(&mut self) -> Parsed<StatementKind> {
        self.advance();
        if self.at(TokenKind::Newline) {
            return Ok(StatementKind::Print { value: None, ends_line: true });
        }
        let inline_before = self.eat(INLINELY);
        let value = Some(self.expression()?);
        if self.at(',') {
            let hint = "`PRINT` takes one value; join several with `LINK a AND b TOGETHER`";
            return Err(self.expected_with("the end of the line", Some(hint.into())));
        }
        Ok(StatementKind::Print { value, ends_line: !(inline_before || self.eat(INLINELY)) })
    }

    /// jump = "BREAK" | "CONTINUE" | "RETURN" expression?
    fn jump(&mut self, keyword: Keyword) -> Parsed<StatementKind> {
        let span = self.advance().span;
        let around = self.surroundings;
        let (kind, allowed, home) = match keyword {
            BREAK => {
                (StatementKind::Break, around.in_loop || around.in_switch, "a loop or `SWITCH`")
            }
            CONTINUE => (StatementKind::Continue, around.in_loop, "a loop"),
            _ => {
                let value =
                    (!self.at(TokenKind::Newline)).then(|| self.expression()).transpose()?;
                (StatementKind::Return(value), around.function.is_some(), "a function")
            }
        };
        if !allowed {
            self.misplaced(
                Diagnostic::error(format!("`{}` is outside {home}", keyword.text()))
                    .label(span, "there is nothing to leave here")
                    .hint("`END` stops the program"),
            );
        }
        Ok(kind)
    }

    fn end(&mut self) -> Parsed<StatementKind> {
        let end = self.advance().span;
        let closer = match self.peek().kind {
            TokenKind::Keyword(IF) => "ENDIF",
            TokenKind::Keyword(LOOP) => "ENDLOOP",
            TokenKind::Keyword(SWITCH) => "HCTIWS",
            _ => return Ok(StatementKind::End),
        };
        self.doubt_blocks();
        let hint = format!("`END` stops the program; the block ends with `{closer}`");
        let hint = Hint::fix(hint, end.to(self.peek().span), closer);
        Err(self.expected_with("the end of the line", Some(hint)))
    }

    fn call_statement(&mut self) -> Parsed<StatementKind> {
        match self.peek().kind {
            kind if kind.is_name() && !self.name_may_start_call() => {
                return Err(self.unknown_statement());
            }
            TokenKind::Mark(mark) if !"([{".contains(mark) || self.at_body() => {
                return Err(self.expected("a statement"));
            }
            _ => {}
        }
        let expression = self.expression()?;
        if matches!(expression.kind, ExprKind::Call { .. }) {
            return Ok(StatementKind::Call(expression));
        }
        let operator = self.foreign_operator().map_or(self.peek().span, |(span, _)| span);
        let target = self.context.sources.text(expression.span);
        let (increases, decreases) = ("INCREASES name BY amount", "DECREASES name BY amount");
        let (words, start) = match self.context.sources.text(operator) {
            "=" => ("SET name TO value", format!("SET {target} TO")),
            "+=" => (increases, format!("INCREASES {target} BY")),
            "-=" => (decreases, format!("DECREASES {target} BY")),
            "++" => (increases, format!("INCREASES {target}")),
            "--" => (decreases, format!("DECREASES {target}")),
            _ if self.at(TokenKind::Newline) => return Err(self.unused_value(&expression)),
            _ => return Err(self.expected("a call")),
        };
        let faulty = expression.span.to(operator);
        let hint = Hint::fix(format!("write `{words}`"), faulty, self.spaced(faulty, &start));
        Err(self.fail(
            Diagnostic::error("an assignment starts with a keyword")
                .label(expression.span, "expected a keyword before this")
                .hint(hint),
        ))
    }

    fn unused_value(&mut self, expression: &Expr) -> Reported {
        self.fail(
            Diagnostic::error("this expression is not a statement")
                .label(expression.span, "its value goes nowhere")
                .hint("only a call can stand alone; `PRINT` shows a value, and `SET` keeps one"),
        )
    }

    /// False where the name is likelier a wrong keyword, as in `else:`, `endloop.` or `p.s.:`.
    fn name_may_start_call(&self) -> bool {
        match self.ahead(1) {
            TokenKind::Mark('.') => {
                self.ahead(2).is_name()
                    && self.ahead(3) != ':'.into()
                    && (self.ahead(3) != '.'.into() || self.ahead(4) != ':'.into())
            }
            TokenKind::Mark(mark) => mark != ':' && mark != '{',
            _ => false,
        }
    }

    /// target = name | postfix "[" expression "]" | postfix "." name | interpret
    fn target_after(&mut self, words: &[Keyword]) -> Parsed<Target> {
        self.expect(words)?;
        if self.at(TokenKind::Newline) {
            return Err(self.expected("a variable"));
        }
        let Expr { kind, span } = self.postfix()?;
        match kind {
            ExprKind::Name(Name { symbol, span, .. }) => {
                Ok(Target::Variable(Name { symbol, span, resolved: None }))
            }
            ExprKind::Element { container, index } => Ok(Target::Element { container, index }),
            ExprKind::Member { object, member } => Ok(Target::Member { object, member }),
            ExprKind::Interpret(interpret) => Ok(Target::Interpret(interpret)),
            _ => Err(self.fail(
                Diagnostic::error("nothing can be stored in this")
                    .label(span, "expected a variable, an element, an attribute or `INTERPRET`"),
            )),
        }
    }
}
