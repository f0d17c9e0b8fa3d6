//! Parses the instruction on one line, and words its mistakes.

use super::tree::{Action, Expression, Place, Target};
use crate::diagnostic::{Diagnostic, closest};
use crate::frontend::shared::Quoted;
use crate::frontend::variables::Variables;
use crate::source::{FileId, Span};

type Parsed<T> = Result<T, Diagnostic>;

/// Parses `text`, which is at `span` and nests within the limit. A jump's target is left for the
/// caller to fill in.
pub fn parse<'a>(text: &'a str, span: Span, variables: &mut Variables<&'a str>) -> Parsed<Action> {
    Parser { rest: text, line: span, variables }.instruction()
}

/// Whether `text` would be an instruction if it ran. Very long lines are not looked into.
pub fn is_instruction(text: &str) -> bool {
    const LONGEST: usize = 500;
    let span = Span::new(FileId(0), 0..text.len());
    (text.starts_with("print") || text.starts_with("jump") || text.contains('='))
        && text.len() <= LONGEST
        && parse(text, span, &mut Variables::default()).is_ok()
}

/// The text of the condition, if `text` starts as a jump does.
pub fn jump_condition(text: &str) -> Option<&str> {
    ["jump", "if"].into_iter().try_fold(text, |rest, word| {
        rest.strip_prefix(word).filter(|after| leading_word(after).is_empty()).map(str::trim_start)
    })
}

struct Parser<'a, 'v> {
    /// What is left of the line. It never starts with a blank.
    rest: &'a str,
    line: Span,
    variables: &'v mut Variables<&'a str>,
}

impl<'a> Parser<'a, '_> {
    /// instruction = "print" expression | "jump" "if" expression | assignment
    fn instruction(&mut self) -> Parsed<Action> {
        let start = self.offset();
        let first = self.word();
        // `print` and `jump` are names too, when they start the left side of an assignment.
        let after = self.rest[first.len()..].trim_start();
        let is_name = after.starts_with(['=', '+', '-', '[']) && after.contains('=');
        let action = match first {
            "print" if !is_name => {
                self.skip(first);
                Action::Print(self.expression()?)
            }
            "jump" if !is_name => {
                self.skip(first);
                if self.word() != "if" {
                    return Err(self.expected("`if`").hint("to jump always, write `jump if 1`"));
                }
                self.skip("if");
                Action::JumpIf { condition: self.expression()?, taken: Target::Halt }
            }
            _ if self.rest.contains('=') => self.assignment()?,
            _ => return Err(no_instruction(first, Span { start, ..self.line })),
        };
        if self.rest.is_empty() { Ok(action) } else { Err(self.trailing_text()) }
    }

    /// assignment = place ("=" | "+=" | "-=") expression
    fn assignment(&mut self) -> Parsed<Action> {
        let name = self.word();
        if is_variable(name) && self.rest[name.len()..].trim_start().starts_with('=') {
            self.variables.set(name);
        }
        let (start, text) = (self.offset(), self.rest);
        let left = self.expression()?;
        let left_span = self.span_at(start, text[..text.len() - self.rest.len()].trim_end());
        let action = if self.eat("=") {
            Action::Assign
        } else if self.eat("+=") {
            Action::Add
        } else if self.eat("-=") {
            Action::Subtract
        } else {
            return Err(self.expected("`=`, `+=` or `-=`").hint("these are the only operators"));
        };
        let Expression::Read(place) = left else {
            let hint = match left {
                Expression::Input => "`input` is reserved; choose another name",
                _ => "assign to a variable such as `a`, or an element such as `a[0]`",
            };
            return Err(Diagnostic::error("the left side is not a variable or an element")
                .label(left_span, "this cannot be assigned to")
                .hint(hint));
        };
        Ok(action(place, self.expression()?))
    }

    /// expression = (bracketed | atom) bracketed*
    fn expression(&mut self) -> Parsed<Expression> {
        let mut expression = if self.rest.starts_with('[') {
            Expression::NewArray(self.bracketed()?)
        } else {
            self.atom()?
        };
        while self.rest.starts_with('[') {
            let (array, index) = (Box::new(expression), self.bracketed()?);
            expression = Expression::Read(Place::Element { array, index });
        }
        Ok(expression)
    }

    /// bracketed = "[" expression "]"
    fn bracketed(&mut self) -> Parsed<Box<Expression>> {
        let opening = self.next_span();
        self.skip("[");
        let inner = self.expression()?;
        if !self.eat("]") {
            let error = self.expected("`]`").label(opening, "to close this");
            return Err(error.hint(self.arithmetic_hint().unwrap_or("every `[` needs its `]`")));
        }
        Ok(Box::new(inner))
    }

    /// atom = "input" | name | "-"? digit+
    fn atom(&mut self) -> Parsed<Expression> {
        let sign = usize::from(self.rest.starts_with('-'));
        let digits = leading_word(&self.rest[sign..]);
        let word = &self.rest[..sign + digits.len()];
        let span = self.span_at(self.offset(), word);
        let atom = if word == "input" {
            Expression::Input
        } else if is_variable(word) {
            Expression::Read(Place::Variable(self.variables.read(word, span)))
        } else if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            Expression::Integer(word.parse().expect("it is decimal digits"))
        } else {
            return Err(self.expected("an expression").hint(match word.chars().next() {
                Some('-') => "only a number takes a sign, right before it; negate with `-=`",
                Some(_) => "a number is decimal digits, and a name does not start with one",
                None if self.rest.starts_with(['"', '\'']) => {
                    "there is no text; write a character's code, such as 65 for A"
                }
                None => "an expression is a number, a name, `input`, `[size]` or `array[index]`",
            }));
        };
        self.skip(word);
        Ok(atom)
    }

    fn word(&self) -> &'a str {
        leading_word(self.rest)
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol);
        if found {
            self.skip(symbol);
        }
        found
    }

    fn skip(&mut self, next: &str) {
        self.rest = self.rest[next.len()..].trim_start();
    }

    fn offset(&self) -> u32 {
        self.line.end - self.rest.len() as u32
    }

    fn span_at(&self, start: u32, text: &str) -> Span {
        Span { start, end: start + text.len() as u32, ..self.line }
    }

    /// The next word, or else the next character.
    fn next_token(&self) -> &'a str {
        let character = self.rest.chars().next().map_or(0, char::len_utf8);
        &self.rest[..self.word().len().max(character)]
    }

    fn next_span(&self) -> Span {
        self.span_at(self.offset(), self.next_token())
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.next_token() {
            "" => "the end of the line".into(),
            token => Quoted(token).to_string(),
        };
        Diagnostic::error(format!("expected {what}, found {found}"))
            .label(self.next_span(), format!("expected {what}"))
    }

    fn trailing_text(&self) -> Diagnostic {
        const HINT: &str = "a line holds one instruction; a comment needs a line that never runs";
        self.expected("the end of the line").hint(self.arithmetic_hint().unwrap_or(HINT))
    }

    fn arithmetic_hint(&self) -> Option<&'static str> {
        self.rest.starts_with(['+', '-', '*', '/', '<', '>', '=', '!']).then_some(
            "an expression has no operators; calculate with `+=` and `-=` on lines of their own",
        )
    }
}

fn leading_word(text: &str) -> &str {
    let end = text.find(|next: char| !next.is_alphanumeric() && next != '_');
    &text[..end.unwrap_or(text.len())]
}

fn is_variable(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_') && word != "input"
}

fn no_instruction(first_word: &str, span: Span) -> Diagnostic {
    let hint = match closest(first_word, ["print", "jump"]) {
        Some("jump") => "did you mean `jump if`?",
        Some(_) => "did you mean `print`?",
        None => "text is a comment only on a line that the pointer cannot reach",
    };
    Diagnostic::error("this line can run, but is no instruction")
        .label(span, "expected `print`, `jump if` or an assignment")
        .hint(hint)
}
