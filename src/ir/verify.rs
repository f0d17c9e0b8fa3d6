//! Checks that a function keeps the [IR's rules](super). Debug builds run this after every pass.

use cranelift_entity::EntitySet;

use super::flow::{Dominators, Flow};
use super::print::Listing;
use super::{
    Block, Claim, Dynamic, Exit, Function, Op, Program, Stage, Tables, Type, Unary, Value,
};

/// Panics, showing the function, if `pass` left it broken.
pub fn function_after(pass: &str, function: &Function, tables: &Tables, stage: Stage) {
    if cfg!(debug_assertions)
        && let Err(fault) = check(function, tables, stage)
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
        function_after(pass, function, &program.tables, program.stage);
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

fn check(function: &Function, tables: &Tables, stage: Stage) -> Result<(), String> {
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
            if !belongs(function, value, stage) {
                return Err(format!("{value} does not belong in the {stage:?} stage"));
            }
            if function[value].op.is_speculable() && function.ranges.contains_key(&value) {
                return Err(format!("{value} has a range, but may move to where that is false"));
            }
        }
        check_operands(function[block].exit.operands(), &defined)?;
        if !exit_is_well_typed(function, block) {
            return Err(format!("the exit of {block} has the wrong types"));
        }
        if let Some(side_exit) =
            function[block].exit.guard().map(|guard| &function[guard.side_exit])
            && !(stage == Stage::Machine && side_exit.cold && side_exit.fallback)
        {
            return Err(format!("the guard in {block} has no fallback to leave for"));
        }
    }
    check_proofs(function, &flow)
}

fn belongs(function: &Function, value: Value, stage: Stage) -> bool {
    let instruction = &function[value];
    let is_dynamic = |&value: &Value| function[value].ty == Type::Dyn;
    let has_dynamic_values = is_dynamic(&value) || instruction.args.iter().any(is_dynamic);
    let fits = match instruction.op {
        Op::Get(_) | Op::Set(_) => stage == Stage::Lowered,
        Op::Dynamic(Dynamic::Pi { .. }) => stage == Stage::Dynamic,
        Op::Dynamic(_) => stage <= Stage::Dynamic,
        Op::Anchor | Op::Refine(_) => stage == Stage::Machine,
        Op::Load(access) | Op::Store(access) if access.is_refined => stage == Stage::Machine,
        Op::Load(_) | Op::Store(_) | Op::Clobber(_) => stage >= Stage::Machine,
        _ => true,
    };
    fits && (stage <= Stage::Dynamic || !has_dynamic_values)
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
        (Op::Dynamic(Dynamic::Pi { .. }), args) => matches!(args, [Type::Dyn, _]),
        (Op::Unary(Unary::Overflowed), args) => args == [Type::Word],
        (Op::Mark(super::Mark::Assigned(_)), args) => args.len() == 1,
        (Op::Parameter | Op::Mark(_) | Op::Clobber(_) | Op::Anchor, []) | (Op::Unary(_), [_]) => {
            true
        }
        (Op::Refine(claim), args) => {
            args == vec![Type::Word; 1 + usize::from(claim == Claim::Inherited)]
        }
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
        Exit::Branch(condition, targets) | Exit::Guard(condition, targets, _) => {
            function[*condition].ty == Type::Bool
                && targets.iter().all(|&target| function[target].params.is_empty())
        }
        Exit::Return(results) => types(function, results) == function.results,
        Exit::Unreachable => true,
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::parse;

    #[test]
    fn each_broken_rule_is_found() {
        for (stage, body, fault) in [
            ("Machine", "n: Word = Load[Fixed +5 refined] x", "has lost its proof"),
            ("Final", "cell: Word = Refine(Cell) x", "does not belong in the Final stage"),
            ("Machine", "@Print #1", "does not belong in the Machine stage"),
            ("Dynamic", "n: Word = Load[Fixed +5] x", "does not belong in the Dynamic stage"),
            ("Dynamic", "var0: Word\nSet(var0) x", "does not belong in the Dynamic stage"),
            ("Machine", "n: Word<0, 9> = Add x, 1", "may move to where that is false"),
            ("Machine", "guard true, yes, else no\nyes():\nreturn\nno():", "has no fallback"),
            ("Machine", "a: Word = Add b, 1\nb: Word = Add x, 1", "does not dominate"),
            ("Machine", "a: Word = Add x, 1b", "has the wrong types"),
            ("Machine", "jump start(x)\nother():", "jumps to the entry"),
        ] {
            let text =
                format!("stage {stage}\nfn0 \"f\" -> Unit {{\nstart(x: Word):\n{body}\nreturn\n}}");
            let program = parse::program(&text).unwrap();
            let function = &program.functions[super::Program::ENTRY];
            let found = super::check(function, &program.tables, program.stage).unwrap_err();
            assert!(found.contains(fault), "{body}: {found}");
        }
    }
}
