//! Runs the scenes' RiLOLCODE by walking its tree. It shares no code with the compiler.

mod library;
mod lists;
mod syntax;
mod value;

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::case::{Ending, Run};
pub use syntax::parse;
use syntax::{Block, Expression, Passes, Statement};
use value::{Value, shared};

const STEP_LIMIT: u32 = 40_000;
const MOST_OUTPUT: usize = 40_000;
/// In bits for a number, and in elements for anything else.
const LONGEST_VALUE: usize = 3_000;
/// Unoptimised, the interpreter would not fit many more in a thread's stack.
const MOST_OPEN_BLOCKS: usize = 50;

/// What `program` does with these integers as its input, and how many passes its loops make, unless
/// that takes too long to find out.
pub fn run(program: &Block, input: &[BigInt]) -> Option<(Run, u32)> {
    let mut machine = Machine { input, ..Machine::default() };
    for (_, statement) in program {
        if let Statement::Function(name, ..) | Statement::Class(name, _) = statement {
            machine.routines.insert(name, statement);
        }
    }
    let ending = match program.iter().try_for_each(|statement| machine.execute(statement)) {
        Ok(()) => Ending::Normal,
        Err(Exit::Error) => Ending::Error { line: machine.line },
        Err(_) => return None,
    };
    let input = input.iter().flat_map(|integer| format!("{integer}\n").into_bytes()).collect();
    Some((Run { input, output: machine.output.into_bytes(), ending }, machine.passes))
}

/// Why a statement did not reach its end.
enum Exit {
    Break,
    Continue,
    Return(Value),
    Error,
    TooLong,
}

type Outcome<T = ()> = Result<T, Exit>;

enum Place<'a> {
    Variable(&'a str),
    Element(Value, Value),
    Attribute(Value, &'a str),
}

#[derive(Default)]
struct Machine<'a> {
    routines: HashMap<&'a str, &'a Statement<'a>>,
    globals: HashMap<&'a str, Value>,
    /// The running function's variables, with the innermost last.
    locals: Vec<(&'a str, Value)>,
    open_blocks: usize,
    line: usize,
    steps: u32,
    passes: u32,
    input: &'a [BigInt],
    output: String,
}

impl<'a> Machine<'a> {
    fn block(&mut self, block: &'a Block, variables: Vec<(&'a str, Value)>) -> Outcome {
        let (outer, line) = (self.locals.len(), self.line);
        self.locals.extend(variables);
        self.open_blocks += 1;
        let outcome = block.iter().try_for_each(|statement| self.execute(statement));
        self.open_blocks -= 1;
        self.locals.truncate(outer);
        if !matches!(outcome, Err(Exit::Error)) {
            self.line = line;
        }
        outcome
    }

    fn execute(&mut self, (line, statement): &'a (usize, Statement)) -> Outcome {
        (self.line, self.steps) = (*line, self.steps + 1);
        if self.steps > STEP_LIMIT
            || self.output.len() > MOST_OUTPUT
            || self.open_blocks > MOST_OPEN_BLOCKS
        {
            return Err(Exit::TooLong);
        }
        match statement {
            Statement::Define(name, value) => {
                let value = self.evaluate(value)?;
                match self.open_blocks {
                    0 => drop(self.globals.insert(name, value)),
                    _ => self.locals.push((name, value)),
                }
            }
            Statement::Set(target, value) => {
                let (value, place) = (self.evaluate(value)?, self.place(target)?);
                self.store(&place, value)?;
            }
            Statement::Update(target, operator, change) => {
                let place = self.place(target)?;
                let (old, change) = (self.load(&place)?, self.evaluate(change)?);
                self.store(&place, operate(operator, &old, &change)?)?;
            }
            Statement::Evaluate(call) => drop(self.evaluate(call)?),
            Statement::Print(value) => {
                let value = self.evaluate(value)?;
                self.output += &format!("{value}\n");
            }
            Statement::Get(name) => {
                let word = Value::integer(self.input.split_off_first().unwrap().clone());
                self.store(&Place::Variable(name), word)?;
            }
            Statement::If(condition, then, otherwise) => {
                let taken = if self.evaluate(condition)?.is_true() { then } else { otherwise };
                self.block(taken, Vec::new())?;
            }
            Statement::Loop(passes, body) => match self.repeat(passes, body) {
                Err(Exit::Break) => {}
                outcome => outcome?,
            },
            Statement::Break => return Err(Exit::Break),
            Statement::Continue => return Err(Exit::Continue),
            Statement::Return(value) => return Err(Exit::Return(self.evaluate(value)?)),
            Statement::Function(..) | Statement::Class(..) => {}
        }
        Ok(())
    }

    fn repeat(&mut self, passes: &'a Passes, body: &'a Block) -> Outcome {
        match passes {
            Passes::Until(condition) => {
                while !self.evaluate(condition)?.is_true() {
                    self.pass(body, Vec::new())?;
                }
            }
            Passes::Count(count) => {
                let mut left = self.integer(count)?;
                while left.is_positive() {
                    self.pass(body, Vec::new())?;
                    left -= 1;
                }
            }
            Passes::Range(name, bounds) => {
                let (mut now, last) = (self.integer(&bounds[0])?, self.integer(&bounds[1])?);
                let step = bounds.get(2).map_or(Ok(1.into()), |step| self.integer(step))?;
                if step.is_zero() {
                    return Err(Exit::Error);
                }
                while !((&last - &now) * &step).is_negative() {
                    self.pass(body, vec![(name, Value::integer(now.clone()))])?;
                    now += &step;
                }
            }
            // The scenes do not change a dictionary while they go through it.
            Passes::Each(name, source) => {
                let (source, mut index) = (self.evaluate(source)?, 0);
                while let Some(item) = source.items().ok_or(Exit::Error)?.get(index) {
                    self.pass(body, vec![(name, item.clone())])?;
                    index += 1;
                }
            }
        }
        Ok(())
    }

    fn pass(&mut self, body: &'a Block, variables: Vec<(&'a str, Value)>) -> Outcome {
        self.passes += 1;
        match self.block(body, variables) {
            Err(Exit::Continue) => Ok(()),
            outcome => outcome,
        }
    }

    fn place(&mut self, target: &'a Expression) -> Outcome<Place<'a>> {
        Ok(match target {
            Expression::Name(name) => Place::Variable(name),
            Expression::Element(list, index) => {
                Place::Element(self.evaluate(list)?, self.evaluate(index)?)
            }
            Expression::Member(owner, name) => Place::Attribute(self.evaluate(owner)?, name),
            _ => unreachable!("line {} has no target", self.line),
        })
    }

    fn variable(&mut self, name: &str) -> Option<&mut Value> {
        let local = self.locals.iter_mut().rev().find(|(local, _)| *local == name);
        local.map(|(_, value)| value).or_else(|| self.globals.get_mut(name))
    }

    fn load(&mut self, place: &Place) -> Outcome<Value> {
        let value = match place {
            Place::Variable(name) => Some(match self.routines.get(name) {
                Some(Statement::Class(..)) => Value::Class((*name).into()),
                _ => {
                    self.variable(name).cloned().unwrap_or_else(|| Value::Function((*name).into()))
                }
            }),
            Place::Element(list, index) => list.element(index),
            Place::Attribute(owner, name) => library::member(owner, name),
        };
        value.ok_or(Exit::Error)
    }

    fn store(&mut self, place: &Place, value: Value) -> Outcome {
        let stored = match place {
            Place::Variable(name) => self.variable(name).map(|variable| *variable = value),
            Place::Element(list, index) => list.set_element(index, value),
            Place::Attribute(Value::Object(_, attributes), name) => {
                let mut attributes = attributes.borrow_mut();
                attributes.iter_mut().find(|(key, _)| key == name).map(|slot| slot.1 = value)
            }
            Place::Attribute(..) => None,
        };
        stored.ok_or(Exit::Error)
    }

    fn integer(&mut self, expression: &'a Expression) -> Outcome<BigInt> {
        self.evaluate(expression)?.as_integer().ok_or(Exit::Error)
    }

    fn evaluate(&mut self, expression: &'a Expression) -> Outcome<Value> {
        Ok(match expression {
            Expression::Literal(value) => value.clone(),
            Expression::Name(_) | Expression::Element(..) | Expression::Member(..) => {
                let place = self.place(expression)?;
                self.load(&place)?
            }
            Expression::List(items) => Value::List(shared(self.evaluate_all(items)?)),
            Expression::Tuple(items) => Value::Tuple(self.evaluate_all(items)?.into()),
            Expression::Dictionary(entries) => {
                let dictionary = Value::Dictionary(shared(Vec::new()));
                for (key, value) in entries {
                    let (key, value) = (self.evaluate(key)?, self.evaluate(value)?);
                    dictionary.set_element(&key, value).ok_or(Exit::Error)?;
                }
                dictionary
            }
            Expression::Not(operand) => (!self.evaluate(operand)?.is_true()).into(),
            Expression::Negate(operand) => {
                let negated = self.evaluate(operand)?.as_number().and_then(|x| x.negated());
                Value::Number(negated.ok_or(Exit::Error)?)
            }
            Expression::Binary("BOTH", a, b) => {
                (self.evaluate(a)?.is_true() && self.evaluate(b)?.is_true()).into()
            }
            Expression::Binary("EITHER", a, b) => {
                (self.evaluate(a)?.is_true() || self.evaluate(b)?.is_true()).into()
            }
            Expression::Binary(operator, a, b) => {
                operate(operator, &self.evaluate(a)?, &self.evaluate(b)?)?
            }
            Expression::Link(parts) => {
                let parts = parts.iter().map(|part| Ok(self.evaluate(part)?.to_string()));
                within_limits(parts.collect::<Outcome<String>>()?.as_str().into())?
            }
            Expression::Cast(value, name) => self.evaluate(value)?.cast(name).ok_or(Exit::Error)?,
            Expression::CopyOfObject(original) => match self.evaluate(original)? {
                Value::Object(class, fields) => {
                    Value::Object(class, shared(fields.borrow().clone()))
                }
                _ => return Err(Exit::Error),
            },
            Expression::Call(callee, arguments) => within_limits(self.call(callee, arguments)?)?,
            Expression::Spread(_) => unreachable!("line {} spreads outside a call", self.line),
        })
    }

    fn evaluate_all(&mut self, expressions: &'a [Expression]) -> Outcome<Vec<Value>> {
        let mut values = Vec::new();
        for expression in expressions {
            match expression {
                Expression::Spread(list) => {
                    values.extend(self.evaluate(list)?.items().ok_or(Exit::Error)?);
                }
                _ => values.push(self.evaluate(expression)?),
            }
        }
        Ok(values)
    }

    fn call(&mut self, callee: &'a Expression, arguments: &'a [Expression]) -> Outcome<Value> {
        if let Expression::Member(owner, name) = callee {
            let owner = self.evaluate(owner)?;
            let is_built_in = name.starts_with(char::is_uppercase);
            // A missing method is found out before the arguments are evaluated.
            if is_built_in == matches!(owner, Value::Object(..)) {
                return Err(Exit::Error);
            }
            let arguments = self.evaluate_all(arguments)?;
            return self.call_method(owner, name, arguments);
        }
        let (callee, arguments) = (self.evaluate(callee)?, self.evaluate_all(arguments)?);
        self.call_value(callee, arguments)
    }

    fn call_value(&mut self, callee: Value, arguments: Vec<Value>) -> Outcome<Value> {
        let (Value::Function(name) | Value::Class(name)) = callee else { return Err(Exit::Error) };
        match self.routines.get(&*name).copied() {
            Some(Statement::Class(_, members)) => {
                let mut attributes = Vec::new();
                for (_, member) in members {
                    if let Statement::Define(name, first) = member {
                        attributes.push((name.to_string(), self.evaluate(first)?));
                    }
                }
                let object = Value::Object(name, shared(attributes));
                let is_init =
                    |(_, member): &(_, _)| matches!(member, Statement::Function("__init__", ..));
                if arguments.is_empty() && !members.iter().any(is_init) {
                    return Ok(object);
                }
                self.call_method(object.clone(), "__init__", arguments).and(Ok(object))
            }
            Some(Statement::Function(_, parameters, body)) => {
                self.enter(parameters, body, arguments)
            }
            _ if &*name == "SHIFT_LEFT"
                && arguments[1].as_integer().is_some_and(|it| it.bits() > 10) =>
            {
                Err(Exit::TooLong)
            }
            _ => self.call_library(&name, &arguments),
        }
    }

    fn call_method(&mut self, owner: Value, name: &str, arguments: Vec<Value>) -> Outcome<Value> {
        let Value::Object(class, _) = &owner else {
            return library::method(&owner, name, &arguments).ok_or(Exit::Error);
        };
        let Statement::Class(_, members) = self.routines[&**class] else { unreachable!() };
        for (_, member) in members {
            if let Statement::Function(method, parameters, body) = member
                && *method == name
            {
                return self.enter(parameters, body, [vec![owner], arguments].concat());
            }
        }
        Err(Exit::Error)
    }

    fn enter(&mut self, names: &[&'a str], body: &'a Block, values: Vec<Value>) -> Outcome<Value> {
        if names.len() != values.len() {
            return Err(Exit::Error);
        }
        let callers = std::mem::take(&mut self.locals);
        let outcome = self.block(body, names.iter().copied().zip(values).collect());
        self.locals = callers;
        match outcome {
            Err(Exit::Return(value)) => Ok(value),
            outcome => outcome.and(Ok(Value::Nil)),
        }
    }
}

fn operate(operator: &str, a: &Value, b: &Value) -> Outcome<Value> {
    let is_long_repeat = |repeated: &Value, count: &Value| {
        repeated.as_number().is_none() && count.as_integer().is_some_and(|count| count.bits() > 10)
    };
    if operator == "MULTIPLY BY" && (is_long_repeat(a, b) || is_long_repeat(b, a)) {
        return Err(Exit::TooLong);
    }
    within_limits(a.apply(operator, b).ok_or(Exit::Error)?)
}

fn within_limits(value: Value) -> Outcome<Value> {
    let length = match &value {
        Value::Number(number) => number.length() as usize,
        _ => value.length().unwrap_or(0),
    };
    if length > LONGEST_VALUE { Err(Exit::TooLong) } else { Ok(value) }
}
