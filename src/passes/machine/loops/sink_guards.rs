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

use super::Context;
use super::preheader::{Guard, anchor_of};
use super::rotate::bottom_test;
use crate::ir::flow::{Dominators, Flow};
use crate::ir::loops::{self, Loop};
use crate::ir::{Binary, Block, Exit, Function, Op, Position, Type, Value};
use crate::passes::machine::finite::{finite_in, implied, test_finite};
use crate::passes::scalar::{dead_code, simplify_cfg, ssa};

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut homes, mut changed) = (Flow::of(function), function.homes(), false);
    let dominators = &Dominators::of(&flow);
    for each in loops::find(&flow, dominators).iter().filter(|each| each.is_innermost) {
        changed |=
            sink(function, &flow, &Context { each, homes: &mut homes, dominators }).is_some();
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
    let each = context.each;
    let door = anchor_of(function, flow, each)?;
    let last = bottom_test(function, flow, each)?;
    let guard_of = |block| Some((block, Guard::of(function, block)?));
    let guards = Vec::from_iter(each.blocks.iter().copied().filter_map(guard_of));
    let is_side_exit = |from| guards.iter().any(|&(block, _)| block == from);
    let is_pure = each.instructions(function).all(|value| !function[value].op.has_effect())
        && each.blocks.iter().all(|&block| !function[block].fallback)
        && each.exits(function).all(|(from, _)| from == last || is_side_exit(from));
    let tested = |guard: Guard| finite_in(function, guard.condition).filter(|_| guard.wanted);
    let mut sums = sums(function, each);
    sums.retain(|&sum| guards.iter().any(|&(_, guard)| tested(guard) == Some(sum)));
    if !is_pure || sums.is_empty() || !walks_a_list(function, context) {
        return None;
    }

    let covered = Vec::from_iter(sums.iter().flat_map(|&sum| implied(function, sum)));
    let (_, mut after) = each.exits(function).find(|&(from, _)| from == last)?;
    let restart = restart_at(function, flow, context, door);
    for (block, guard) in guards {
        let guard = Guard { side_exit: restart, ..guard };
        function[block].exit = guard.exit();
        if guard.wanted
            && finite_in(function, guard.condition).is_some_and(|it| covered.contains(&it))
        {
            guard.remove(function, block);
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

/// A side exit to that of the anchor which ends `door`. The fallback comes back to the door after each
/// iteration, so this also shuts it until the loop next begins. Otherwise the time would be quadratic.
fn restart_at(function: &mut Function, flow: &Flow, context: &Context, door: Block) -> Block {
    let anchor = Guard::of(function, door).expect("an anchor is a guard");
    let (is_shut, restart) = (function.variables.push(Type::Bool), function.add_block());
    let entries = flow.predecessors[door]
        .iter()
        .copied()
        .filter(|&from| !(function[from].fallback && context.dominators.dominates(door, from)));
    for block in Vec::from_iter(entries.chain([restart])) {
        let state = function.constant(Type::Bool, (block == restart).into());
        let set = function.add_value(Op::Set(is_shut), &[state], Type::Unit, Position::NOWHERE);
        function[block].body.push(set);
    }
    let condition = function.add_value(Op::Get(is_shut), &[], Type::Bool, Position::NOWHERE);
    function[door].body.push(condition);
    function[door].exit = Guard { condition, wanted: false, ..anchor }.exit();
    (function[restart].cold, function[restart].fallback) = (true, true);
    function[restart].exit = Exit::jump(anchor.side_exit);
    restart
}

/// Whether each iteration loads the next element of some list. Other loops could go on for ages after an
/// overflow, where the program should have stopped with an error.
fn walks_a_list(function: &Function, context: &Context) -> bool {
    let is_counter = |value: Value| {
        carried(function, context.each).any(|(param, next)| {
            let (base, step) = function.split_constant(next);
            param == value && base == param && step != 0
        })
    };
    let moves = |index: Value| {
        let (index, _) = function.split_constant(index);
        match (function[index].op, &function[index].args[..]) {
            (Op::Binary(op), &[a, b])
                if matches!(op.unchecked(), Binary::Add | Binary::Subtract) =>
            {
                is_counter(a) && context.is_invariant(b) || context.is_invariant(a) && is_counter(b)
            }
            _ => is_counter(index),
        }
    };
    let certain = context.each.blocks.iter().filter(|&&block| context.runs_every_time(block));
    certain.flat_map(|&block| &function[block].body).map(|&value| &function[value]).any(|load| {
        matches!(load.op, Op::Load(access) if access.is_indexed()) && moves(load.args[1])
    })
}

/// The floats that go round the loop, and are finite only if they were the time before.
fn sums(function: &Function, each: &Loop) -> Vec<Value> {
    let is_sum = |&(param, next): &(Value, Value)| {
        function[param].ty == Type::Float && implied(function, next).contains(&param)
    };
    carried(function, each).filter(is_sum).map(|(_, next)| next).collect()
}

/// Each of the header's parameters, with what it is in the next iteration.
fn carried(function: &Function, each: &Loop) -> impl Iterator<Item = (Value, Value)> {
    let nexts = function[each.latches[0]].exit.operands();
    function[each.header()].params.iter().copied().zip(nexts.iter().copied())
}
