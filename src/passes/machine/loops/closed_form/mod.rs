//! Replaces loops that only count with arithmetic.
//!
//! ```text
//! loop { if n == 0 { break }; a = a + b; n = n - 1 }    =>    a = a + n * b; n = 0
//! ```
//!
//! A loop qualifies if it has no effects, and no branches but its exits. [`recurrences`] finds its
//! induction variables, [`trip_count`] how many whole iterations it makes, and [`exit_values`] what
//! its parameters hold after them. The loop then starts from those values, so its body runs once
//! and leaves by the right exit. If it takes no exit even then, it never would have, and the
//! program loops for ever as it should.

mod exit_values;
mod recurrences;
mod trip_count;

use rustc_hash::FxHashMap;

use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Exit, Function, Homes, Type, Value};
use crate::passes::analysis::induction::Carried;
use crate::passes::scalar::fold::Folder;
use crate::passes::scalar::simplify_cfg;

/// Larger bodies are left alone, which also bounds the recursion.
const MOST_INSTRUCTIONS: usize = 2000;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (loops, homes) = (loops::of(function), function.homes());
    let closed = loops.iter().filter_map(|the_loop| close(function, the_loop, &homes)).count();
    if closed > 0 {
        simplify_cfg::run(function);
    }
    closed > 0
}

/// A branch that can leave the loop.
struct LoopExit {
    from: Block,
    condition: Value,
    /// The condition's value when it leaves.
    leaves_if: bool,
    to: Block,
}

/// Analyses one loop. Its answers are values, whose code is to go just before the loop.
struct Solver<'a> {
    code: Folder<'a>,
    the_loop: &'a Loop,
    homes: &'a Homes,
    /// The type in which the loop counts.
    ty: Type,
    carried: FxHashMap<Value, Carried>,
    recurrence: recurrences::Memo,
}

impl Solver<'_> {
    fn is_invariant(&self, value: Value) -> bool {
        self.the_loop.is_invariant(value, self.homes)
    }
}

fn close(function: &mut Function, the_loop: &Loop, homes: &Homes) -> Option<()> {
    let (exits, carried) = (exits_of(function, the_loop)?, Carried::all(function, the_loop)?);
    let (preheader, latch) = (the_loop.entries[0], the_loop.latches[0]);
    let params = function[the_loop.header()].params.clone();
    let ty = params
        .iter()
        .map(|&param| function[param].ty)
        .find(|ty| matches!(ty, Type::Byte | Type::Word))?;
    let carried = carried.into_iter().map(|carried| (carried.param, carried)).collect();

    let at = function[exits.first()?.condition].at;
    let mut solver = Solver {
        code: Folder::new(function, at),
        the_loop,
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
    function[preheader].body.extend(body);
    function[preheader].exit = Exit::Jump(the_loop.header(), finals.into());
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
fn exits_of(function: &Function, the_loop: &Loop) -> Option<Vec<LoopExit>> {
    let body = || the_loop.instructions(function);
    if !body().all(|value| function[value].op.is_speculable()) || body().count() > MOST_INSTRUCTIONS
    {
        return None;
    }
    let mut exits = Vec::new();
    for &from in &the_loop.blocks {
        let Some((condition, [if_true, if_false])) = function[from].exit.fork() else { continue };
        match (the_loop.contains(if_true), the_loop.contains(if_false)) {
            (false, _) => exits.push(LoopExit { from, condition, leaves_if: true, to: if_true }),
            (_, false) => exits.push(LoopExit { from, condition, leaves_if: false, to: if_false }),
            _ => return None,
        }
    }
    Some(exits)
}
