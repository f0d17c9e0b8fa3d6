//! Decodes the letters into statements. Every text decodes to something.

use super::tree::{Operator, Program, Statement, StatementKind};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::shared::too_deep;
use crate::frontend::variables::Variables;
use crate::source::{FileId, MAX_NESTING, Span};

const OPERATORS: [Operator; 8] = [
    Operator::Add,
    Operator::Subtract,
    Operator::Multiply,
    Operator::Divide,
    Operator::Power,
    Operator::Equal,
    Operator::Greater,
    Operator::Smaller,
];

/// Each kind of character, with the width of the number that picks one.
const ALPHABETS: [(&[u8], u32); 4] = [
    (b"ABCDEFGHIJKLMNOPQRSTUVWXYZ", 5),
    (b"abcdefghijklmnopqrstuvwxyz", 5),
    (b"0123456789", 4),
    (b" \n.,:!?", 3),
];

pub fn parse(text: &str, file: FileId, compat: bool, diagnostics: &mut Diagnostics) -> Program {
    let mut parser = Parser {
        text: text.as_bytes(),
        file,
        compat,
        position: 0,
        taken_to: 0,
        blocks: Variables::default(),
        cut_off: None,
    };
    let mut body = Vec::new();
    while parser.peek().is_some() {
        match parser.statement(0) {
            Ok(statement) => body.push(statement),
            Err(TooDeep(span)) => {
                diagnostics.report(too_deep(span));
                return Program::default();
            }
        }
    }
    for read in parser.blocks.unset_reads() {
        diagnostics.report(
            Diagnostic::warning(format!("block {} is never set", read.name))
                .label(read.span, "this is always the empty value")
                .hint("`--emit ast` shows how the text is read"),
        );
    }
    if let (Some(missing), Some(last)) = (parser.cut_off, body.last()) {
        diagnostics.report(
            Diagnostic::warning("the text ends in the middle of a statement")
                .label(parser.span_from(parser.taken_to - 1), format!("{missing} should follow"))
                .label(Span { end: last.span.start + 1, ..last.span }, "the statement starts here")
                .hint("a letter may be missing earlier; `--emit ast` shows how the text is read"),
        );
    }
    Program { variables: parser.blocks.names().map(|block| format!("b{block}")).collect(), body }
}

/// The start of a statement that is nested past the limit.
struct TooDeep(Span);

struct Parser<'a> {
    text: &'a [u8],
    file: FileId,
    compat: bool,
    /// Where to look for the next letter.
    position: usize,
    /// The end of the latest letter taken.
    taken_to: usize,
    blocks: Variables<u8>,
    /// The first thing that the end of the text left out.
    cut_off: Option<&'static str>,
}

impl Parser<'_> {
    /// statement = 0 block statement | 1 operator statement statement | 2 function
    ///           | 3 block | 4 value | 5 statement loop-body
    fn statement(&mut self, depth: usize) -> Result<Statement, TooDeep> {
        if self.peek().is_none() {
            self.cut_off.get_or_insert("an operand");
            let kind = StatementKind::Value(String::new());
            return Ok(Statement { kind, span: self.span_from(self.taken_to) });
        }
        let start = self.position;
        let number = self.number(3);
        let opening = self.span_from(start);
        let operand = |parser: &mut Self| match depth {
            MAX_NESTING => Err(TooDeep(opening)),
            _ => parser.statement(depth + 1).map(Box::new),
        };
        let kind = match number {
            6 | 7 if self.compat => StatementKind::Value(String::new()),
            0 | 6 => {
                let block = self.number(8);
                StatementKind::Let(self.blocks.set(block), operand(self)?)
            }
            1 | 7 => {
                let operator = OPERATORS[usize::from(self.number(3))];
                StatementKind::Operator(operator, operand(self)?, operand(self)?)
            }
            2 => match self.number(2) {
                1 => StatementKind::ScanString,
                2 => StatementKind::ScanInteger,
                _ => StatementKind::Print(operand(self)?),
            },
            3 => {
                let block = self.number(8);
                StatementKind::Variable(self.blocks.read(block, self.span_from(start)))
            }
            4 => StatementKind::Value(self.value()),
            _ => {
                StatementKind::Loop { condition: operand(self)?, body: self.loop_body(depth + 1)? }
            }
        };
        Ok(Statement { kind, span: self.span_from(start) })
    }

    /// loop-body = statement* "z"
    fn loop_body(&mut self, depth: usize) -> Result<Vec<Statement>, TooDeep> {
        let mut body = Vec::new();
        while !self.closes("the `z` that closes a loop") {
            body.push(self.statement(depth)?);
        }
        Ok(body)
    }

    /// value = (alphabet index)* "z"
    fn value(&mut self) -> String {
        let mut value = String::new();
        while !self.closes("the `z` that closes a value") {
            let (alphabet, width) = ALPHABETS[usize::from(self.number(2))];
            value.push(alphabet[usize::from(self.number(width)) % alphabet.len()].into());
        }
        value
    }

    /// number = ("o" | "l"){width} | fewer of them, then "z"
    fn number(&mut self, width: u32) -> u8 {
        let mut number = 0;
        for _ in 0..width {
            if self.closes("the rest of a number") {
                break;
            }
            number = 2 * number + u8::from(self.take() == b'l');
        }
        number
    }

    /// Takes a `z` if one is next. The end of the text does as well, but then `missing` is.
    fn closes(&mut self, missing: &'static str) -> bool {
        match self.peek() {
            Some(b'z') => _ = self.take(),
            Some(_) => return false,
            None => _ = self.cut_off.get_or_insert(missing),
        }
        true
    }

    /// Moves to the next letter, past the characters that do not count.
    fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.get(self.position)? {
                letter @ (b'l' | b'o' | b'z') => return Some(letter),
                _ => self.position += 1,
            }
        }
    }

    /// Takes the letter that `peek` found.
    fn take(&mut self) -> u8 {
        self.position += 1;
        self.taken_to = self.position;
        self.text[self.position - 1]
    }

    fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.taken_to)
    }
}
