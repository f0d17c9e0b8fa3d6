//! Puts control flow in the shape that the other passes expect.
//!
//! Afterwards every block is reachable and numbered in reverse postorder, a branch's target has no
//! other predecessor, a jump's target has several unless it ends a slow path, and no parameter always
//! gets the same value.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::flow::{Flow, reverse_postorder};
use crate::ir::{Block, Exit, Function, Op, Value};

pub fn run(function: &mut Function) {
    remove_needless_branches(function);
    let flow = Flow::of(function);
    remove_trivial_params(function, &flow);
    let (merged, blocks) = (merge_chains(function, &flow), function.blocks.len());
    split_edges(function, &flow);
    let is_changed = merged || function.blocks.len() > blocks;
    let order = if is_changed { reverse_postorder(function) } else { flow.order };
    renumber(function, order);
}

/// Drops each parameter that `keep` refuses, with the arguments that are passed to it.
pub fn retain_params(function: &mut Function, flow: &Flow, keep: impl Fn(Value) -> bool) {
    for &block in &flow.order[1..] {
        if function[block].params.iter().all(|&param| keep(param)) {
            continue;
        }
        let params = std::mem::take(&mut function[block].params);
        for &from in &flow.predecessors[block] {
            if let Exit::Jump(_, args) = &mut function[from].exit {
                let kept = args.iter().zip(&params).filter(|&(_, &param)| keep(param));
                *args = kept.map(|(&arg, _)| arg).collect();
            }
        }
        function[block].params = params.into_iter().filter(|&param| keep(param)).collect();
    }
}

fn remove_needless_branches(function: &mut Function) {
    for block in function.blocks.keys().rev() {
        let Some((condition, [if_true, if_false])) = function[block].exit.fork() else { continue };
        let (yes, no) = (&function[if_true], &function[if_false]);
        let same_either_way =
            if_true == if_false || yes.body.is_empty() && no.body.is_empty() && yes.exit == no.exit;
        match function.as_constant(condition) {
            Some(0) => function[block].exit = Exit::jump(if_false),
            Some(_) => function[block].exit = Exit::jump(if_true),
            None if same_either_way => function[block].exit = Exit::jump(if_true),
            None => {}
        }
    }
}

fn remove_trivial_params(function: &mut Function, flow: &Flow) {
    let mut replacements = FxHashMap::default();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in &flow.order[1..] {
            for (index, &param) in function[block].params.iter().enumerate() {
                if replacements.contains_key(&param) {
                    continue;
                }
                let passed = flow.predecessors[block]
                    .iter()
                    .map(|&from| function[from].exit.operands()[index]);
                let mut others =
                    passed.map(|arg| resolve(&replacements, arg)).filter(|&arg| arg != param);
                if let Some(only) = others.next().filter(|&first| others.all(|arg| arg == first)) {
                    replacements.insert(param, only);
                    changed = true;
                }
            }
        }
    }
    retain_params(function, flow, |param| !replacements.contains_key(&param));
    function.replace_uses(&replacements);
}

fn resolve(replacements: &FxHashMap<Value, Value>, mut value: Value) -> Value {
    while let Some(&replacement) = replacements.get(&value) {
        value = replacement;
    }
    value
}

/// Says whether it merged any blocks.
fn merge_chains(function: &mut Function, flow: &Flow) -> bool {
    let mut merged = false;
    for &block in &flow.order {
        while let Exit::Jump(next, _) = function[block].exit
            && flow.only_predecessor(next).is_some()
            && !ends_slow_path(function, block, next)
        {
            let absorbed = std::mem::take(&mut function[next]);
            // A branch's edge is as cold as what it leads to, but code that always runs is not.
            if function[block].body.is_empty() && block != function.entry() {
                function[block].cold |= absorbed.cold;
                function[block].fallback |= absorbed.fallback;
            }
            function[block].body.extend(absorbed.body);
            function[block].exit = absorbed.exit;
            merged = true;
        }
        if let Exit::Jump(next, _) = function[block].exit
            && function[block].body.is_empty()
            && block != function.entry()
            && function[next].cold
        {
            function[block].cold = true;
            function[block].fallback |= function[next].fallback;
        }
    }
    merged
}

/// A call on a slow path saves every register, and the collector would take a stale one for a root.
/// So the ordinary calls that follow a side exit stay out of its block.
fn ends_slow_path(function: &Function, block: Block, next: Block) -> bool {
    let is_call = |&value: &Value| matches!(function[value].op, Op::Runtime(_));
    let next = &function[next];
    function[block].cold && next.fallback && !next.cold && next.body.iter().any(is_call)
}

pub fn split_edges(function: &mut Function, flow: &Flow) {
    for &block in &flow.order {
        let Some((_, targets)) = function[block].exit.fork() else { continue };
        let targets = targets.map(|target| {
            if flow.only_predecessor(target).is_some() {
                return target;
            }
            let edge = function.add_block();
            function[edge].exit = Exit::jump(target);
            function[edge].cold = function[target].cold;
            function[edge].fallback = function[target].fallback;
            function[edge].unlikely = function[target].unlikely;
            edge
        });
        function[block].exit.successors_mut().copy_from_slice(&targets);
    }
}

fn renumber(function: &mut Function, order: Vec<Block>) {
    if order.iter().copied().eq(function.blocks.keys()) {
        return;
    }
    let mut numbers = SecondaryMap::<Block, Option<Block>>::new();
    let mut blocks = PrimaryMap::with_capacity(order.len());
    for block in order {
        numbers[block] = Some(blocks.push(std::mem::take(&mut function[block])));
    }
    for target in blocks.values_mut().flat_map(|block| block.exit.successors_mut()) {
        *target = numbers[*target].expect("a reachable block's successor is reachable");
    }
    function.blocks = blocks;
}
