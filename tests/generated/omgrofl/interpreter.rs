//! Runs the generator's Omgrofl one statement at a time.

use std::collections::VecDeque;
use std::str::Lines;

use crate::case::{Ending, Run};

const STEP_LIMIT: u32 = 600_000;

#[derive(Clone, Copy)]
pub enum Operand {
    Variable(usize),
    Number(u8),
}

pub enum Statement {
    Set(usize, Operand),
    Add(usize, i8),
    Read(usize),
    Write(Operand),
    Push(Operand),
    TakeNewest(usize),
    TakeOldest(usize),
    Exit,
    Break,
    If(Operand, fn(&u8, &u8) -> bool, Operand, Vec<Statement>),
    Loop(Vec<Statement>),
    For(usize, Operand, Operand, Vec<Statement>),
}

pub fn parse(source: &str) -> Vec<Statement> {
    block(&mut source.lines())
}

fn block(lines: &mut Lines) -> Vec<Statement> {
    let variable = |name: &str| name.len() - "lol".len();
    let operand = |word: &str| {
        word.parse().map_or_else(|_| Operand::Variable(variable(word)), Operand::Number)
    };
    let mut statements = Vec::new();
    while let Some(line) = lines.next() {
        statements.push(match line.split(' ').collect::<Vec<_>>()[..] {
            ["brb"] => break,
            ["rtfm"] => Statement::Loop(block(lines)),
            ["tldr"] => Statement::Break,
            ["stfu"] => Statement::Exit,
            ["lmao", v] => Statement::Add(variable(v), 1),
            ["roflmao", v] => Statement::Add(variable(v), -1),
            ["stfw", v] => Statement::Read(variable(v)),
            ["l33t", v] => Statement::TakeNewest(variable(v)),
            ["haxor", v] => Statement::TakeOldest(variable(v)),
            ["rofl", x] => Statement::Write(operand(x)),
            ["n00b", x] => Statement::Push(operand(x)),
            [v, "iz", x] => Statement::Set(variable(v), operand(x)),
            [v, "to", "/dev/null"] => Statement::Set(variable(v), Operand::Number(0)),
            ["4", v, "iz", a, "2", b] => {
                Statement::For(variable(v), operand(a), operand(b), block(lines))
            }
            ["wtf", a, "iz", ref relation @ .., b] => {
                let holds = match relation {
                    ["liek"] => u8::eq,
                    ["nope", "liek"] => u8::ne,
                    ["uber"] => u8::gt,
                    _ => u8::le,
                };
                Statement::If(operand(a), holds, operand(b), block(lines))
            }
            _ => panic!("the generator wrote {line:?}"),
        });
    }
    statements
}

/// What `program` does with `input`, unless that takes too long to find out.
pub fn run(program: &[Statement], input: Vec<u8>) -> Option<Run> {
    let mut machine = Machine { input, ..Machine::default() };
    let ending = match machine.block(program) {
        Ok(()) | Err(Stop::Exit) => Ending::Normal,
        Err(Stop::Repeats) => Ending::Never,
        Err(Stop::TooLong) => return None,
        Err(Stop::Break) => unreachable!("`tldr` is only written inside a loop"),
    };
    Some(Run { input: machine.input, output: machine.output, ending })
}

enum Stop {
    Break,
    Exit,
    Repeats,
    TooLong,
}

#[derive(Clone, Default, PartialEq)]
struct State {
    variables: [u8; 16],
    bytes_read: usize,
    bytes_written: usize,
    deque: VecDeque<u8>,
}

#[derive(Default)]
struct Machine {
    state: State,
    input: Vec<u8>,
    output: Vec<u8>,
    steps: u32,
}

impl Machine {
    fn block(&mut self, statements: &[Statement]) -> Result<(), Stop> {
        statements.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Stop> {
        self.steps += 1;
        let State { variables, bytes_read, bytes_written, deque } = &mut self.state;
        let value = |operand| match operand {
            Operand::Variable(v) => variables[v],
            Operand::Number(number) => number,
        };
        match *statement {
            Statement::Set(v, x) => variables[v] = value(x),
            Statement::Add(v, amount) => variables[v] = variables[v].wrapping_add_signed(amount),
            Statement::Read(v) => {
                variables[v] = self.input.get(*bytes_read).copied().unwrap_or(255);
                *bytes_read = self.input.len().min(*bytes_read + 1);
            }
            Statement::Write(x) => {
                self.output.push(value(x));
                *bytes_written += 1;
            }
            Statement::Push(x) => deque.push_back(value(x)),
            Statement::TakeNewest(v) => variables[v] = deque.pop_back().unwrap_or(0),
            Statement::TakeOldest(v) => variables[v] = deque.pop_front().unwrap_or(0),
            Statement::Exit => return Err(Stop::Exit),
            Statement::Break => return Err(Stop::Break),
            Statement::If(a, holds, b, ref body) => {
                if holds(&value(a), &value(b)) {
                    self.block(body)?;
                }
            }
            Statement::Loop(ref body) => self.repeat(body, |_| false)?,
            Statement::For(v, from, to, ref body) => {
                let (from, to) = (value(from), value(to));
                variables[v] = from;
                self.repeat(body, |state| {
                    let counter = &mut state.variables[v];
                    let (is_last, step) =
                        if from <= to { (*counter >= to, 1) } else { (*counter <= to, -1) };
                    *counter = counter.wrapping_add_signed(step);
                    is_last
                })?;
            }
        }
        Ok(())
    }

    /// Runs a loop. A state saved at each power of two finds any cycle (Brent's method).
    fn repeat(
        &mut self,
        body: &[Statement],
        ends: impl Fn(&mut State) -> bool,
    ) -> Result<(), Stop> {
        const FIRST_SAVE: u32 = 256;
        let mut saved = None;
        for pass in 1u32.. {
            match self.block(body) {
                Err(Stop::Break) => break,
                result => result?,
            }
            if ends(&mut self.state) {
                break;
            }
            self.steps += 1;
            if self.steps > STEP_LIMIT {
                return Err(Stop::TooLong);
            }
            if saved.as_ref() == Some(&self.state) {
                return Err(Stop::Repeats);
            }
            if pass >= FIRST_SAVE && pass.is_power_of_two() {
                saved = Some(self.state.clone());
            }
        }
        Ok(())
    }
}
