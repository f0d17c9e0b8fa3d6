//! Copies a function for callers that pass it different kinds of value, so that inference need not
//! merge them.
//!
//! ```text
//! sum(integers); sum(floats)    =>    sum(integers); sum'(floats)
//! ```

use std::collections::BTreeMap;

use crate::ir::{FunctionId, Op, Program, Role, Value};
use crate::passes::analysis::infer::{Facts, Inferred, Kinds};

const LARGEST_COPIED: usize = 600;
/// Callers of any further kinds share the original.
const MOST_COPIES: usize = 3;

/// The kinds of an argument, of its elements and of theirs, and the classes among them.
type Shape = [(Kinds, u128); 3];

pub fn run(program: &mut Program, inferred: &Inferred) {
    let mut callers = BTreeMap::<FunctionId, BTreeMap<Vec<Shape>, Vec<(FunctionId, Value)>>>::new();
    for (id, function) in &program.functions {
        for value in function.instructions() {
            if let Op::Call(callee) = function[value].op
                && callee != id
            {
                let shapes = function[value]
                    .args
                    .iter()
                    .map(|&arg| shape(inferred.functions[id].of(arg), inferred))
                    .collect();
                callers.entry(callee).or_default().entry(shapes).or_default().push((id, value));
            }
        }
    }

    for (callee, groups) in callers {
        let original = &program.functions[callee];
        if matches!(original.role, Role::Piece { .. }) || original.size() > LARGEST_COPIED {
            continue;
        }
        for calls in groups.into_values().skip(1).take(MOST_COPIES) {
            let copy = program.functions.push(program.functions[callee].clone());
            program.functions[copy].redirect_calls(
                |called| {
                    if called == callee { copy } else { called }
                },
            );
            for (caller, call) in calls {
                program.functions[caller][call].op = Op::Call(copy);
            }
        }
    }
}

fn shape(argument: Facts, inferred: &Inferred) -> Shape {
    let elements = inferred.items(argument);
    // Whether something may also be NIL costs one test, which is not worth a copy.
    [argument, elements, inferred.items(elements)]
        .map(|facts| (facts.kinds - Kinds::NIL, facts.classes))
}
