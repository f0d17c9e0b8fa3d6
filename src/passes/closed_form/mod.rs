//! Replaces loops that only count with arithmetic.
//!
//! ```text
//! loop { if n == 0 { break }; a = a + b; n = n - 1 }    =>    a = a + n * b; n = 0
//! ```
//!
//! A loop qualifies if it has no effects and no branches but its exits. [`first_hit`] finds how
//! many whole passes it makes, and [`jump_ahead`] what its parameters hold by then. The loop starts
//! from there, so its body runs once and leaves by the right exit. If that last pass takes no exit,
//! no pass ever would, and the program hangs as it should.

mod first_hit;
mod jump_ahead;
mod series;

use rustc_hash::FxHashMap;

use super::fold::Folder;
use crate::ir::loops::Loop;
use crate::ir::{Block, Exit, Function, Homes, Type, Value};

/// Larger bodies are left alone, which also bounds the recursion.
const MOST_INSTRUCTIONS: usize = 2000;

/// Says whether anything changed.
pub fn run(function: &mut Function, loops: &[Loop]) -> bool {
    let homes = function.homes();
    loops.iter().filter(|each| close(function, each, &homes).is_some()).count() > 0
}

/// A branch that can leave the loop.
struct Way {
    from: Block,
    condition: Value,
    /// The condition's value when it leaves.
    leaves_if: bool,
    to: Block,
}

/// A loop's parameter.
#[derive(Clone, Copy)]
struct Carried {
    initial: Value,
    /// Its value in the following pass.
    next: Value,
}

/// Reasons about one loop, writing what it needs as code to go before the loop.
struct Solver<'a> {
    code: Folder<'a>,
    shape: &'a Loop,
    homes: &'a Homes,
    /// The type in which the loop counts.
    ty: Type,
    carried: FxHashMap<Value, Carried>,
    series: series::Memo,
}

impl Solver<'_> {
    fn is_invariant(&self, value: Value) -> bool {
        self.homes[value].is_none_or(|home| !self.shape.contains(home))
    }
}

fn close(function: &mut Function, shape: &Loop, homes: &Homes) -> Option<()> {
    let (&[before], &[latch]) = (&shape.entries[..], &shape.latches[..]) else { return None };
    let ways = ways_out(function, shape)?;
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

    let at = function[ways.first()?.condition].at;
    let mut solver = Solver {
        code: Folder::new(function, at),
        shape,
        homes,
        ty,
        carried,
        series: Default::default(),
    };
    let hits: Option<Vec<_>> =
        ways.iter().map(|way| solver.first_hit(way.condition, way.leaves_if)).collect();
    let hit = hits?.into_iter().reduce(|first, second| solver.earlier(first, second))?;
    let finals = solver.values_after(&params, hit.passes)?;

    let body = solver.code.body;
    function[before].body.extend(body);
    function[before].exit = Exit::Jump(shape.header(), finals.into());
    let forever = function.add_block();
    function[forever].exit = Exit::jump(forever);
    function[latch].exit = Exit::jump(forever);
    function[latch].cold = true;
    if let Some(last) = ways.last().filter(|_| hit.is_certain) {
        function[last.from].exit = Exit::jump(last.to);
    }
    Some(())
}

/// The loop's exits in order, if it is a straight line without effects.
fn ways_out(function: &Function, shape: &Loop) -> Option<Vec<Way>> {
    let body = || shape.blocks.iter().flat_map(|&block| &function[block].body);
    if !body().all(|&value| function[value].op.is_speculable())
        || body().count() > MOST_INSTRUCTIONS
    {
        return None;
    }
    let mut ways = Vec::new();
    for &from in &shape.blocks {
        let Exit::Branch(condition, [if_true, if_false]) = function[from].exit else { continue };
        match (shape.contains(if_true), shape.contains(if_false)) {
            (false, _) => ways.push(Way { from, condition, leaves_if: true, to: if_true }),
            (_, false) => ways.push(Way { from, condition, leaves_if: false, to: if_false }),
            _ => return None,
        }
    }
    Some(ways)
}
