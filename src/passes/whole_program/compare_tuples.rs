//! Compares tuples of one known length item by item. Each comparison then gets the fast path for its
//! types, and a tuple that is only compared needs no cell.
//!
//! ```text
//! @Less a, b    =>    if a[0] != b[0] { a[0] < b[0] } else if a[1] != b[1] { a[1] < b[1] } else { false }
//! ```

use rustc_hash::FxHashMap;

use crate::abi::tag;
use crate::ir::flow::Flow;
use crate::ir::{Builder, Dynamic, Emit, Function, Op, Program, Routine, Type, Value, loops};
use crate::passes::analysis::containers::Containers;
use crate::passes::analysis::infer::{FunctionFacts, Inferred, Kinds};

const LONGEST: i64 = 6;

/// Says whether anything changed.
pub fn run(program: &mut Program, inferred: &Inferred) -> bool {
    let found = Vec::from_iter(program.functions.iter().filter_map(|(id, function)| {
        Some((id, comparisons(function, &inferred.functions[id]))).filter(|(_, it)| !it.is_empty())
    }));
    if found.is_empty() {
        return false;
    }
    let (containers, mut changed) = (Containers::of(program, inferred), false);
    for (id, comparisons) in found {
        let (function, known) = (&mut program.functions[id], &inferred.functions[id]);
        let with_length = |comparison: Value| {
            let [a, b] =
                [0, 1].map(|it| containers.length(known.of(function[comparison].args[it])));
            Some((comparison, a.join(b).single().filter(|it| (1..=LONGEST).contains(it))?))
        };
        let lengths = FxHashMap::from_iter(comparisons.into_iter().filter_map(with_length));
        if !lengths.is_empty() {
            rewrite(function, &lengths);
            changed = true;
        }
    }
    changed
}

/// The comparisons of two tuples that may run often.
fn comparisons(function: &Function, known: &FunctionFacts) -> Vec<Value> {
    let compares_tuples = |&value: &Value| {
        matches!(
            function[value].op,
            Op::Runtime(Routine::Equal | Routine::Less | Routine::LessOrEqual)
        ) && function[value].args.iter().all(|&arg| known.of(arg).is(Kinds::TUPLE))
    };
    if !function.instructions().any(|value| compares_tuples(&value)) {
        return Vec::new();
    }
    let repeating = loops::repeating_blocks(function, &Flow::of(function));
    let blocks = function.blocks.iter().filter(|&(block, _)| repeating.contains(block));
    blocks.flat_map(|(_, block)| block.body.iter().copied()).filter(compares_tuples).collect()
}

fn rewrite(function: &mut Function, lengths: &FxHashMap<Value, i64>) {
    let (blocks, mut replacements) = (function.blocks.keys(), FxHashMap::default());
    let mut code = Builder::new(function.take());
    for block in blocks {
        let data = &mut code.function()[block];
        let (body, exit) = (std::mem::take(&mut data.body), std::mem::take(&mut data.exit));
        code.enter(block);
        for value in body {
            match lengths.get(&value) {
                Some(&length) => _ = replacements.insert(value, by_items(&mut code, value, length)),
                None => code.append(value),
            }
        }
        code.exit(exit);
    }
    *function = code.finish();
    // A pi node needs the comparison itself for its condition.
    for value in Vec::from_iter(function.instructions()) {
        if let Op::Dynamic(Dynamic::Pi { .. }) = function[value].op
            && lengths.contains_key(&function[value].args[1])
        {
            replacements.insert(value, function[value].args[0]);
        }
    }
    function.replace_uses(&replacements);
}

fn by_items(code: &mut Builder, comparison: Value, length: i64) -> Value {
    let (instruction, done) = (code.function()[comparison].clone(), code.block());
    let is_equality = instruction.op == Op::Runtime(Routine::Equal);
    code.at = instruction.at;
    for index in 0..length {
        let (index, differ) = (code.tagged(tag::small(index)), code.block());
        let items = [0, 1].map(|it| code.runtime(Routine::Element, &[instruction.args[it], index]));
        let (are_equal, next) = (code.runtime(Routine::Equal, &items), code.block());
        code.branch(are_equal, next, differ);
        code.enter(differ);
        let answer =
            if is_equality { code.boolean(false) } else { code.runtime(Routine::Less, &items) };
        code.jump(done, &[answer]);
        code.enter(next);
    }
    let if_all_equal = code.boolean(instruction.op != Op::Runtime(Routine::Less));
    code.jump(done, &[if_all_equal]);
    code.enter(done);
    code.param(done, Type::Bool)
}
