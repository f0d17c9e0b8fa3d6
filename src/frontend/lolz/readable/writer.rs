//! Encodes a program's tree in the three letters, as the reader decodes it.

use crate::frontend::lolz::reader::{ALPHABETS, OPERATORS};
use crate::frontend::lolz::tree::{Statement, StatementKind};

/// A line for each outermost statement, which must be in the published language.
/// A variable's number is its block.
pub fn write(body: &[Statement]) -> String {
    let mut writer = Writer(String::new());
    for statement in body {
        writer.statement(statement);
        writer.0.push('\n');
    }
    writer.0
}

/// The alphabet that has `character`, and its index there.
pub fn spelling(character: char) -> Option<(usize, usize)> {
    ALPHABETS.iter().enumerate().find_map(|(kind, (alphabet, _))| {
        Some((kind, alphabet.iter().position(|&known| char::from(known) == character)?))
    })
}

struct Writer(String);

impl Writer {
    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Let(block, value) => {
                self.number(0, 3).number(block.index(), 8).statement(value);
            }
            StatementKind::Operator(operator, left, right) => {
                let index = OPERATORS.iter().position(|known| known == operator);
                self.number(1, 3).number(index.expect("it lists them all"), 3).statement(left);
                self.statement(right);
            }
            StatementKind::Print(values) => self.number(2, 3).number(0, 2).statement(&values[0]),
            StatementKind::ScanString => _ = self.number(2, 3).number(1, 2),
            StatementKind::ScanInteger => _ = self.number(2, 3).number(2, 2),
            StatementKind::Variable(block) => _ = self.number(3, 3).number(block.index(), 8),
            StatementKind::Value(text) => {
                self.number(4, 3);
                for character in text.chars() {
                    let (kind, index) = spelling(character).expect("the parser has checked it");
                    self.number(kind, 2).number(index, ALPHABETS[kind].1);
                }
                self.0.push('z');
            }
            StatementKind::Loop { condition, body } => {
                self.number(5, 3).statement(condition);
                body.iter().for_each(|statement| self.statement(statement));
                self.0.push('z');
            }
            StatementKind::Remainder(..) | StatementKind::If { .. } | StatementKind::Do(_) => {
                unreachable!("these have been expanded")
            }
        }
    }

    /// 0 keeps its digit, since a lone `z` could close a value or a loop instead.
    fn number(&mut self, number: usize, width: u32) -> &mut Self {
        let digits = number.max(1).ilog2() + 1;
        self.0.extend((0..digits).rev().map(|bit| ['o', 'l'][number >> bit & 1]));
        self.0.extend((digits < width).then_some('z'));
        self
    }
}
