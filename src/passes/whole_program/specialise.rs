//! Copies a function for callers that pass it different kinds of value, so that inference need not
//! merge them.
//!
//! ```text
//! sum(integers); sum(floats)    =>    sum(integers); sum'(floats)
//! ```
//!
//! A function that stores in its arguments, as a sort does, makes all of them seem to hold the same
//! mixture. Its callers are told apart by the sites that made those containers.

use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::call_graph::callees_first;
use crate::ir::{ClassId, FunctionId, Op, Program, Role, Value};
use crate::passes::analysis::infer::{Facts, Inferred, Kinds, Site};
use crate::passes::analysis::set::Set;

/// How many instructions the copies of one function may have. Further callers share the original.
const BUDGET: usize = 1800;
const LARGEST_COPIED: usize = BUDGET / 3;

/// What tells one argument from another.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Argument {
    /// Its kinds and classes, and those of its elements and of theirs.
    shape: [(Kinds, Set<ClassId>); 3],
    /// If the callee may have mixed its elements: its sites, and the caller if that is a new copy.
    origin: Option<(Set<Site>, Option<FunctionId>)>,
}

pub fn run(program: &mut Program, inferred: &Inferred) -> bool {
    let (order, count) = (callees_first(program), program.functions.len());
    let storing = storing_functions(program, &order);
    let mut calls = SecondaryMap::<FunctionId, Vec<(FunctionId, Value)>>::new();
    // A copy has the facts of its original.
    let mut originals = SecondaryMap::<FunctionId, Option<FunctionId>>::new();
    order.iter().for_each(|&id| list_calls(program, id, &mut calls));
    for &callee in order.iter().rev() {
        let size = program.functions[callee].size();
        if matches!(program.functions[callee].role, Role::Piece { .. }) || size > LARGEST_COPIED {
            continue;
        }
        let mut groups = BTreeMap::<Vec<Argument>, Vec<_>>::new();
        for (caller, call) in std::mem::take(&mut calls[callee]) {
            let known = &inferred.functions[originals[caller].unwrap_or(caller)];
            let argument = |&arg: &Value| {
                let (shape, copy) =
                    (shape(known.of(arg), inferred), originals[caller].and(Some(caller)));
                let is_mixed = shape[1..].iter().any(|(kinds, classes)| {
                    kinds.count() > 1 || !matches!(classes, Set::Empty | Set::One(_))
                });
                let origin = (is_mixed && storing.contains(callee))
                    .then(|| (known.of(arg).sites.clone(), copy));
                Argument { shape, origin }
            };
            let arguments = program.functions[caller][call].args.iter().map(argument).collect();
            groups.entry(arguments).or_default().push((caller, call));
        }
        for group in groups.into_values().skip(1).take(BUDGET / size) {
            let copy = program.functions.push(program.functions[callee].clone());
            program.functions[copy].redirect_calls(|it| if it == callee { copy } else { it });
            for (caller, call) in group {
                program.functions[caller][call].op = Op::Call(copy);
            }
            originals[copy] = Some(callee);
            list_calls(program, copy, &mut calls);
        }
    }
    program.functions.len() > count
}

/// Lists under each callee the calls that `caller` makes, other than of itself.
fn list_calls(
    program: &Program,
    caller: FunctionId,
    calls: &mut SecondaryMap<FunctionId, Vec<(FunctionId, Value)>>,
) {
    let function = &program.functions[caller];
    for value in function.instructions() {
        if let Op::Call(callee) = function[value].op
            && callee != caller
        {
            calls[callee].push((caller, value));
        }
    }
}

/// The functions that write to containers, or call one that does. `order` has callees first.
fn storing_functions(program: &Program, order: &[FunctionId]) -> EntitySet<FunctionId> {
    let mut storing = EntitySet::new();
    for &id in order {
        let function = &program.functions[id];
        let stores = |value: Value| match function[value].op {
            Op::Runtime(routine) => routine.target().is_some(),
            Op::Call(callee) => storing.contains(callee),
            _ => false,
        };
        if function.instructions().any(stores) {
            storing.insert(id);
        }
    }
    storing
}

fn shape(argument: &Facts, inferred: &Inferred) -> [(Kinds, Set<ClassId>); 3] {
    let elements = inferred.items(argument);
    // Whether something may also be NIL costs one test, which is not worth a copy.
    [argument, &elements, &inferred.items(&elements)]
        .map(|facts| (facts.kinds - Kinds::NIL, facts.classes.clone()))
}
