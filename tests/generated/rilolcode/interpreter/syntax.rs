//! Parses the part of RiLOLCODE that the scenes use. Each statement takes one line.

use super::value::Value;
use crate::rilolcode::COMPARISONS;
use crate::rilolcode::number::Number;

pub type Block<'a> = Vec<(usize, Statement<'a>)>;

pub enum Statement<'a> {
    Define(&'a str, Expression<'a>),
    Set(Expression<'a>, Expression<'a>),
    Update(Expression<'a>, &'static str, Expression<'a>),
    Evaluate(Expression<'a>),
    Print(Expression<'a>),
    Get(&'a str),
    If(Expression<'a>, Block<'a>, Block<'a>),
    Loop(Passes<'a>, Block<'a>),
    Break,
    Continue,
    Return(Expression<'a>),
    Function(&'a str, Vec<&'a str>, Block<'a>),
    /// Its attributes are `Define`s, and its methods are `Function`s.
    Class(&'a str, Block<'a>),
}

pub enum Passes<'a> {
    Count(Expression<'a>),
    Range(&'a str, Vec<Expression<'a>>),
    Each(&'a str, Expression<'a>),
    Until(Expression<'a>),
}

pub enum Expression<'a> {
    Literal(Value),
    Name(&'a str),
    List(Vec<Self>),
    Tuple(Vec<Self>),
    Dictionary(Vec<(Self, Self)>),
    /// `*list` among a call's arguments.
    Spread(Box<Self>),
    Not(Box<Self>),
    Negate(Box<Self>),
    Binary(&'static str, Box<Self>, Box<Self>),
    Link(Vec<Self>),
    Cast(Box<Self>, String),
    CopyOfObject(Box<Self>),
    Element(Box<Self>, Box<Self>),
    Member(Box<Self>, &'a str),
    Call(Box<Self>, Vec<Self>),
}

/// The binary operators, from loosest to tightest.
const LEVELS: [&[&str]; 3] = [
    &COMPARISONS,
    &["PLUS", "MINUS"],
    &["MULTIPLY BY", "DIVIDED BY", "INTEGER DIVIDED BY", "MODULO"],
];

pub fn parse(source: &str) -> Block<'_> {
    Parser { lines: source.lines().collect(), line: 0, rest: "" }.block()
}

struct Parser<'a> {
    lines: Vec<&'a str>,
    line: usize,
    /// What is left of that line.
    rest: &'a str,
}

fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

impl<'a> Parser<'a> {
    /// The statements up to a line that closes a block, which is left in `rest`.
    fn block(&mut self) -> Block<'a> {
        let mut block = Vec::new();
        while let Some(line) = self.lines.get(self.line) {
            (self.line, self.rest) = (self.line + 1, line.trim());
            if matches!(self.rest, "}" | "ENDIF" | "OTHERWISE:" | "ENDLOOP.") {
                break;
            }
            if !["{", "START WITH", "USE"].iter().any(|word| self.eat(word)) {
                block.push((self.line, self.statement()));
                assert!(self.rest.is_empty(), "line {} goes on with {:?}", self.line, self.rest);
            }
        }
        block
    }

    fn body(&mut self) -> Block<'a> {
        let block = self.block();
        self.rest = "";
        block
    }

    fn statement(&mut self) -> Statement<'a> {
        if self.eat("DEFINE A FUNCTION NAMED") {
            let (name, mut parameters) = (self.name(), Vec::new());
            while self.eat(". THE FOLLOWING ARGUMENTS ARE ACCEPTED:") || self.eat(",") {
                parameters.push(self.name());
            }
            Statement::Function(name, parameters, self.body())
        } else if self.eat("DEFINE A CLASS NAMED") {
            Statement::Class(self.name(), self.body())
        } else if self.eat("DEFINE AN OBJECT") {
            let name = self.name();
            let original = self.after("AND SET ITS TYPE TO THE TYPE OF");
            Statement::Define(name, Expression::CopyOfObject(original.into()))
        } else if self.eat("DEFINE") || self.eat("DECLARE AN ATTRIBUTE") {
            Statement::Define(self.name(), self.first_value())
        } else if self.eat("SET") {
            Statement::Set(self.operand(), self.after("TO"))
        } else if self.eat("INCREASES") {
            self.update("PLUS")
        } else if self.eat("DECREASES") {
            self.update("MINUS")
        } else if self.eat("PRINT") {
            Statement::Print(self.expression())
        } else if self.eat("GET") {
            Statement::Get(self.name())
        } else if self.eat("IF") {
            let (condition, then) = (self.condition(), self.block());
            let has_otherwise = std::mem::take(&mut self.rest) == "OTHERWISE:";
            Statement::If(condition, then, if has_otherwise { self.body() } else { Vec::new() })
        } else if self.eat("LOOP THE CODES") {
            Statement::Loop(self.passes(), self.body())
        } else if self.eat("BREAK") {
            Statement::Break
        } else if self.eat("CONTINUE") {
            Statement::Continue
        } else if self.eat("RETURN") {
            Statement::Return(self.expression())
        } else {
            Statement::Evaluate(self.expression())
        }
    }

    fn first_value(&mut self) -> Expression<'a> {
        if self.eat("AND INITIALIZE IT TO") {
            return self.expression();
        }
        let nil = Expression::Literal(Value::Nil);
        if self.eat("AND SET ITS TYPE TO") {
            return Expression::Cast(nil.into(), self.type_name());
        }
        nil
    }

    fn update(&mut self, operator: &'static str) -> Statement<'a> {
        let target = self.operand();
        let one = Expression::Literal(Value::integer(1));
        Statement::Update(target, operator, if self.eat("BY") { self.expression() } else { one })
    }

    fn condition(&mut self) -> Expression<'a> {
        let tested = self.expression();
        if self.eat("IS NOT TRUE:") {
            return Expression::Not(tested.into());
        }
        self.expect("IS TRUE:");
        tested
    }

    fn passes(&mut self) -> Passes<'a> {
        if self.eat("UNTIL") {
            return Passes::Until(self.condition());
        }
        self.expect("FOR");
        let start = self.rest;
        if self.eat("(") {
            let name = self.take_while(is_in_name);
            if self.eat("IN RANGE(") {
                return Passes::Range(name, self.sequence(")"));
            } else if self.eat("IN") {
                return Passes::Each(name, self.expression());
            }
        }
        self.rest = start;
        Passes::Count(self.expression())
    }

    fn expression(&mut self) -> Expression<'a> {
        if self.eat("NOT") {
            Expression::Not(self.expression().into())
        } else if self.eat("BOTH") {
            Expression::Binary("BOTH", self.expression().into(), self.after("AND").into())
        } else if self.eat("EITHER") {
            Expression::Binary("EITHER", self.expression().into(), self.after("OR").into())
        } else {
            self.binary(0)
        }
    }

    fn binary(&mut self, level: usize) -> Expression<'a> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        let mut left = self.binary(level + 1);
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = Expression::Binary(operator, left.into(), self.binary(level + 1).into());
        }
        left
    }

    fn operand(&mut self) -> Expression<'a> {
        let mut operand = self.primary();
        loop {
            operand = if self.eat("[") {
                Expression::Element(operand.into(), self.sequence("]").remove(0).into())
            } else if self.eat("(") {
                Expression::Call(operand.into(), self.sequence(")"))
            } else if self.eat(".") {
                Expression::Member(operand.into(), self.name())
            } else {
                return operand;
            };
        }
    }

    fn primary(&mut self) -> Expression<'a> {
        if let Some(value) = self.literal() {
            Expression::Literal(value)
        } else if self.eat("-") {
            Expression::Negate(self.operand().into())
        } else if self.eat("*") {
            Expression::Spread(self.operand().into())
        } else if self.eat("{") {
            let mut entries = Vec::new();
            while !self.eat("}") {
                entries.push((self.expression(), self.after(":")));
                self.eat(",");
            }
            Expression::Dictionary(entries)
        } else if self.eat("[") {
            Expression::List(self.sequence("]"))
        } else if self.eat("(") {
            let inside = self.rest;
            let mut items = self.sequence(")");
            let has_comma = inside[..inside.len() - self.rest.len()].trim_end().ends_with(",)");
            if items.len() == 1 && !has_comma { items.remove(0) } else { Expression::Tuple(items) }
        } else if let Some(word) = ["MAXIMA IN", "MINIMA IN"].iter().find(|word| self.eat(word)) {
            let first = self.binary(1);
            self.expect("AND");
            Expression::Binary(word, first.into(), self.binary(1).into())
        } else if self.eat("INTERPRET (\"") {
            let name = self.name();
            self.expect("\")");
            Expression::Name(name)
        } else if self.eat("LINK") {
            let mut parts = vec![self.expression()];
            while !self.eat("TOGETHER") {
                parts.push(self.after("AND"));
            }
            Expression::Link(parts)
        } else if self.eat("FORCIBLY CHANGE THE VALUE OF") {
            let value = self.expression();
            self.expect("TO");
            Expression::Cast(value.into(), self.type_name())
        } else {
            Expression::Name(self.name())
        }
    }

    fn literal(&mut self) -> Option<Value> {
        if self.rest.trim_start_matches('-').starts_with(|letter: char| letter.is_ascii_digit()) {
            let text = self.take_while(|letter| "0123456789.ej+-".contains(letter));
            return Some(Value::Number(Number::parse(text)));
        }
        if let Some(quote @ ('"' | '\'')) = self.rest.chars().next() {
            let (text, rest) = self.rest[1..].split_once(quote)?;
            self.rest = rest.trim_start();
            let is_character = quote == '\'';
            return Some(if is_character {
                Value::letter(text.parse().ok()?)
            } else {
                text.into()
            });
        }
        let words = [("NIL", Value::Nil), ("TRUE", true.into()), ("FALSE", false.into())];
        words.into_iter().find(|(word, _)| self.eat(word)).map(|(_, value)| value)
    }

    fn sequence(&mut self, closing: &str) -> Vec<Expression<'a>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            items.push(self.expression());
            self.eat(",");
        }
        items
    }

    fn type_name(&mut self) -> String {
        self.take_while(|letter| letter.is_ascii_uppercase() || letter == ' ').into()
    }

    fn name(&mut self) -> &'a str {
        let name = self.take_while(is_in_name);
        assert!(!name.is_empty(), "no name in {:?}", self.lines[self.line - 1]);
        name
    }

    fn after(&mut self, words: &str) -> Expression<'a> {
        self.expect(words);
        self.expression()
    }

    fn expect(&mut self, words: &str) {
        assert!(self.eat(words), "no {words} in {:?}", self.lines[self.line - 1]);
    }

    fn eat(&mut self, words: &str) -> bool {
        let splits_a_name =
            |rest: &&str| words.ends_with(is_in_name) && rest.starts_with(is_in_name);
        let rest = self.rest.strip_prefix(words).filter(|rest| !splits_a_name(rest));
        rest.map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let end = self.rest.find(|letter| !wanted(letter)).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(end);
        self.rest = rest.trim_start();
        taken
    }
}
