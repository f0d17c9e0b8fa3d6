//! Dead code elimination: removes the instructions and parameters that nothing needs. Loops stay,
//! since they might not end.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::simplify_cfg;
use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function, Value};

pub fn run(function: &mut Function) {
    run_with(function, &Flow::of(function));
}

/// The same for a caller that has the function's `flow` at hand.
pub fn run_with(function: &mut Function, flow: &Flow) {
    let mut params = SecondaryMap::<Value, Option<(Block, usize)>>::new();
    let mut pending: Vec<Value> = Vec::new();
    for &block in &flow.order {
        let data = &function[block];
        for (index, &param) in data.params.iter().enumerate() {
            params[param] = Some((block, index));
        }
        pending.extend(data.body.iter().filter(|&&value| function[value].op.has_effect()));
        if !matches!(data.exit, Exit::Jump(..)) {
            pending.extend(data.exit.operands());
        }
    }

    let mut live = EntitySet::with_capacity(function.values.len());
    while let Some(value) = pending.pop() {
        if !live.insert(value) {
            continue;
        }
        pending.extend(&function[value].args);
        if let Some((block, index)) = params[value] {
            pending.extend(
                flow.predecessors[block].iter().map(|&from| function[from].exit.operands()[index]),
            );
        }
    }

    for &block in &flow.order {
        function[block].body.retain(|&value| live.contains(value));
    }
    simplify_cfg::retain_params(function, flow, |param| live.contains(param));
    simplify_cfg::run(function);
}
