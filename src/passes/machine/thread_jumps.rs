//! Jump threading: copies a block that only tests its parameters into the blocks that jump to it.
//!
//! ```text
//! fast:  jump test(a < b)              fast:  branch a < b, yes, no
//! slow:  jump test(@Less a, b)   =>    slow:  branch (@Less a, b), yes, no
//! test(c):  branch c, yes, no
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function, Value};

const LONGEST_COPIED: usize = 2;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, uses) = (Flow::of(function), function.use_counts());
    let tests: Vec<Block> = flow.order[1..]
        .iter()
        .copied()
        .filter(|&block| only_tests(function, block, &uses))
        .collect();
    for &test in &tests {
        for &from in &flow.predecessors[test] {
            copy_into(function, test, from);
        }
    }
    !tests.is_empty()
}

fn only_tests(function: &Function, block: Block, uses: &SecondaryMap<Value, u32>) -> bool {
    let data = &function[block];
    let is_local = |&value: &Value| {
        function.operands_in(block).filter(|&operand| operand == value).count()
            == uses[value] as usize
    };
    matches!(data.exit, Exit::Branch(..))
        && !data.params.is_empty()
        && data.body.len() <= LONGEST_COPIED
        && data.body.iter().all(|&value| function[value].op.is_speculable())
        && data.params.iter().chain(&data.body).all(is_local)
}

fn copy_into(function: &mut Function, test: Block, from: Block) {
    let original = function[test].clone();
    let passed = function[from].exit.operands().iter().copied();
    let mut copies: FxHashMap<Value, Value> = original.params.into_iter().zip(passed).collect();
    let rename = |operands: &mut [Value], copies: &FxHashMap<Value, Value>| {
        for operand in operands {
            *operand = copies.get(operand).copied().unwrap_or(*operand);
        }
    };
    for value in original.body {
        let mut instruction = function[value].clone();
        rename(&mut instruction.args, &copies);
        let copy = function.values.push(instruction);
        function[from].body.push(copy);
        copies.insert(value, copy);
    }
    function[from].exit = original.exit;
    rename(function[from].exit.operands_mut(), &copies);
}
