//! Induction variables: how the words of a loop change from one iteration to the next.
//!
//! ```text
//! head(i, sum):                       i      Linear, by 2    (a basic variable)
//!     j = i * n + 4                   j      Linear, by some invariant
//!     k = j * i                       k      Polynomial
//!     jump head(i + 2, sum + a[j])    sum    accumulates a[j]
//! ```
//!
//! All of this is in wrapping arithmetic. A pass that needs a value to be monotonic must guard its ends.

use rustc_hash::FxHashMap;

use crate::ir::loops::Loop;
use crate::ir::{Binary, Block, Comparison, Function, Homes, Op, Type, Value};

/// How many operations may lie between a basic variable and a value that is followed.
const DEPTH: u32 = 8;

/// One of the header's parameters.
#[derive(Clone, Copy)]
pub struct Carried {
    pub param: Value,
    pub first: Value,
    /// Its value in the following iteration.
    pub next: Value,
}

impl Carried {
    /// Those of a loop with one way in and one way round.
    pub fn all(function: &Function, the_loop: &Loop) -> Option<Vec<Self>> {
        let (&[entry], &[latch]) = (&the_loop.entries[..], &the_loop.latches[..]) else {
            return None;
        };
        let passed = function[entry].exit.operands().iter().zip(function[latch].exit.operands());
        let carried = function[the_loop.header()].params.iter().zip(passed);
        Some(carried.map(|(&param, (&first, &next))| Self { param, first, next }).collect())
    }

    /// `Add` or `Subtract`, and the term, if that is all that an iteration does to this word.
    pub fn accumulation(self, function: &Function) -> Option<(Binary, Value)> {
        let Op::Binary(op) = function[self.next].op else { return None };
        match (op.unchecked(), &function[self.next].args[..]) {
            _ if function[self.param].ty != Type::Word => None,
            (op @ (Binary::Add | Binary::Subtract), &[same, term]) if same == self.param => {
                Some((op, term))
            }
            (Binary::Add, &[term, same]) if same == self.param => Some((Binary::Add, term)),
            _ => None,
        }
    }
}

/// A value as a function of the iteration's number.
#[derive(Clone, Copy, PartialEq)]
pub enum Evolution {
    Invariant,
    /// With its step, if that is a constant.
    Linear(Option<i64>),
    /// Sums, products and halves of linear values.
    Polynomial,
}

/// The loop goes on until `tested`, which moves by `step` toward the invariant `bound`, gets to its end.
#[derive(Clone, Copy)]
pub struct Counter {
    pub tested: Value,
    pub step: i64,
    pub bound: Value,
    pub ending: Ending,
    pub is_unsigned: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    At,
    AtOrPast,
    Past,
}

pub struct Induction {
    pub carried: Vec<Carried>,
    /// For the values that are followed, with how many operations they are from a basic variable.
    evolutions: FxHashMap<Value, (Evolution, u32)>,
}

impl Induction {
    pub fn of(function: &Function, the_loop: &Loop, homes: &Homes) -> Option<Self> {
        let mut this =
            Self { carried: Carried::all(function, the_loop)?, evolutions: FxHashMap::default() };
        let operands = the_loop.blocks.iter().flat_map(|&block| function.operands_in(block));
        let invariants = operands.filter(|&value| the_loop.is_invariant(value, homes));
        this.evolutions.extend(invariants.map(|value| (value, (Evolution::Invariant, 0))));
        for carried in &this.carried {
            if let Some((op, term)) = carried.accumulation(function)
                && the_loop.is_invariant(term, homes)
            {
                let sign = if op == Binary::Add { 1 } else { -1 };
                let step = function.as_constant(term).map(|term| term.wrapping_mul(sign));
                this.evolutions.insert(carried.param, (Evolution::Linear(step), 0));
            }
        }
        for value in the_loop.instructions(function) {
            let derived = this.derive(function, value);
            this.evolutions.extend(derived.map(|derived| (value, derived)));
        }
        Some(this)
    }

    fn derive(&self, function: &Function, value: Value) -> Option<(Evolution, u32)> {
        use Evolution::{Invariant, Linear, Polynomial};
        let (Op::Binary(op), &[a, b], Type::Word) =
            (function[value].op, &function[value].args[..], function[value].ty)
        else {
            return None;
        };
        let ((left, left_depth), (right, right_depth)) =
            (*self.evolutions.get(&a)?, *self.evolutions.get(&b)?);
        let (steps, constant) = (self.step(a).zip(self.step(b)), function.as_constant(b));
        let scaled =
            |factor: Option<i64>| Linear(self.step(a).zip(factor).map(|(x, y)| x.wrapping_mul(y)));
        let evolution = match op.unchecked() {
            Binary::Add => Linear(steps.map(|(x, y)| x.wrapping_add(y))),
            Binary::Subtract => Linear(steps.map(|(x, y)| x.wrapping_sub(y))),
            Binary::Multiply if left == Invariant || right == Invariant => scaled(constant),
            Binary::Multiply => Polynomial,
            Binary::ShiftLeft if constant == Some(1) => scaled(Some(2)),
            // This is linear only between ends that have not wrapped, so its step is left unsaid.
            Binary::SignedShiftRight
                if constant == Some(1)
                    && left_depth == 0
                    && self.step(a).is_some_and(|step| step % 2 == 0) =>
            {
                Linear(None)
            }
            Binary::SignedShiftRight if constant.is_some() => Polynomial,
            _ => return None,
        };
        let depth = left_depth.max(right_depth) + 1;
        let is_curved = left == Polynomial || right == Polynomial;
        (depth <= DEPTH).then_some((if is_curved { Polynomial } else { evolution }, depth))
    }

    pub fn evolution(&self, value: Value) -> Option<Evolution> {
        self.evolutions.get(&value).map(|&(evolution, _)| evolution)
    }

    pub fn is_linear(&self, value: Value) -> bool {
        self.evolution(value).is_some_and(|evolution| evolution != Evolution::Polynomial)
    }

    /// What each iteration adds to `value`, if that is a constant.
    pub fn step(&self, value: Value) -> Option<i64> {
        match self.evolution(value)? {
            Evolution::Invariant => Some(0),
            Evolution::Linear(step) => step,
            Evolution::Polynomial => None,
        }
    }

    /// The counter that the branch at the end of `test`, which may leave the loop, is on.
    pub fn counter(&self, function: &Function, the_loop: &Loop, test: Block) -> Option<Counter> {
        let (condition, [if_true, _]) = function[test].exit.fork()?;
        let (Op::Compare(comparison), &[left, right]) =
            (function[condition].op, &function[condition].args[..])
        else {
            return None;
        };
        let left_moves = self.evolution(right) == Some(Evolution::Invariant);
        let (tested, bound) = if left_moves { (left, right) } else { (right, left) };
        let step = self
            .step(tested)
            .filter(|&step| step != 0 && self.evolution(bound) == Some(Evolution::Invariant))?;
        let (goes_on_if, is_unsigned) =
            (the_loop.contains(if_true), comparison == Comparison::Below);
        let ending = match comparison {
            Comparison::Equal if !goes_on_if => Ending::At,
            Comparison::Less | Comparison::Below if (left_moves == (step > 0)) == goes_on_if => {
                if goes_on_if {
                    Ending::AtOrPast
                } else {
                    Ending::Past
                }
            }
            _ => return None,
        };
        Some(Counter { tested, step, bound, ending, is_unsigned })
    }
}
