//! Parses the instruction on one line, and explains its mistakes.

use super::literals;
use super::tree::{Action, Expression, Place, Target};
use crate::diagnostic::{Diagnostic, Hint, closest};
use crate::frontend::shared::Quoted;
use crate::frontend::variables::Variables;
use crate::source::{FileId, MAX_NESTING, Span};

/// The hint for text after an instruction, unless it looks like arithmetic.
pub const TRAILING_TEXT: &str =
    "a line holds one instruction; a comment needs a line that never runs";

pub enum Error {
    Syntax(Diagnostic),
    /// The line is not even an attempt at an instruction, unless it is one under `--compat`.
    NoInstruction {
        compat_hint: Option<Hint>,
    },
    /// This bracket exceeds the limit on nesting.
    TooDeep(Span),
}

impl From<Diagnostic> for Error {
    fn from(error: Diagnostic) -> Self {
        Self::Syntax(error)
    }
}

type Parsed<T> = Result<T, Error>;

/// What is allowed beyond the published language.
#[derive(Clone, Copy, Default)]
pub struct Syntax {
    pub compat: bool,
    /// Text and characters in quotes.
    pub literals: bool,
}

impl Syntax {
    pub fn published(compat: bool) -> Self {
        Self { compat, literals: false }
    }
}

/// Parses `text`, which is at `span`. A jump's target is left for the caller to fill in.
pub fn parse<'a>(
    text: &'a str,
    span: Span,
    syntax: Syntax,
    variables: &mut Variables<&'a str>,
) -> Parsed<Action> {
    match Parser::new(text, span, syntax, variables).instruction() {
        Err(error) if !syntax.compat => Err(with_compat_hint(error, text, span, syntax)),
        result => result,
    }
}

/// Parses `text`, which is at `span`, as the expression that ends a row of the readable form. Also gives
/// its tokens, up to any mistake.
pub fn condition<'a>(
    text: &'a str,
    span: Span,
    variables: &mut Variables<&'a str>,
) -> (Vec<(Span, Token)>, Parsed<Expression>) {
    let syntax = Syntax { compat: false, literals: true };
    let mut parser =
        Parser { taken: Some(Vec::new()), ..Parser::new(text, span, syntax, variables) };
    let expression = parser.expression().and_then(|it| parser.at_end(it));
    (parser.taken.unwrap_or_default(), expression)
}

/// What the parser took a piece of a line for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Keyword,
    Input,
    Variable,
    Number,
    /// Text or a character in quotes.
    Literal,
    Operator,
    Bracket,
}

/// The tokens of `text`, which is at `span`, up to any mistake. Without one, also its instruction.
pub fn tokens(text: &str, span: Span, syntax: Syntax) -> (Vec<(Span, Token)>, Option<Action>) {
    let variables = &mut Variables::default();
    let mut parser =
        Parser { taken: Some(Vec::new()), ..Parser::new(text, span, syntax, variables) };
    let action = parser.instruction().ok();
    (parser.taken.unwrap_or_default(), action)
}

/// Names `--compat` in the hint of `error`, if the line is an instruction under that flag.
fn with_compat_hint(error: Error, text: &str, span: Span, syntax: Syntax) -> Error {
    let (tokens, action) = tokens(text, span, Syntax { compat: true, ..syntax });
    let (hint, token, right) = match action {
        Some(Action::Add(..)) => {
            ("write `+=`, or pass --compat to let `+` add too", Token::Operator, "+=")
        }
        Some(Action::Subtract(..)) => {
            ("write `-=`, or pass --compat to let `-` subtract too", Token::Operator, "-=")
        }
        Some(Action::JumpIf { .. }) => {
            ("write `jump if`, or pass --compat to allow any word for `if`", Token::Keyword, "if")
        }
        _ => return error,
    };
    let wrong = tokens.iter().rfind(|it| it.1 == token);
    let hint = wrong.map_or(hint.into(), |it| Hint::fix(hint, it.0, right));
    match error {
        Error::Syntax(error) => error.hint(hint).into(),
        Error::NoInstruction { .. } => Error::NoInstruction { compat_hint: Some(hint) },
        Error::TooDeep(_) => error,
    }
}

/// Whether `text` would be an instruction if it ran. Very long lines are not looked into.
pub fn is_instruction(text: &str, syntax: Syntax) -> bool {
    const LONGEST: usize = 500;
    let (line, variables) = (Span::new(FileId(0), 0..text.len()), &mut Variables::default());
    (text.starts_with("print") || text.starts_with("jump") || has_operator(text, syntax.compat))
        && text.len() <= LONGEST
        && Parser::new(text, line, syntax, variables).instruction().is_ok()
}

/// Whether `text` has a character that an assignment's operator needs.
fn has_operator(text: &str, compat: bool) -> bool {
    text.contains('=') || compat && text.contains(['+', '-'])
}

struct Parser<'a, 'v> {
    /// What is left of the line. It never starts with a blank.
    rest: &'a str,
    line: Span,
    syntax: Syntax,
    variables: &'v mut Variables<&'a str>,
    /// How many brackets are open.
    depth: usize,
    /// The tokens so far, if they are wanted.
    taken: Option<Vec<(Span, Token)>>,
}

impl<'a, 'v> Parser<'a, 'v> {
    fn new(
        text: &'a str,
        line: Span,
        syntax: Syntax,
        variables: &'v mut Variables<&'a str>,
    ) -> Self {
        Self { rest: text, line, syntax, variables, depth: 0, taken: None }
    }

    /// instruction = "print" (text | expression) | "jump" "if" expression | assignment
    fn instruction(&mut self) -> Parsed<Action> {
        let first = self.word();
        let after = self.rest[first.len()..].trim_start();
        let action = match first {
            "jump" if let Some(word) = self.word_for_if(after) => {
                self.skip(first, Token::Keyword);
                self.skip(word, Token::Keyword);
                Action::JumpIf { condition: self.expression()?, taken: Target::Halt }
            }
            "jump" if !self.continues_assignment(after) => {
                self.skip(first, Token::Keyword);
                return Err(self.expected("`if`").hint("to jump always, write `jump if 1`").into());
            }
            "print" if !self.continues_assignment(after) => {
                self.skip(first, Token::Keyword);
                match self.syntax.literals && self.rest.starts_with('"') {
                    true => Action::PrintText(self.literal()?.0),
                    false => Action::Print(self.expression()?),
                }
            }
            _ if has_operator(self.rest, self.syntax.compat) => self.assignment()?,
            _ => return Err(Error::NoInstruction { compat_hint: None }),
        };
        self.at_end(action)
    }

    fn at_end<T>(&self, parsed: T) -> Parsed<T> {
        if self.rest.is_empty() { Ok(parsed) } else { Err(self.trailing_text().into()) }
    }

    /// What the literal that comes next stands for, and its place.
    fn literal(&mut self) -> Parsed<(String, Span)> {
        let quote = self.next_span();
        let literal = literals::leading(self.rest).ok_or_else(|| {
            Diagnostic::error("this quote is never closed")
                .label(quote, "it starts here")
                .hint(format!("end it with `{}` on the same line", self.next_token()))
        })?;
        let span = self.span_at(self.offset(), literal);
        self.skip(literal, Token::Literal);
        Ok((literals::decode(literal, span)?, span))
    }

    /// The `if` that starts `after_jump`, or with `--compat` any other word before the condition.
    fn word_for_if(&self, after_jump: &'a str) -> Option<&'a str> {
        if leading_word(after_jump) == "if" {
            return Some("if");
        }
        let (word, condition) = after_jump.split_once(char::is_whitespace)?;
        let is_assignment = !self.rest["jump".len()..].starts_with(char::is_whitespace)
            || matches!(word, "=" | "+=" | "-=")
            || condition.contains(['=', '+']);
        (self.syntax.compat && !is_assignment).then_some(word)
    }

    /// Whether `after` makes the `print` or `jump` before it the name of a variable.
    fn continues_assignment(&self, after: &str) -> bool {
        if after.starts_with(['=', '+', '-', '[']) && literals::find_unquoted(after, '=').is_some()
        {
            return true;
        }
        let rest = after_brackets(after);
        // `print -1` still prints.
        let is_literal = after.strip_prefix('-').is_some_and(|it| it.starts_with(char::is_numeric));
        self.syntax.compat && rest.starts_with(['+', '-']) && !is_literal
    }

    /// assignment = place ("=" | "+=" | "-=") expression, or with `--compat` also "+" or "-"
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
        } else if self.eat("+=") || self.syntax.compat && self.eat("+") {
            Action::Add
        } else if self.eat("-=") || self.syntax.compat && self.eat("-") {
            Action::Subtract
        } else {
            return Err(self
                .expected("`=`, `+=` or `-=`")
                .hint("these are the only operators")
                .into());
        };
        let Expression::Read(place) = left else {
            let hint = match left {
                Expression::Input => "`input` is reserved; choose another name",
                _ => "assign to a variable such as `a`, or an element such as `a[0]`",
            };
            return Err(Diagnostic::error("the left side is not a variable or an element")
                .label(left_span, "this cannot be assigned to")
                .hint(hint)
                .into());
        };
        Ok(action(place, self.expression()?))
    }

    /// expression = (bracketed | atom) bracketed*
    fn expression(&mut self) -> Parsed<Expression> {
        self.expression_and_height().map(|(expression, _)| expression)
    }

    /// The height of the tree counts toward the limit on nesting, so `a[0][1]` has two levels.
    fn expression_and_height(&mut self) -> Parsed<(Expression, usize)> {
        let mut height = 0;
        let mut expression = if self.rest.starts_with('[') {
            Expression::NewArray(self.bracketed(&mut height)?)
        } else {
            self.atom()?
        };
        while self.rest.starts_with('[') {
            let (array, index) = (Box::new(expression), self.bracketed(&mut height)?);
            expression = Expression::Read(Place::Element { array, index });
        }
        Ok((expression, height))
    }

    /// bracketed = "[" expression "]"
    ///
    /// `height` is the height of the tree to the left of the bracket, and is updated to include the
    /// bracket.
    fn bracketed(&mut self, height: &mut usize) -> Parsed<Box<Expression>> {
        let opening = self.next_span();
        if self.depth + *height >= MAX_NESTING {
            return Err(Error::TooDeep(opening));
        }
        self.skip("[", Token::Bracket);
        self.depth += 1;
        let (inner, inner_height) = self.expression_and_height()?;
        self.depth -= 1;
        *height = inner_height.max(*height) + 1;
        if !self.eat("]") {
            let hint = self.arithmetic_hint().unwrap_or("every `[` needs its `]`");
            return Err(self.expected("`]`").label(opening, "to close this").hint(hint).into());
        }
        Ok(Box::new(inner))
    }

    /// atom = "input" | name | "-"? digit+ | character
    fn atom(&mut self) -> Parsed<Expression> {
        if self.syntax.literals && self.rest.starts_with('\'') {
            let (text, span) = self.literal()?;
            return Ok(Expression::Integer(literals::code_of(&text, span)?.into()));
        }
        let sign = usize::from(self.rest.starts_with('-'));
        let digits = leading_word(&self.rest[sign..]);
        let word = &self.rest[..sign + digits.len()];
        let span = self.span_at(self.offset(), word);
        let (atom, token) = if word == "input" {
            (Expression::Input, Token::Input)
        } else if is_variable(word) {
            (Expression::Read(Place::Variable(self.variables.read(word, span))), Token::Variable)
        } else if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            (Expression::Integer(word.parse().expect("it is decimal digits")), Token::Number)
        } else {
            let hint = match word.chars().next() {
                Some('-') => "only a number takes a sign, right before it; negate with `-=`",
                Some(_) => "a number is decimal digits, and a name does not start with one",
                None if self.syntax.literals && self.rest.starts_with('"') => {
                    "only `print` takes text; a character's code is written as in `'A'`"
                }
                None if self.rest.starts_with(literals::QUOTES) => {
                    "there is no text; write a character's code, such as 65 for A"
                }
                None => "an expression is a number, a name, `input`, `[size]` or `array[index]`",
            };
            return Err(self.expected("an expression").hint(hint).into());
        };
        self.skip(word, token);
        Ok(atom)
    }

    fn word(&self) -> &'a str {
        leading_word(self.rest)
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.rest.starts_with(symbol);
        if found {
            self.skip(symbol, if symbol == "]" { Token::Bracket } else { Token::Operator });
        }
        found
    }

    fn skip(&mut self, next: &str, token: Token) {
        let span = self.span_at(self.offset(), next);
        if let Some(taken) = &mut self.taken {
            taken.push((span, token));
        }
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
        expected(what, self.next_token(), self.next_span())
    }

    fn trailing_text(&self) -> Diagnostic {
        self.expected("the end of the line").hint(self.arithmetic_hint().unwrap_or(TRAILING_TEXT))
    }

    fn arithmetic_hint(&self) -> Option<&'static str> {
        self.rest.starts_with(['+', '-', '*', '/', '<', '>', '=', '!']).then_some(
            "an expression has no operators; calculate with `+=` and `-=` on lines of their own",
        )
    }
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn leading_word(text: &str) -> &str {
    let end = text.find(|next| !is_in_word(next));
    &text[..end.unwrap_or(text.len())]
}

/// What follows the bracketed groups that `text` starts with.
fn after_brackets(text: &str) -> &str {
    let mut open = 0_usize;
    text.trim_start_matches(|next: char| {
        let is_skipped = open > 0 || next == '[' || next.is_whitespace();
        open = (open + usize::from(next == '[')).saturating_sub(usize::from(next == ']'));
        is_skipped
    })
}

pub fn is_variable(word: &str) -> bool {
    word.starts_with(|first: char| first.is_alphabetic() || first == '_') && word != "input"
}

/// The error for `token`, which is empty at the end of the line, and should have been `what`.
pub fn expected(what: &str, token: &str, span: Span) -> Diagnostic {
    let found = match token {
        "" => "the end of the line".into(),
        token => Quoted(token).to_string(),
    };
    Diagnostic::error(format!("expected {what}, found {found}"))
        .label(span, format!("expected {what}"))
}

pub fn no_instruction(text: &str, span: Span, compat_hint: Option<Hint>) -> Diagnostic {
    let word = Span { end: span.start + leading_word(text).len() as u32, ..span };
    let hint = match closest(leading_word(text), ["print", "jump"]) {
        _ if let Some(hint) = compat_hint => hint,
        Some("jump") => Hint::fix("did you mean `jump if`?", word, "jump"),
        Some(meant) => Hint::did_you_mean(word, meant),
        None => "text is a comment only on a line that the pointer cannot reach".into(),
    };
    Diagnostic::error("this line can run, but is no instruction")
        .label(span, "expected `print`, `jump if` or an assignment")
        .hint(hint)
}
