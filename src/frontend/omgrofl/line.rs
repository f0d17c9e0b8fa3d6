//! Parses the statements of one line, and reports their errors.

use super::tree::{Comparison, Condition, Header, Operand, StatementKind, Variable};
use super::words::{COMMENT, Keyword, Token};
use crate::diagnostic::{Diagnostic, Hint, closest};
use crate::frontend::shared::Quoted;
use crate::frontend::variables::Variables;
use crate::source::{FileId, SourceFile, Span};

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl<'a> Word<'a> {
    /// The word `text`, which is a slice of the source.
    pub fn within(source: &SourceFile, file: FileId, text: &'a str) -> Self {
        let start = text.as_ptr().addr() - source.text.as_ptr().addr();
        Self { text, span: Span::new(file, start..start + text.len()) }
    }

    pub fn token(self) -> Token {
        Token::of(self.text)
    }

    /// The keyword that this word is probably meant to be, at the start of a statement.
    pub fn intended_command(self) -> Option<&'static str> {
        let in_letters = match self.text.to_ascii_lowercase().as_str() {
            "noob" => Some("n00b"),
            "leet" => Some("l33t"),
            "woot" => Some(COMMENT),
            _ => None,
        };
        in_letters.or_else(|| closest(self.text, Keyword::commands().chain([COMMENT])))
    }
}

/// What one statement's words mean before blocks are matched.
pub enum Item {
    Simple(StatementKind),
    Open(Header),
    Close,
}

type Parsed<T> = Result<T, Diagnostic>;

const VARIABLE_HINT: &str = "a variable is `lol`, `lool`, `loool` and so on";

/// Parses one statement from a line's words.
pub struct StatementParser<'a, 'p> {
    /// The words after `last`.
    pub words: &'p mut dyn Iterator<Item = Word<'a>>,
    /// The latest word taken; at first, the one that starts the statement.
    pub last: Word<'a>,
    /// A variable is known by the length of its name.
    pub variables: &'p mut Variables<usize>,
    /// Where the body of the outermost open loop starts.
    pub loop_start: Option<u32>,
    pub compat: bool,
}

impl<'a> StatementParser<'a, '_> {
    /// statement = assignment | for | command operand? | "wtf" condition
    pub fn statement(&mut self) -> Parsed<Item> {
        let first = self.last;
        let command = match first.token() {
            Token::Keyword(command) => command,
            Token::Variable => return self.assignment(first).map(Item::Simple),
            Token::Digits if first.text == "4" => return self.for_header().map(Item::Open),
            Token::Digits | Token::Other => return Err(self.unknown_statement(first)),
        };
        Ok(Item::Simple(match command {
            Keyword::Wtf => return Ok(Item::Open(Header::If(self.condition()?))),
            Keyword::Rtfm => return Ok(Item::Open(Header::Loop)),
            Keyword::Brb => return Ok(Item::Close),
            Keyword::Tldr => StatementKind::Break,
            Keyword::Stfu => StatementKind::Exit,
            Keyword::Rofl => StatementKind::Write(self.operand()?),
            Keyword::N00b => StatementKind::Push(self.operand()?),
            Keyword::Afk => StatementKind::Sleep(self.operand()?),
            Keyword::Lmao => StatementKind::Increment(self.stepped_variable()?),
            Keyword::Roflmao => StatementKind::Decrement(self.stepped_variable()?),
            Keyword::Stfw => StatementKind::Read(self.target()?),
            Keyword::L33t => StatementKind::Pop(self.target()?),
            Keyword::Haxor => StatementKind::Dequeue(self.target()?),
            _ => return Err(self.unknown_statement(first)),
        }))
    }

    /// assignment = variable "iz" operand | variable "to" "/dev/null"
    fn assignment(&mut self, target: Word) -> Parsed<StatementKind> {
        const VERB: &str = "`iz` or `to`";
        const DEV_NULL: &str = "`/dev/null`";
        let verb = self.next(VERB)?;
        let value = match verb.token() {
            Token::Keyword(Keyword::Iz) => self.operand()?,
            Token::Keyword(Keyword::To) => match self.next(DEV_NULL)?.token() {
                Token::Keyword(Keyword::DevNull) => Operand::Number(0),
                Token::Variable | Token::Digits if self.compat => self.last_as_operand()?,
                Token::Variable | Token::Digits => {
                    let hint = "assign with `iz`, or pass --compat to let `to` assign too";
                    return Err(self.unexpected(DEV_NULL).hint(Hint::fix(hint, verb.span, "iz")));
                }
                _ => return Err(self.unexpected(DEV_NULL).hint("`lol to /dev/null` clears `lol`")),
            },
            _ => return Err(self.unexpected(VERB).hint("an assignment reads `lol iz 65`")),
        };
        Ok(StatementKind::Assign(self.assign(target), value))
    }

    /// for = "4" variable "iz" operand "2" operand
    fn for_header(&mut self) -> Parsed<Header> {
        const FORM: &str = "a counting loop reads `4 lol iz 1 2 10`";
        let counter = self.variable()?;
        self.exactly("iz", FORM)?;
        let from = self.operand()?;
        self.exactly("2", FORM)?;
        let to = self.operand()?;
        Ok(Header::For { counter: self.assign(counter), from, to })
    }

    /// condition = operand "iz" "nope"? ("liek" | "uber") operand
    fn condition(&mut self) -> Parsed<Condition> {
        const FORM: &str = "compare with `iz liek`, `iz uber`, `iz nope liek` or `iz nope uber`";
        const RELATION: &str = "`liek` or `uber`";
        let left = self.operand()?;
        self.exactly("iz", FORM)?;
        let negated = self.next(RELATION)?.token() == Token::Keyword(Keyword::Nope);
        if negated {
            self.next(RELATION)?;
        }
        let comparison = match (self.last.token(), negated) {
            (Token::Keyword(Keyword::Liek), false) => Comparison::Equal,
            (Token::Keyword(Keyword::Liek), true) => Comparison::NotEqual,
            (Token::Keyword(Keyword::Uber), false) => Comparison::Greater,
            (Token::Keyword(Keyword::Uber), true) => Comparison::AtMost,
            _ => {
                let meant = closest(self.last.text, ["liek", "uber", "nope"]);
                let hint = meant.map_or(FORM.into(), |it| Hint::did_you_mean(self.last.span, it));
                return Err(self.unexpected(RELATION).hint(hint));
            }
        };
        Ok(Condition { left, comparison, right: self.operand()? })
    }

    /// operand = variable | number
    fn operand(&mut self) -> Parsed<Operand> {
        self.next("a variable or a number")?;
        self.last_as_operand()
    }

    fn last_as_operand(&mut self) -> Parsed<Operand> {
        let Word { text, span } = self.last;
        let out_of_range = || {
            Diagnostic::error(format!("{} does not fit in a byte", Quoted(text)))
                .label(span, "out of range")
                .hint("numbers go from 0 to 255")
        };
        match self.last.token() {
            Token::Variable => Ok(Operand::Variable(self.variables.read(text.len(), span))),
            Token::Digits => text.parse().map(Operand::Number).map_err(|_| out_of_range()),
            _ if text.parse::<i64>().is_ok_and(i64::is_negative) => Err(out_of_range()),
            _ => Err(self
                .unexpected("a variable or a number")
                .hint(format!("{VARIABLE_HINT}; a number is 0 to 255, in decimal"))),
        }
    }

    fn variable(&mut self) -> Parsed<Word<'a>> {
        match self.next("a variable")?.token() {
            Token::Variable => Ok(self.last),
            _ => Err(self.unexpected("a variable").hint(VARIABLE_HINT)),
        }
    }

    /// A variable that the statement reads and then writes.
    fn stepped_variable(&mut self) -> Parsed<Variable> {
        let word = self.variable()?;
        Ok(self.variables.read(word.text.len(), word.span))
    }

    /// A variable that the statement overwrites.
    fn target(&mut self) -> Parsed<Variable> {
        let word = self.variable()?;
        Ok(self.assign(word))
    }

    fn assign(&mut self, target: Word) -> Variable {
        // In a loop, the lines above an assignment see it on the next iteration.
        self.variables.set_from(target.text.len(), self.loop_start.unwrap_or(self.last.span.end))
    }

    fn exactly(&mut self, spelling: &str, hint: &str) -> Parsed<()> {
        match self.words.next() {
            Some(word) => self.last = word,
            None => return Err(self.missing(&format!("`{spelling}`")).hint(hint)),
        }
        if self.last.text.eq_ignore_ascii_case(spelling) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{spelling}`")).hint(hint))
        }
    }

    fn next(&mut self, expected: &str) -> Parsed<Word<'a>> {
        self.last = self.words.next().ok_or_else(|| self.missing(expected))?;
        Ok(self.last)
    }

    fn missing(&self, expected: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {expected} after {}", Quoted(self.last.text)))
            .label(self.last.span, "the statement stops here")
            .hint("a statement must be complete on its line")
    }

    fn unexpected(&self, expected: &str) -> Diagnostic {
        Diagnostic::error(format!("expected {expected}, found {}", Quoted(self.last.text)))
            .label(self.last.span, format!("expected {expected}"))
    }

    fn unknown_statement(&mut self, first: Word) -> Diagnostic {
        let quoted = Quoted(first.text);
        let second = self.words.next().map(Word::token);
        let intended = first.intended_command();
        if intended.is_none() && second == Some(Token::Keyword(Keyword::Iz)) {
            return Diagnostic::error(format!("{quoted} is not a variable"))
                .label(first.span, "only a variable can be assigned")
                .hint(VARIABLE_HINT);
        }
        let hint = match intended {
            Some(command) => Hint::did_you_mean(first.span, command),
            None if first.text.eq_ignore_ascii_case("for") => Hint::did_you_mean(first.span, "4"),
            None => {
                let advice = format!("if this line is a comment, start it with `{COMMENT}`");
                Hint::fix(advice, first.span.before(), format!("{COMMENT} "))
            }
        };
        Diagnostic::error(format!("unknown statement {quoted}"))
            .label(first.span, "no statement starts with this")
            .hint(hint)
    }
}
