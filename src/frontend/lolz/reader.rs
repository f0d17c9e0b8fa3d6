//! Decodes the letters into the heads of statements. Every text decodes to something.

use super::tree::Operator;
use crate::source::{FileId, Span};

pub const OPERATORS: [Operator; 8] = [
    Operator::Add,
    Operator::Subtract,
    Operator::Multiply,
    Operator::Divide,
    Operator::Power,
    Operator::Equal,
    Operator::Greater,
    Operator::Smaller,
];

/// The alphabets of a value, each with the number of bits in an index into it.
pub const ALPHABETS: [(&[u8], u32); 4] = [
    (b"ABCDEFGHIJKLMNOPQRSTUVWXYZ", 5),
    (b"abcdefghijklmnopqrstuvwxyz", 5),
    (b"0123456789", 4),
    (b" \n.,:!?", 3),
];

/// The head of a statement: its kind and fields, without the statements nested in it.
pub enum Head {
    Let(u8),
    Operator(Operator),
    Print,
    ScanString,
    ScanInteger,
    Variable(u8),
    Value(String),
    Loop,
}

/// A number in the text.
#[derive(Clone, Copy)]
pub struct Field {
    pub span: Span,
    pub number: u8,
}

pub struct Reader<'a> {
    text: &'a [u8],
    file: FileId,
    compat: bool,
    /// Where to look for the next letter.
    position: usize,
    /// The end of the latest letter taken.
    taken_to: usize,
    /// The first thing that the end of the text left out.
    cut_off: Option<&'static str>,
    /// The fields so far, if they are wanted.
    fields: Option<Vec<Field>>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, file: FileId, compat: bool) -> Self {
        let text = text.as_bytes();
        Self { text, file, compat, position: 0, taken_to: 0, cut_off: None, fields: None }
    }

    /// Reads the head of a `statement` again, and gives its fields too.
    pub fn fields(text: &'a str, statement: Span, compat: bool) -> (Head, Span, Vec<Field>) {
        let start = statement.start as usize;
        let mut reader = Self::new(text, statement.file, compat);
        (reader.position, reader.taken_to, reader.fields) = (start, start, Some(Vec::new()));
        let (head, span) = reader.head();
        (head, span, reader.fields.unwrap_or_default())
    }

    pub fn at_end(&mut self) -> bool {
        self.peek().is_none()
    }

    /// The last letter, and what should have followed it, if the text ended too early.
    pub fn cut_off(&self) -> Option<(Span, &'static str)> {
        self.cut_off.map(|missing| (self.span_from(self.taken_to - 1), missing))
    }

    /// head = 0 block | 1 operator | 2 function | 3 block | 4 value | 5
    pub fn head(&mut self) -> (Head, Span) {
        if self.at_end() {
            self.cut_off.get_or_insert("an operand");
            return (Head::Value(String::new()), self.span_from(self.taken_to));
        }
        let start = self.position;
        let head = match self.number(3) {
            6 | 7 if self.compat => Head::Value(String::new()),
            0 | 6 => Head::Let(self.number(8)),
            1 | 7 => Head::Operator(OPERATORS[usize::from(self.number(3))]),
            2 => match self.number(2) {
                1 => Head::ScanString,
                2 => Head::ScanInteger,
                _ => Head::Print,
            },
            3 => Head::Variable(self.number(8)),
            4 => Head::Value(self.value()),
            _ => Head::Loop,
        };
        (head, self.span_from(start))
    }

    pub fn closes_loop(&mut self) -> bool {
        self.closes("the `z` that closes a loop")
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
        let start = (self.fields.is_some() && !self.at_end()).then_some(self.position);
        let mut number = 0;
        for _ in 0..width {
            if self.closes("the rest of a number") {
                break;
            }
            number = 2 * number + u8::from(self.take() == b'l');
        }
        if let (Some(span), Some(fields)) = (start.map(|it| self.span_from(it)), &mut self.fields) {
            fields.push(Field { span, number });
        }
        number
    }

    /// Takes a `z` if one is next. The end of the text counts as one, and is recorded as `missing`.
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

    pub fn span_from(&self, start: usize) -> Span {
        Span::new(self.file, start..self.taken_to)
    }
}
