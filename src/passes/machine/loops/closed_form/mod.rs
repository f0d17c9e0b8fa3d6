//! Replaces loops that only count with arithmetic.
//!
//! ```text
//! loop { if n == 0 { break }; a = a + b; n = n - 1 }    =>    a = a + n * b; n = 0
//! ```
//!
//! A loop qualifies if it has no effects, and no branches but its exits. [`induction`] finds its
//! induction variables, [`trip_count`] how many whole iterations it makes, and [`exit_values`] what
//! its parameters hold after them. The loop then starts from those values, so its body runs once
//! and leaves by the right exit. If it takes no exit even then, it never would have, and the
//! program loops for ever as it should.

mod exit_values;
mod induction;
mod trip_count;

use rustc_hash::FxHashMap;

use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Exit, Function, Homes, Type, Value};
use crate::passes::scalar::fold::Folder;

/// Larger bodies are left alone, which also bounds the recursion.
const MOST_INSTRUCTIONS: usize = 2000;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (loops, homes) = (loops::of(function), function.homes());
    loops.iter().filter(|each| close(function, each, &homes).is_some()).count() > 0
}

/// A branch that can leave the loop.
struct LoopExit {
    from: Block,
    condition: Value,
    /// The condition's value when it leaves.
    leaves_if: bool,
    to: Block,
}

/// A loop-carried value: one of the header's parameters.
#[derive(Clone, Copy)]
struct Carried {
    initial: Value,
    /// Its value in the following iteration.
    next: Value,
}

/// Analyses one loop. Its answers are values, whose code is to go just before the loop.
struct Solver<'a> {
    code: Folder<'a>,
    shape: &'a Loop,
    homes: &'a Homes,
    /// The type in which the loop counts.
    ty: Type,
    carried: FxHashMap<Value, Carried>,
    recurrence: induction::Memo,
}

impl Solver<'_> {
    fn is_invariant(&self, value: Value) -> bool {
        self.shape.is_invariant(value, self.homes)
    }
}

fn close(function: &mut Function, shape: &Loop, homes: &Homes) -> Option<()> {
    let (&[before], &[latch]) = (&shape.entries[..], &shape.latches[..]) else { return None };
    let exits = exits_of(function, shape)?;
    let params = function[shape.header()].params.clone();
    let ty = params
        .iter()
        .map(|&param| function[param].ty)
        .find(|ty| matches!(ty, Type::Byte | Type::Word))?;
    let passed = function[before].exit.operands().iter().zip(function[latch].exit.operands());
    let carried = params
        .iter()
        .zip(passed)
        .map(|(&param, (&initial, &next))| (param, Carried { initial, next }))
        .collect();

    let at = function[exits.first()?.condition].at;
    let mut solver = Solver {
        code: Folder::new(function, at),
        shape,
        homes,
        ty,
        carried,
        recurrence: Default::default(),
    };
    let counts: Option<Vec<_>> =
        exits.iter().map(|exit| solver.trip_count(exit.condition, exit.leaves_if)).collect();
    let count = counts?.into_iter().reduce(|first, second| solver.earlier(first, second))?;
    let finals = solver.values_after(&params, count.iterations)?;

    let body = solver.code.body;
    function[before].body.extend(body);
    function[before].exit = Exit::Jump(shape.header(), finals.into());
    let forever = function.add_block();
    function[forever].exit = Exit::jump(forever);
    function[latch].exit = Exit::jump(forever);
    function[latch].cold = true;
    if let Some(last) = exits.last().filter(|_| count.is_certain) {
        function[last.from].exit = Exit::jump(last.to);
    }
    Some(())
}

/// The loop's exits in order, if it has no other branches and no effects.
fn exits_of(function: &Function, shape: &Loop) -> Option<Vec<LoopExit>> {
    let body = || shape.instructions(function);
    if !body().all(|value| function[value].op.is_speculable()) || body().count() > MOST_INSTRUCTIONS
    {
        return None;
    }
    let mut exits = Vec::new();
    for &from in &shape.blocks {
        let Exit::Branch(condition, [if_true, if_false]) = function[from].exit else { continue };
        match (shape.contains(if_true), shape.contains(if_false)) {
            (false, _) => exits.push(LoopExit { from, condition, leaves_if: true, to: if_true }),
            (_, false) => exits.push(LoopExit { from, condition, leaves_if: false, to: if_false }),
            _ => return None,
        }
    }
    Some(exits)
}
