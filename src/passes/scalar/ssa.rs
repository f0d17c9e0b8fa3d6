//! Turns variables into values, with a block parameter wherever two assignments meet.
//!
//! ```text
//! a:  set x, 1; jump c          a:  jump c(1)
//! b:  set x, 2; jump c    =>    b:  jump c(2)
//! c:  print (get x)             c(v):  print v
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::{dead_code, simplify_cfg};
use crate::ir::flow::{Dominators, Flow, Visit};
use crate::ir::{Block, Exit, Function, Op, Value, Variable};
use crate::passes::analysis::scoped::ScopedMap;

pub fn run(function: &mut Function) {
    simplify_cfg::run(function);
    if function.variables.is_empty() {
        return;
    }
    let flow = Flow::of(function);
    let dominators = Dominators::of(&flow);
    let merged = add_params(function, &flow, &dominators);
    rename(function, &dominators, &merged);
    function.variables.clear();
    dead_code::run(function);
    function.compact();
}

/// For each block, its new parameters and the variables that they stand for.
type Merged = SecondaryMap<Block, Vec<(Variable, Value)>>;

fn add_params(function: &mut Function, flow: &Flow, dominators: &Dominators) -> Merged {
    let frontiers = dominators.frontiers(flow);
    let mut setters = SecondaryMap::<Variable, Vec<Block>>::new();
    let mut crosses_blocks = EntitySet::new();
    for &block in &flow.order {
        for &value in &function[block].body {
            match function[value].op {
                Op::Set(variable) if setters[variable].last() != Some(&block) => {
                    setters[variable].push(block)
                }
                Op::Get(variable) if setters[variable].last() != Some(&block) => {
                    _ = crosses_blocks.insert(variable)
                }
                _ => {}
            }
        }
    }

    let mut merged = Merged::new();
    for variable in crosses_blocks.iter() {
        let mut pending = std::mem::take(&mut setters[variable]);
        while let Some(block) = pending.pop() {
            for &merge in &frontiers[block] {
                if merged[merge].last().is_none_or(|&(last, _)| last != variable) {
                    let param = function.add_param(merge, function.variables[variable]);
                    merged[merge].push((variable, param));
                    pending.push(merge);
                }
            }
        }
    }
    merged
}

fn rename(function: &mut Function, dominators: &Dominators, merged: &Merged) {
    let mut current = ScopedMap::default();
    let mut replacements = FxHashMap::default();
    let read = |function: &mut Function, current: &ScopedMap<Variable, Value>, variable| {
        current.get(&variable).unwrap_or_else(|| function.constant(function.variables[variable], 0))
    };
    for &visit in &dominators.walk {
        let Visit::Enter(block) = visit else {
            current.leave();
            continue;
        };
        current.enter();
        for &(variable, param) in &merged[block] {
            current.insert(variable, param);
        }
        for value in std::mem::take(&mut function[block].body) {
            match function[value].op {
                Op::Get(variable) => {
                    _ = replacements.insert(value, read(function, &current, variable))
                }
                Op::Set(variable) => {
                    let stored = function[value].args[0];
                    current.insert(variable, replacements.get(&stored).copied().unwrap_or(stored));
                }
                _ => function[block].body.push(value),
            }
        }
        if let Exit::Jump(target, mut args) = function[block].exit.clone() {
            args.extend(
                merged[target].iter().map(|&(variable, _)| read(function, &current, variable)),
            );
            function[block].exit = Exit::Jump(target, args);
        }
    }
    function.replace_uses(&replacements);
}
