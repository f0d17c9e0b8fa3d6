//! Tests a sum of floats for overflow once, after its loop. A sum that is not finite stays so, and if
//! it is finite, then all its terms were.
//!
//! ```text
//! do { s = s + a[i] * b[i]; guard s is finite; i = i + 1 } while i < n
//!     =>    do { s = s + a[i] * b[i]; i = i + 1 } while i < n; guard s is finite
//! ```
//!
//! Nothing that the loop has computed can then be trusted until it ends. So it must have no effects, and
//! each of its guards leaves by its anchor, where the fallback does the whole loop again.

use super::widen::{finite_past, test_finite};
use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Block, Exit, Function, Guard, Op, Position, Type, Value, loops};
use crate::passes::analysis::finite::implied;
use crate::passes::analysis::induction::{Carried, Induction};
use crate::passes::machine::loops::Context;
use crate::passes::machine::loops::preheader::anchor_of;
use crate::passes::machine::loops::rotate::bottom_test;
use crate::passes::scalar::{dead_code, simplify_cfg, ssa};

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut homes, mut changed) = (Flow::of(function), function.homes(), false);
    let dominators = &Dominators::of(&flow);
    for the_loop in loops::find(&flow, dominators).iter().filter(|the_loop| the_loop.is_innermost) {
        changed |=
            sink(function, &flow, &Context { the_loop, homes: &mut homes, dominators }).is_some();
    }
    if changed {
        simplify_cfg::run(function);
        ssa::run(function);
        // Or value numbering would use the old tests for the new ones, and keep them in their loops.
        dead_code::run(function);
    }
    changed
}

fn sink(function: &mut Function, flow: &Flow, context: &Context) -> Option<()> {
    let the_loop = context.the_loop;
    let anchored = anchor_of(function, flow, the_loop)?;
    let last = bottom_test(function, flow, the_loop)?;
    let guard_of = |block: Block| Some((block, function[block].exit.guard()?));
    let guards = Vec::from_iter(the_loop.blocks.iter().copied().filter_map(guard_of));
    let is_side_exit = |from| guards.iter().any(|&(block, _)| block == from);
    let is_pure = the_loop.instructions(function).all(|value| !function[value].op.has_effect())
        && the_loop.blocks.iter().all(|&block| !function[block].fallback)
        && the_loop.exits(function).all(|(from, _)| from == last || is_side_exit(from));
    let induction = Induction::of(function, the_loop, context.homes).filter(|_| is_pure)?;
    // A sum goes round the loop, and is finite only if it was the time before.
    let is_tested_sum = |&&Carried { param, next, .. }: &&Carried| {
        function[param].ty == Type::Float
            && implied(function, next).contains(&param)
            && guards.iter().any(|&(_, guard)| finite_past(function, guard) == Some(next))
    };
    let sums = Vec::from_iter(induction.carried.iter().filter(is_tested_sum).map(|sum| sum.next));
    if sums.is_empty() || !walks_a_list(function, context, &induction) {
        return None;
    }

    let covered = Vec::from_iter(sums.iter().flat_map(|&sum| implied(function, sum)));
    let (_, mut after) = the_loop.exits(function).find(|&(from, _)| from == last)?;
    let restart = restart_at(function, flow, context, anchored);
    for (block, guard) in guards {
        let guard = Guard { side_exit: restart, ..guard };
        function[block].exit = guard.exit();
        if finite_past(function, guard).is_some_and(|it| covered.contains(&it)) {
            function.decide(block, guard.wanted);
        }
    }
    for sum in sums {
        let next = function.add_block();
        function[next] = std::mem::take(&mut function[after]);
        let condition = test_finite(function, after, &[sum]);
        function[after].exit = Guard { condition, wanted: true, next, side_exit: restart }.exit();
        after = next;
    }
    Some(())
}

/// A new side exit, to that of the anchor which ends the block `anchored`. The fallback comes back there
/// after each iteration, so the anchor must now fail until the loop next begins. Otherwise each iteration
/// would start the fast loop again, and the time would be quadratic.
fn restart_at(function: &mut Function, flow: &Flow, context: &Context, anchored: Block) -> Block {
    let anchor = function[anchored].exit.guard().expect("an anchor is a guard");
    let has_failed = function.variables.push(Type::Bool);
    let restart = function.add_side_exit(Exit::jump(anchor.side_exit));
    let entries = flow.predecessors[anchored]
        .iter()
        .copied()
        .filter(|&from| !(function[from].fallback && context.dominators.dominates(anchored, from)));
    for block in Vec::from_iter(entries.chain([restart])) {
        let state = function.constant(Type::Bool, (block == restart).into());
        let set = function.add_value(Op::Set(has_failed), &[state], Type::Unit, Position::NOWHERE);
        function[block].body.push(set);
    }
    let condition = function.add_value(Op::Get(has_failed), &[], Type::Bool, Position::NOWHERE);
    function[anchored].body.push(condition);
    function[anchored].exit = Guard { condition, wanted: false, ..anchor }.exit();
    restart
}

/// Whether each iteration loads the next element of some list. Other loops could go on for ages after an
/// overflow, where the program should have stopped with an error.
fn walks_a_list(function: &Function, context: &Context, induction: &Induction) -> bool {
    let moves = |index: Value| induction.step(index).is_some_and(|step| step != 0);
    let certain = context.the_loop.blocks.iter().filter(|&&block| context.runs_every_time(block));
    certain.flat_map(|&block| &function[block].body).map(|&value| &function[value]).any(|load| {
        matches!(load.op, Op::Load(access) if access.is_indexed()) && moves(load.args[1])
    })
}
