//! Runs any LOLZ text, with every value held as a string.

use std::collections::VecDeque;

use crate::case::{Ending, Run};

const STEP_LIMIT: u32 = 30_000;
const LONGEST_VALUE: usize = 5_000;

type Text = Vec<u8>;

pub enum Statement {
    Let(usize, Box<Statement>),
    Operator(usize, Box<Statement>, Box<Statement>),
    Print(Box<Statement>),
    ScanString,
    ScanInteger,
    Variable(usize),
    Value(Text),
    Loop(Box<Statement>, Vec<Statement>),
}

pub fn parse(source: &str, compat: bool) -> Vec<Statement> {
    let letters = source.chars().filter(|&letter| "loz".contains(letter)).collect();
    let mut reader = Reader { letters, compat };
    std::iter::from_fn(|| (!reader.letters.is_empty()).then(|| reader.statement())).collect()
}

struct Reader {
    letters: VecDeque<char>,
    compat: bool,
}

impl Reader {
    fn statement(&mut self) -> Statement {
        if self.letters.is_empty() {
            return Statement::Value(Text::new());
        }
        let number = self.number(3);
        match number % 6 {
            _ if number >= 6 && self.compat => Statement::Value(Text::new()),
            0 => Statement::Let(self.number(8), self.statement().into()),
            1 => Statement::Operator(
                self.number(3),
                self.statement().into(),
                self.statement().into(),
            ),
            2 => match self.number(2) % 3 {
                0 => Statement::Print(self.statement().into()),
                1 => Statement::ScanString,
                _ => Statement::ScanInteger,
            },
            3 => Statement::Variable(self.number(8)),
            4 => Statement::Value(self.until_z(Self::character)),
            _ => Statement::Loop(self.statement().into(), self.until_z(Self::statement)),
        }
    }

    fn character(&mut self) -> u8 {
        match self.number(2) {
            0 => b'A' + self.number(5) as u8 % 26,
            1 => b'a' + self.number(5) as u8 % 26,
            2 => b'0' + self.number(4) as u8 % 10,
            _ => b" \n.,:!? "[self.number(3)],
        }
    }

    fn until_z<T>(&mut self, item: fn(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        while matches!(self.letters.front(), Some('l' | 'o')) {
            items.push(item(self));
        }
        self.letters.pop_front();
        items
    }

    fn number(&mut self, width: usize) -> usize {
        (0..width)
            .map_while(|_| self.letters.pop_front().filter(|&letter| letter != 'z'))
            .fold(0, |number, digit| 2 * number + usize::from(digit == 'l'))
    }
}

/// What `program` does with `input`, unless that takes too long to find out.
pub fn run(program: &[Statement], compat: bool, input: Vec<u8>) -> Option<Run> {
    let blocks = vec![Text::new(); 256];
    let mut machine = Machine { blocks, compat, input: &input, output: Vec::new(), steps: 0 };
    machine.run_all(program)?;
    Some(Run { output: machine.output, input, ending: Ending::Normal })
}

struct Machine<'a> {
    blocks: Vec<Text>,
    compat: bool,
    input: &'a [u8],
    output: Vec<u8>,
    steps: u32,
}

impl Machine<'_> {
    fn run_all(&mut self, statements: &[Statement]) -> Option<()> {
        statements.iter().try_for_each(|statement| self.evaluate(statement).map(drop))
    }

    fn evaluate(&mut self, statement: &Statement) -> Option<Text> {
        self.steps += 1;
        let value = match statement {
            Statement::Let(block, value) => {
                self.blocks[*block] = self.evaluate(value)?;
                self.blocks[*block].clone()
            }
            Statement::Operator(operator, left, right) => {
                let (left, right) = (self.evaluate(left)?, self.evaluate(right)?);
                match (operator, integer(&left).zip(integer(&right))) {
                    (5, _) => decimal((left == right).into()),
                    (_, Some((left, right))) => decimal(arithmetic(*operator, left, right)),
                    (0, None) if self.compat => [left, right].concat(),
                    (_, None) => Text::new(),
                }
            }
            Statement::Print(value) => {
                let text = self.evaluate(value)?;
                self.output.extend(text);
                Text::new()
            }
            Statement::ScanString => self.read_until(|&byte| byte == b'\n'),
            Statement::ScanInteger => {
                self.input = self.input.trim_ascii_start();
                let end = self.input.iter().position(u8::is_ascii_whitespace);
                let rest = &self.input[end.unwrap_or(self.input.len())..];
                let word = self.read_until(u8::is_ascii_whitespace);
                // The rest of the line goes too, if it is blank.
                if rest.iter().take_while(|&&byte| byte != b'\n').all(u8::is_ascii_whitespace) {
                    self.input = rest;
                    self.read_until(|&byte| byte == b'\n');
                }
                decimal(integer(&word).unwrap_or(0))
            }
            Statement::Variable(block) => self.blocks[*block].clone(),
            Statement::Value(text) => text.clone(),
            Statement::Loop(condition, body) => {
                while self.evaluate(condition)? == b"1" {
                    self.run_all(body)?;
                }
                Text::new()
            }
        };
        (self.steps < STEP_LIMIT && value.len() < LONGEST_VALUE).then_some(value)
    }

    /// Reads up to a separator and drops it. CRLF is one separator.
    fn read_until(&mut self, separates: fn(&u8) -> bool) -> Text {
        let mut text = Text::new();
        loop {
            if self.input.starts_with(b"\r\n") {
                self.input = &self.input[1..];
            }
            match self.input.split_off_first() {
                Some(byte) if !separates(byte) => text.push(*byte),
                _ => return text,
            }
        }
    }
}

fn integer(text: &[u8]) -> Option<i64> {
    str::from_utf8(text).ok()?.parse().ok()
}

fn decimal(integer: i64) -> Text {
    integer.to_string().into_bytes()
}

fn arithmetic(operator: usize, left: i64, right: i64) -> i64 {
    match operator {
        0 => left.wrapping_add(right),
        1 => left.wrapping_sub(right),
        2 => left.wrapping_mul(right),
        3 if right == 0 => 0,
        3 => left.wrapping_div(right),
        4 if right < 0 && !matches!(left, 1 | -1) => 0,
        4 => power(left, right.unsigned_abs()),
        6 => (left > right).into(),
        _ => (left < right).into(),
    }
}

fn power(base: i64, exponent: u64) -> i64 {
    match exponent {
        0 => 1,
        _ if exponent % 2 == 1 => base.wrapping_mul(power(base, exponent - 1)),
        _ => power(base.wrapping_mul(base), exponent / 2),
    }
}
