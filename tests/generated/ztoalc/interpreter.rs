//! Runs the generator's ZTOALC L, taking every Collatz step.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::case::{Ending, Run};

const STEP_LIMIT: u32 = 300_000;
const MOST_ELEMENTS: usize = 200_000;

pub enum Instruction<'a> {
    Blank,
    Print(Expression<'a>),
    JumpIf(Expression<'a>),
    Assign(Expression<'a>, Expression<'a>),
    Update(Expression<'a>, fn(BigInt, BigInt) -> BigInt, Expression<'a>),
}

pub enum Expression<'a> {
    Integer(BigInt),
    Input,
    Variable(&'a str),
    NewArray(Box<Self>),
    Element(Box<Self>, Box<Self>),
}

pub struct Program<'a> {
    start: BigInt,
    /// By line number.
    lines: Vec<Instruction<'a>>,
}

pub fn parse(source: &str) -> Program<'_> {
    let mut lines = source.lines();
    let start = lines.next().unwrap().parse().unwrap();
    Program { start, lines: ["", ""].into_iter().chain(lines).map(instruction).collect() }
}

fn instruction(line: &str) -> Instruction<'_> {
    if line.is_empty() {
        return Instruction::Blank;
    }
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["print", x] => Instruction::Print(expression(x)),
        ["jump", "if", x] => Instruction::JumpIf(expression(x)),
        [x, "=", y] => Instruction::Assign(expression(x), expression(y)),
        [x, "+=", y] => Instruction::Update(expression(x), |x, y| x + y, expression(y)),
        [x, "-=", y] => Instruction::Update(expression(x), |x, y| x - y, expression(y)),
        _ => panic!("the generator wrote {line:?}"),
    }
}

/// Parses from the right, by finding the `[` that the last `]` closes.
fn expression(text: &str) -> Expression<'_> {
    let Some(unclosed) = text.strip_suffix(']') else {
        return match text {
            "input" => Expression::Input,
            _ => text.parse().map_or(Expression::Variable(text), Expression::Integer),
        };
    };
    let mut depth = 1;
    let opening = unclosed.bytes().rposition(|byte| {
        depth += i32::from(byte == b']') - i32::from(byte == b'[');
        depth == 0
    });
    let (array, inner) = unclosed.split_at(opening.unwrap());
    let inner = expression(&inner[1..]).into();
    match array {
        "" => Expression::NewArray(inner),
        _ => Expression::Element(expression(array).into(), inner),
    }
}

/// What `program` does with `input`, unless that takes too long to find out, and the integers that
/// its variables are left with.
pub fn run(program: &Program, input: Vec<u8>) -> (Option<Run>, HashMap<String, BigInt>) {
    let mut machine = Machine { input: &input, ..Machine::default() };
    let ending = machine.run(program);
    let Machine { names, cells, output, .. } = machine;
    let integers = names.into_iter().filter_map(|(name, cell)| match &cells[cell] {
        Value::Integer(integer) => Some((name.into(), integer.clone())),
        _ => None,
    });
    let integers = integers.collect();
    (ending.map(|ending| Run { input, output, ending }), integers)
}

#[derive(Clone)]
enum Value {
    Unset,
    Integer(BigInt),
    /// The cells that hold its elements.
    Array(std::ops::Range<usize>),
}

enum Stop {
    Error,
    /// Whether an array this large can be made depends on the machine.
    Unknown,
}

#[derive(Default)]
struct Machine<'a> {
    /// Every variable and element. Nothing is ever freed.
    cells: Vec<Value>,
    names: HashMap<&'a str, usize>,
    input: &'a [u8],
    output: Vec<u8>,
}

impl<'a> Machine<'a> {
    fn run(&mut self, program: &Program<'a>) -> Option<Ending> {
        let mut start = program.start.clone();
        while start.bits() > 24 {
            start = if start.is_even() { start / 2 } else { start * 3 + 1 };
        }
        let mut line = start.to_usize()?;
        // Coming back to a line with nothing but literal jumps in between is an endless loop.
        let mut idle_since = None;
        for step in 0..STEP_LIMIT {
            if line == 1 {
                return Some(Ending::Normal);
            }
            let instruction = program.lines.get(line).unwrap_or(&Instruction::Blank);
            match instruction {
                Instruction::Blank | Instruction::JumpIf(Expression::Integer(_)) => {
                    if idle_since == Some(line) {
                        return Some(Ending::Never);
                    }
                    if step.is_power_of_two() {
                        idle_since = Some(line);
                    }
                }
                _ => idle_since = None,
            }
            line = match self.jumps(instruction) {
                Ok(true) => line + 1,
                Ok(false) if line.is_even() => line / 2,
                Ok(false) => 3 * line + 1,
                Err(Stop::Error) => return Some(Ending::Error { line }),
                Err(Stop::Unknown) => return None,
            };
        }
        None
    }

    /// Runs an instruction, and says whether it jumps.
    fn jumps(&mut self, instruction: &Instruction<'a>) -> Result<bool, Stop> {
        match instruction {
            Instruction::Blank => {}
            Instruction::JumpIf(condition) => return Ok(!self.integer(condition)?.is_zero()),
            Instruction::Print(value) => {
                let byte = self.integer(value)?.to_u8().ok_or(Stop::Error)?;
                self.output.push(byte);
            }
            Instruction::Assign(place, value) => {
                let value = self.value(value)?;
                let cell = self.cell(place)?;
                self.cells[cell] = value;
            }
            Instruction::Update(place, operation, value) => {
                let cell = self.cell(place)?;
                let Value::Integer(old) = self.cells[cell].clone() else { return Err(Stop::Error) };
                self.cells[cell] = Value::Integer(operation(old, self.integer(value)?));
            }
        }
        Ok(false)
    }

    fn value(&mut self, expression: &Expression<'a>) -> Result<Value, Stop> {
        match expression {
            Expression::Integer(integer) => Ok(Value::Integer(integer.clone())),
            Expression::Input => {
                let byte = self.input.split_off_first().map_or(-1, |&byte| i32::from(byte));
                Ok(Value::Integer(byte.into()))
            }
            Expression::NewArray(size) => {
                let size = self.integer(size)?;
                if size.is_negative() || size.bits() > 60 {
                    return Err(Stop::Error);
                }
                let first = self.cells.len();
                let end = (size + first).to_usize().filter(|&end| end < MOST_ELEMENTS);
                self.cells.resize(end.ok_or(Stop::Unknown)?, Value::Integer(BigInt::ZERO));
                Ok(Value::Array(first..self.cells.len()))
            }
            place => {
                let cell = self.cell(place)?;
                match &self.cells[cell] {
                    Value::Unset => Err(Stop::Error),
                    value => Ok(value.clone()),
                }
            }
        }
    }

    fn integer(&mut self, expression: &Expression<'a>) -> Result<BigInt, Stop> {
        match self.value(expression)? {
            Value::Integer(integer) => Ok(integer),
            _ => Err(Stop::Error),
        }
    }

    fn cell(&mut self, place: &Expression<'a>) -> Result<usize, Stop> {
        match place {
            Expression::Variable(name) => Ok(*self.names.entry(name).or_insert_with(|| {
                self.cells.push(Value::Unset);
                self.cells.len() - 1
            })),
            Expression::Element(array, index) => {
                let Value::Array(mut cells) = self.value(array)? else { return Err(Stop::Error) };
                let index = self.integer(index)?.to_usize();
                index.and_then(|index| cells.nth(index)).ok_or(Stop::Error)
            }
            _ => unreachable!("the generator assigns only to variables and elements"),
        }
    }
}
