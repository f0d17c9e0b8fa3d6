//! Syntax errors: the message for an unexpected token, and recovery after it.

use super::{Parser, Reported};
use crate::diagnostic::{Diagnostic, Hint, closest};
use crate::frontend::rilolcode::library;
use crate::frontend::rilolcode::spelling::{rewording, translation, upper_case_hint};
use crate::frontend::rilolcode::token::{Keyword, Token, TokenKind};
use crate::frontend::shared::Quoted;
use crate::source::Span;

/// The operators of other languages, longest first, and what to write for each.
const FOREIGN_OPERATORS: [(&str, &str); 28] = [
    ("==", "`IS EQUAL TO`"),
    ("!=", "`IS NOT EQUAL`"),
    ("<>", "`IS NOT EQUAL`"),
    ("<=", "`IS LESS OR EQUAL`"),
    (">=", "`IS GREATER OR EQUAL`"),
    ("+=", "`INCREASES name BY amount`"),
    ("-=", "`DECREASES name BY amount`"),
    ("++", "`INCREASES name`"),
    ("--", "`DECREASES name`"),
    ("&&", "`BOTH a AND b`"),
    ("||", "`EITHER a OR b`"),
    ("**", "`POW(x, y)`, after `USE MATH`"),
    ("//", "`INTEGER DIVIDED BY` to divide, or `P.S.:` to start a comment"),
    ("<<", "`SHIFT_LEFT(a, n)`, after `USE BITS`"),
    (">>", "`SHIFT_RIGHT(a, n)`, after `USE BITS`"),
    ("+", "`PLUS`"),
    ("-", "`MINUS`"),
    ("*", "`MULTIPLY BY`"),
    ("/", "`DIVIDED BY`"),
    ("%", "`MODULO`"),
    ("^", "`BIT_XOR(a, b)`, after `USE BITS`; or for a power, `POW(x, y)`, after `USE MATH`"),
    ("&", "`BIT_AND(a, b)`, after `USE BITS`"),
    ("|", "`BIT_OR(a, b)`, after `USE BITS`"),
    ("~", "`BIT_NOT(a)`, after `USE BITS`"),
    ("<", "`IS LESS THAN`"),
    (">", "`IS GREATER THAN`"),
    ("!", "`NOT`"),
    ("=", "`SET name TO value` to assign, or `IS EQUAL TO` to compare"),
];

pub(super) const UNPACKING: &str =
    "there is no unpacking: take one value, such as `pair`, and use `pair[0]` and `pair[1]`";

impl Parser<'_, '_> {
    pub(super) fn fail(&mut self, diagnostic: Diagnostic) -> Reported {
        let place = self.peek().span;
        self.shared.notes.first_failure.get_or_insert(place);
        self.context.diagnostics.report(diagnostic);
        Reported
    }

    /// Reports that the next token is not `what` the grammar needs.
    pub(super) fn expected(&mut self, what: &str) -> Reported {
        let hint = self.guess_hint(what);
        self.expected_with(what, hint)
    }

    pub(super) fn expected_with(&mut self, what: &str, hint: Option<Hint>) -> Reported {
        let token = self.peek();
        if let TokenKind::Mistake(index) = token.kind {
            return self.fail(self.tokens.mistakes[index as usize].clone());
        }
        if let Some(&bracket) = self.brackets.last().filter(|_| self.has_left_statement()) {
            self.position -= 1;
            let message = format!("this {} is never closed", Quoted(self.text(bracket)));
            return self.fail(
                Diagnostic::error(message)
                    .label(bracket.span, "opened here")
                    .hint("close it before the next statement"),
            );
        }
        let span = self.foreign_operator().map_or(token.span, |(span, _)| span);
        let found = match token.kind {
            TokenKind::Newline => "the end of the line".into(),
            TokenKind::EndOfFile => "the end of the file".into(),
            _ => Quoted(self.context.sources.text(span)).to_string(),
        };
        let error = Diagnostic::error(format!("expected {what}, found {found}"))
            .label(span, format!("expected {what}"));
        self.fail(error.maybe_hint(hint))
    }

    pub(super) fn expected_name(&mut self, role: &str) -> Reported {
        let hint = match self.peek().kind {
            TokenKind::Keyword(keyword) => {
                let word = keyword.text();
                let name = word.to_lowercase();
                let advice = format!("`{word}` is reserved, but `{name}` can be a name");
                Some(Hint::fix(advice, self.peek().span, name))
            }
            _ => None,
        };
        self.expected_with(&format!("the name of {role}"), hint)
    }

    /// Reports a line that starts with a word, but is no statement.
    pub(super) fn unknown_statement(&mut self) -> Reported {
        let token = self.peek();
        let word = self.text(token);
        let first_words = Keyword::FIRST_ON_A_LINE.iter().map(|keyword| keyword.text());
        let translated = translation(word);
        let meant = translated.or_else(|| closest(word, first_words));
        let is_comment = matches!(word.to_uppercase().as_str(), "P" | "PS" | "EXEGESIS");
        let hint = match meant {
            _ if is_comment => Some("a comment starts with `P.S.:` or `EXEGESIS:`".into()),
            _ if self.ahead(1) == ','.into() => Some(UNPACKING.into()),
            Some(meant) if meant.eq_ignore_ascii_case(word) => upper_case_hint(word, token.span),
            Some(meant) if translated.is_some() => {
                Some(rewording(format!("write `{meant}`"), token.span, meant))
            }
            Some(meant) => Some(Hint::did_you_mean(token.span, meant)),
            None => None,
        };
        let error = Diagnostic::error(format!("{} does not start a statement", Quoted(word)))
            .label(token.span, "expected a keyword or a call");
        match meant.and_then(|meant| Keyword::from_text(meant.split(' ').next()?)) {
            Some(Keyword::USE) => self.shared.doubts.all_names = true,
            Some(keyword) if keyword.shapes_blocks() => self.doubt_blocks(),
            _ => {}
        }
        self.fail(error.maybe_hint(hint))
    }

    /// Whether an unclosed bracket has run on into a line that starts another statement.
    fn has_left_statement(&self) -> bool {
        let kind = self.peek().kind;
        let closes_body = kind == '}'.into() && self.brackets.iter().all(|b| b.kind != '{'.into());
        self.tokens.list[self.position - 1].kind == TokenKind::Newline
            && (kind.starts_statement() || kind == TokenKind::EndOfFile || closes_body)
    }

    fn rest_of_file(&self) -> &str {
        let span = self.peek().span;
        &self.context.sources[span.file].text[span.start as usize..]
    }

    /// The operator of another language that comes next, and what to write for it.
    pub(super) fn foreign_operator(&self) -> Option<(Span, &'static str)> {
        let Token { kind: TokenKind::Mark(_) | TokenKind::Literal(_), span } = self.peek() else {
            return None;
        };
        let rest = self.rest_of_file();
        let (marks, words) = FOREIGN_OPERATORS.iter().find(|(marks, _)| rest.starts_with(marks))?;
        Some((Span { end: span.end.max(span.start + marks.len() as u32), ..span }, words))
    }

    /// The likeliest reason why the next token is not `what` was expected.
    fn guess_hint(&self, what: &str) -> Option<Hint> {
        let (token, previous) = (self.peek(), self.previous());
        if let Some((span, words)) = self.foreign_operator() {
            let advice = format!("RiLOLCODE spells its operators out: write {words}");
            // In `a -1`, the operator is a part of the number.
            let length =
                if matches!(token.kind, TokenKind::Literal(_)) { 1 } else { span.end - span.start };
            let operator = Span { end: span.start + length, ..span };
            return Some(rewording(
                advice,
                operator,
                &self.spaced(operator, words.trim_matches('`')),
            ));
        }
        if let Some(hint) = self.habit_hint() {
            return Some(hint);
        }
        let hint = match token.kind {
            TokenKind::Mark('#') => {
                "a comment starts with `P.S.:`, or is between `#---` and `---#`"
            }
            TokenKind::Mark(';') => {
                let advice = "a statement ends with its line, and needs no `;`";
                return Some(Hint::fix(advice, token.span, ""));
            }
            TokenKind::Mark('.') if matches!(self.ahead(1), TokenKind::Literal(_)) => {
                "a float has digits on both sides of its point"
            }
            TokenKind::Mark(',') if self.is_among_targets() => UNPACKING,
            TokenKind::Name if let Some(advice) = self.infix_function() => {
                return Some(advice.into());
            }
            TokenKind::Name => return self.misspelling(what).or(self.lower_case_hint(previous)),
            _ if self.lower_case_hint(previous).is_some() => return self.lower_case_hint(previous),
            TokenKind::Keyword(Keyword::AND) => {
                "write `BOTH a AND b` for two conditions, or `LINK a AND b TOGETHER` for text"
            }
            TokenKind::Keyword(Keyword::OR) => "write `EITHER a OR b`",
            TokenKind::Keyword(Keyword::TIMES) if !what.contains("TIMES") && self.at_operand(1) => {
                return Some(Hint::fix(
                    "to multiply, write `MULTIPLY BY`",
                    token.span,
                    "MULTIPLY BY",
                ));
            }
            kind if kind.starts_statement() && what == "the end of the line" => {
                "each statement stands on a line of its own"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    /// The `words`, with the blanks that set them apart when they stand in the place of `span`.
    pub(super) fn spaced(&self, span: Span, words: &str) -> String {
        let text = &self.context.sources[span.file].text;
        let blank = |has_one: bool| if has_one { "" } else { " " };
        let before = blank(text[..span.start as usize].ends_with(char::is_whitespace));
        let after = blank(text[span.end as usize..].starts_with(char::is_whitespace));
        format!("{before}{words}{after}")
    }

    /// For a phrase that English or another language has, and RiLOLCODE does not.
    fn habit_hint(&self) -> Option<Hint> {
        use Keyword::{AND, BOTH, CODES, EITHER, ENDIF, HCTIWS, IS, OR, THAN};
        let before = self.tokens.list[..self.position]
            .iter()
            .rev()
            .take_while(|token| token.kind != TokenKind::Newline);
        let line_has = |keyword: Keyword| before.clone().any(|token| token.kind == keyword.into());
        let follows = |keyword: Keyword| self.previous().kind == keyword.into();
        let is_in_square_brackets =
            self.brackets.last().is_some_and(|bracket| bracket.kind == '['.into());
        let next = self.peek().span;
        let hint = match self.text(self.peek()) {
            "OR" if follows(THAN) => {
                let advice = "leave out `THAN`: write `IS GREATER OR EQUAL` or `IS LESS OR EQUAL`";
                return Some(Hint::fix(advice, self.previous().span.to(next), "OR"));
            }
            "OR" if line_has(EITHER) && line_has(OR) => {
                "for three, write `EITHER a OR EITHER b OR c`"
            }
            "AND" if line_has(BOTH) && line_has(AND) => {
                "for three, write `BOTH a AND BOTH b AND c`"
            }
            "IS" if line_has(BOTH) || line_has(EITHER) => {
                "`IS TRUE` comes once, at the end: `BOTH a AND b IS TRUE`"
            }
            "WHILE" if follows(CODES) => {
                "to loop while something holds, write `UNTIL condition IS NOT TRUE`"
            }
            "NIL" if follows(IS) => {
                return Some(Hint::fix("write `IS EQUAL TO NIL`", next, "EQUAL TO NIL"));
            }
            "IS" if self.ahead(1) == Keyword::NIL.into() => {
                return Some(Hint::fix("write `IS EQUAL TO NIL`", next, "IS EQUAL TO"));
            }
            "." if follows(ENDIF) || follows(HCTIWS) => {
                return Some(Hint::fix("only `ENDLOOP` may end with a `.`", next, ""));
            }
            ":" if is_in_square_brackets => {
                "for a slice, write `SLICE(s, start, stop)`, after `USE LIST`"
            }
            _ => return None,
        };
        Some(hint.into())
    }

    /// Whether the next token is where a statement names what it defines or sets.
    fn is_among_targets(&self) -> bool {
        use Keyword::{DEFINE, FOR, GET, INPUT, SET};
        let before = self.tokens.list[..self.position].iter().rev();
        let mut words = before.filter(|it| !it.kind.is_name()).map(|token| token.kind);
        matches!(
            words.find(|kind| matches!(kind, TokenKind::Keyword(_) | TokenKind::Newline)),
            Some(TokenKind::Keyword(DEFINE | FOR | GET | INPUT | SET) | TokenKind::Newline) | None
        )
    }

    /// The advice for a library's function that is written between its operands, as in `a XOR b`.
    fn infix_function(&self) -> Option<String> {
        let word = Some(self.text(self.peek())).filter(|_| self.at_operand(1))?;
        library::advice(word)
            .filter(|_| word.eq_ignore_ascii_case("XOR") || word == word.to_uppercase())
    }

    fn at_operand(&self, distance: usize) -> bool {
        matches!(self.ahead(distance), TokenKind::Name | TokenKind::Literal(_))
    }

    fn lower_case_hint(&self, token: Token) -> Option<Hint> {
        // One letter is far likelier to be a variable than the keyword `A`.
        let word = Some(self.text(token)).filter(|word| word.len() > 1)?;
        upper_case_hint(word, token.span).filter(|_| token.kind == TokenKind::Name)
    }

    /// The keyword that the next name may be meant as.
    fn misspelling(&self, what: &str) -> Option<Hint> {
        let word = self.text(self.peek());
        let wanted = what.split(['`', ' ']).filter(|word| Keyword::from_text(word).is_some());
        if wanted.clone().any(|wanted| wanted.eq_ignore_ascii_case(word)) {
            return upper_case_hint(word, self.peek().span);
        }
        self.lower_case_hint(self.peek()).or_else(|| {
            let all = Keyword::ALL.iter().map(|keyword| keyword.text());
            let is_upper_case = word.len() > 2 && word.chars().all(char::is_uppercase);
            let meant = closest(word, wanted).or(closest(word, all).filter(|_| is_upper_case))?;
            Some(Hint::did_you_mean(self.peek().span, meant))
        })
    }

    /// Skips the rest of the faulty statement that began at the token `start`.
    pub(super) fn recover(&mut self, start: usize) {
        let mut open_brackets = std::mem::take(&mut self.brackets).len();
        loop {
            match self.peek().kind {
                TokenKind::EndOfFile => break,
                TokenKind::Newline if open_brackets == 0 || self.ahead(1).starts_statement() => {
                    break;
                }
                TokenKind::Newline if open_brackets == 1 && self.ahead(1) == '}'.into() => {
                    // That brace could end either a dictionary or a body.
                    self.doubt_blocks();
                }
                TokenKind::Mark('(' | '[' | '{') => open_brackets += 1,
                TokenKind::Mark(')' | ']' | '}') => open_brackets = open_brackets.saturating_sub(1),
                _ => {}
            }
            self.advance();
        }
        if self.previous().kind == '{'.into() || self.ahead(1) == '{'.into() {
            self.doubt_blocks();
        }
        self.doubt_names(start);
        self.eat(TokenKind::Newline);
    }

    /// Marks each name from the token `start` up to here as possibly defined.
    pub(super) fn doubt_names(&mut self, start: usize) {
        if self.shared.doubts.all_names {
            return;
        }
        for position in start..self.position {
            let token = self.tokens.list[position];
            if token.kind.is_name() {
                let symbol = self.intern(token);
                self.shared.doubts.names.insert(symbol);
            }
        }
    }
}
