//! Checks that a function keeps the IR's rules. Debug builds run this after every pass.

use cranelift_entity::EntitySet;

use super::flow::{Dominators, Flow};
use super::print::Listing;
use super::{Block, Exit, Function, Op, Program, Tables, Type, Value};

/// Panics, showing the function, if `pass` left it broken.
pub fn function_after(pass: &str, function: &Function, tables: &Tables) {
    if cfg!(debug_assertions)
        && let Err(fault) = check(function, tables)
    {
        panic!("after {pass}, {fault} in {}", Listing { function, tables });
    }
}

/// The same for every function, and for the calls between them.
pub fn program_after(pass: &str, program: &Program) {
    if !cfg!(debug_assertions) {
        return;
    }
    for function in program.functions.values() {
        function_after(pass, function, &program.tables);
        for value in function.instructions() {
            let Op::Call(callee) = function[value].op else { continue };
            let callee = &program.functions[callee];
            let fits = types(function, &function[value].args) == types(callee, callee.params());
            assert!(
                fits && function[value].ty == callee.first_result(),
                "after {pass}, {} miscalls {}",
                function.name,
                callee.name
            );
        }
    }
}

fn types(function: &Function, values: &[Value]) -> Vec<Type> {
    values.iter().map(|&value| function[value].ty).collect()
}

fn check(function: &Function, tables: &Tables) -> Result<(), String> {
    let flow = Flow::of(function);
    if !flow.predecessors[function.entry()].is_empty() {
        return Err("something jumps to the entry".into());
    }
    let (dominators, homes) = (Dominators::of(&flow), function.homes());
    let mut defined = EntitySet::new();
    for &block in &flow.order {
        let check_operands = |operands: &[Value], defined: &EntitySet<Value>| {
            let is_available = |operand: Value| match homes[operand] {
                Some(home) => defined.contains(operand) && dominators.dominates(home, block),
                None => function[operand].op.is_floating(),
            };
            match operands.iter().find(|&&operand| !is_available(operand)) {
                Some(operand) => Err(format!(
                    "{operand} is used in {block}, which its definition does not dominate"
                )),
                None => Ok(()),
            }
        };
        for &value in function[block].params.iter().chain(&function[block].body) {
            check_operands(&function[value].args, &defined)?;
            if !defined.insert(value) {
                return Err(format!("{value} is defined twice"));
            }
            if !is_well_typed(function, tables, value) {
                return Err(format!("{value} has the wrong types"));
            }
        }
        check_operands(function[block].exit.operands(), &defined)?;
        if !exit_is_well_typed(function, block) {
            return Err(format!("the exit of {block} has the wrong types"));
        }
    }
    check_proofs(function, &flow)
}

/// Each access that relies on a test must still take a refined word, on every path.
fn check_proofs(function: &Function, flow: &Flow) -> Result<(), String> {
    let (homes, mut seen) = (function.homes(), EntitySet::new());
    for value in flow.order.iter().flat_map(|&block| &function[block].body).copied() {
        let (Op::Load(access) | Op::Store(access)) = function[value].op else { continue };
        let mut pending = Vec::from_iter(access.is_refined.then(|| function[value].args[0]));
        while let Some(base) = pending.pop().map(|address| function.base_of(address)) {
            match (function[base].op, homes[base]) {
                _ if !seen.insert(base) => {}
                (Op::Refine(_) | Op::Constant(_), _) => {}
                (Op::Select, _) => pending.extend(&function[base].args[1..]),
                (Op::Parameter, Some(home)) if home != function.entry() => {
                    let index = function[home].params.iter().position(|&param| param == base);
                    let passed = |&from: &Block| Some(function[from].exit.operands()[index?]);
                    pending.extend(flow.predecessors[home].iter().filter_map(passed));
                }
                _ => return Err(format!("{value} has lost its proof, and takes the bare {base}")),
            }
        }
    }
    Ok(())
}

fn is_well_typed(function: &Function, tables: &Tables, value: Value) -> bool {
    let instruction = &function[value];
    let args = types(function, &instruction.args);
    // Once dynamic values are expanded, they are plain words.
    let fits =
        |given: Type, wanted: Type| given == wanted || (given, wanted) == (Type::Word, Type::Dyn);
    let operands_fit = match (instruction.op, &args[..]) {
        (Op::Mark(super::Mark::Assigned(_)), args) => args.len() == 1,
        (Op::Parameter | Op::Mark(_) | Op::Clobber(_) | Op::Anchor, []) | (Op::Unary(_), [_]) => {
            true
        }
        (Op::Refine(_), [Type::Word]) => true,
        (Op::Binary(_) | Op::Compare(_), [left, right]) => left == right && *left != Type::Dyn,
        (Op::Select, [Type::Bool, if_true, if_false]) => if_true == if_false,
        (Op::Load(access), place) | (Op::Store(access), [place @ .., _]) => {
            place == vec![Type::Word; if access.is_indexed() { 3 } else { 1 }]
        }
        (Op::Result(_), [_]) => matches!(function[instruction.args[0]].op, Op::Call(_)),
        (Op::Get(variable), []) => instruction.ty == function.variables[variable],
        (Op::Set(variable), [ty]) => *ty == function.variables[variable],
        (Op::LoadGlobal(global), []) => instruction.ty == tables.globals[global],
        (Op::StoreGlobal(global), [ty]) => *ty == tables.globals[global],
        (Op::Runtime(routine), _) => {
            let wanted = routine.parameters();
            args.len() == wanted.len()
                && args.iter().zip(wanted).all(|(&given, &wanted)| fits(given, wanted))
        }
        (Op::Call(_) | Op::Dynamic(_), _) => true,
        _ => false,
    };
    operands_fit
        && instruction
            .op
            .result_type(args.last().copied())
            .is_none_or(|ty| fits(instruction.ty, ty))
}

fn exit_is_well_typed(function: &Function, block: Block) -> bool {
    match &function[block].exit {
        Exit::Jump(target, args) => {
            types(function, args) == types(function, &function[*target].params)
        }
        Exit::Branch(condition, targets) => {
            function[*condition].ty == Type::Bool
                && targets.iter().all(|&target| function[target].params.is_empty())
        }
        Exit::Return(results) => types(function, results) == function.results,
        Exit::Unreachable => true,
    }
}
