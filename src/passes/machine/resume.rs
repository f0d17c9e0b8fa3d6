//! Makes the program's main function return from its long loops now and then, to be called again where
//! it left off.
//!
//! ```text
//! main { A; loop { B } }    =>    main { while place = body(place) {} }
//!                                 body(place) { if not place { A }; loop { if it is time: return 1; B } }
//! ```
//!
//! WebAssembly engines start a function in slow code, and use their optimised code only for later calls.
//! A loop returns after 1, 3, 7 and so on iterations, so this costs little more than the counting.

use std::collections::BTreeMap;

use cranelift_entity::EntitySet;

use crate::ir::flow::{Dominators, Flow, postorder};
use crate::ir::{
    Binary, Block, Builder, Comparison, Emit, Exit, Function, Global, Instruction, Op, Operands,
    Position, Program, Role, Tables, Type, Unary, Value, Variable, loops,
};
use crate::passes::scalar::ssa;

/// Each loop takes code to save and restore its values, so there are bounds on both.
const MOST_LOOPS: usize = 16;
const MOST_SAVED: usize = 48;

struct Pause {
    header: Block,
    /// What was computed before the loop, and may be needed in it or after it.
    saved: Vec<Value>,
}

pub fn run(program: &mut Program) {
    let main = &mut program.functions[Program::ENTRY];
    let pauses = choose(main);
    if pauses.is_empty() {
        return;
    }
    let mut code = Builder::new(main.without_code());
    let mut body = make_resumable(main.take(), &pauses, &mut program.tables);
    (body.role, body.at) = (Role::Piece { repeats: false }, Position::NOWHERE);
    let body = program.functions.push(body);

    let ([call, again, end], start) = ([(); 3].map(|()| code.block()), code.word(0));
    code.at = Position::NOWHERE;
    code.jump(call, &[start]);
    code.enter(call);
    let place = code.param(call, Type::Word);
    let next = code.call(body, &[place], &[Type::Word])[0];
    let has_ended = code.compare(Comparison::Equal, next, start);
    code.branch(has_ended, end, again);
    code.enter(again);
    code.jump(call, &[next]);
    code.enter(end);
    code.leave(None);
    program.functions[Program::ENTRY] = code.finish();
}

/// The outermost loops, apart from those that only fallback code goes round.
fn choose(function: &Function) -> Vec<Pause> {
    let (dominators, homes) = (Dominators::of(&Flow::of(function)), function.homes());
    // Such a test names the instruction that it is a part of, so it can take no copy.
    let needs_original = |value: Value| {
        let Instruction { op, args, .. } = &function[value];
        *op == Op::Unary(Unary::Overflowed) && homes[args[0]] != homes[value]
    };
    if function.instructions().any(needs_original) {
        return Vec::new();
    }
    let (mut pauses, mut covered) = (Vec::new(), EntitySet::new());
    for the_loop in loops::of(function).iter().rev() {
        let header = the_loop.header();
        if covered.contains(header)
            || the_loop.latches.iter().all(|&latch| function[latch].fallback)
        {
            continue;
        }
        covered.extend(the_loop.blocks.iter().copied());
        let is_earlier = |&value: &Value| {
            homes[value].is_some_and(|home| home != header && dominators.dominates(home, header))
        };
        let later = postorder(header, function.blocks.len(), |block| {
            function[block].exit.successors().iter().copied()
        });
        let mut saved = Vec::from_iter(
            later.iter().flat_map(|&block| function.operands_in(block)).filter(is_earlier),
        );
        saved.sort_unstable();
        saved.dedup();
        if saved.len() <= MOST_SAVED && pauses.len() < MOST_LOOPS {
            pauses.push(Pause { header, saved });
        }
    }
    pauses
}

/// The function takes the number of the loop to resume, or 0, and gives that of the loop that it left.
fn make_resumable(mut function: Function, pauses: &[Pause], tables: &mut Tables) -> Function {
    let saved = pauses.iter().flat_map(|pause| &pause.saved);
    let variables = BTreeMap::from_iter(
        saved.map(|&value| (value, function.variables.push(function[value].ty))),
    );
    keep_in_variables(&mut function, &variables);
    function.results = vec![Type::Word];
    let (flow, ended) = (Flow::of(&function), function.constant(Type::Word, 0));
    for block in function.blocks.values_mut() {
        if let Exit::Return(results) = &mut block.exit {
            results.push(ended);
        }
    }
    let (entry, first) = (function.entry(), function.add_block());
    function[first] = std::mem::take(&mut function[entry]);

    let mut code = Builder::new(function);
    code.at = Position::NOWHERE;
    let place = code.function_param(Type::Word);
    for (number, pause) in (1..).zip(pauses) {
        let (resume, dispatch) = (code.block(), code.block());
        let is_here = code.compare_with(Comparison::Equal, place, number);
        code.branch(is_here, resume, dispatch);
        let from = flow.predecessors[pause.header]
            .iter()
            .map(|&from| if from == entry { first } else { from });
        let (latches, entries) =
            from.partition(|&from| from != first && !flow.comes_before(from, pause.header));
        let carried = Vec::from_iter(pause.saved.iter().map(|value| variables[value]));
        add_pause(&mut code, tables, number, pause.header, [latches, entries], resume, &carried);
        code.enter(dispatch);
    }
    code.jump(first, &[]);
    let mut function = code.finish();
    ssa::run(&mut function);
    function
}

/// Makes the blocks other than each value's own get it from its variable.
fn keep_in_variables(function: &mut Function, variables: &BTreeMap<Value, Variable>) {
    let homes = function.homes();
    for block in function.blocks.keys() {
        let (mut body, mut copies) = (Vec::new(), BTreeMap::new());
        for value in Vec::from_iter(function.operands_in(block)) {
            if let Some(&variable) = variables.get(&value).filter(|_| homes[value] != Some(block)) {
                copies.entry(value).or_insert_with(|| {
                    body.push(function.add_value(
                        Op::Get(variable),
                        &[],
                        function[value].ty,
                        Position::NOWHERE,
                    ));
                    body[body.len() - 1]
                });
            }
        }
        let rename =
            |operand: &mut Value| *operand = copies.get(operand).copied().unwrap_or(*operand);
        function[block].exit.operands_mut().iter_mut().for_each(rename);
        let old = std::mem::take(&mut function[block].body);
        old.iter().for_each(|&value| function[value].args.iter_mut().for_each(rename));
        body.extend(&old);
        for value in function[block].params.clone().into_iter().chain(old) {
            if let Some(&variable) = variables.get(&value) {
                body.push(function.add_value(
                    Op::Set(variable),
                    &[value],
                    Type::Unit,
                    Position::NOWHERE,
                ));
            }
        }
        function[block].body = body;
    }
}

/// Counts the loop's iterations at its `latches`, and writes the way out of it and the way back in.
fn add_pause(
    code: &mut Builder,
    tables: &mut Tables,
    number: i64,
    header: Block,
    [latches, entries]: [Vec<Block>; 2],
    resume: Block,
    carried: &[Variable],
) {
    let (interval, left) = (tables.globals.push(Type::Word), code.variable(Type::Word));
    let restart_count = |code: &mut Builder| {
        let count = code.emit_typed(Op::LoadGlobal(interval), &[], Type::Word);
        code.set(left, count);
    };
    for from in entries {
        code.enter(from);
        restart_count(code);
    }

    let ([count, goes_on], leave) = ([(); 2].map(|()| code.block()), code.cold_block());
    latches.into_iter().for_each(|from| code.function().redirect(from, count));
    let originals = code.function()[header].params.clone();
    let params = Operands::from_iter(originals.into_iter().map(|param| {
        let ty = code.type_of(param);
        code.param(count, ty)
    }));
    code.enter(count);
    let before = code.get(left);
    let is_time = code.compare_with(Comparison::Equal, before, 0);
    code.branch(is_time, leave, goes_on);
    code.enter(goes_on);
    let fewer = code.binary_with(Binary::Add, before, -1);
    code.set(left, fewer);
    code.jump(header, &params);

    code.enter(leave);
    let old = code.emit_typed(Op::LoadGlobal(interval), &[], Type::Word);
    let doubled = code.add(old, old);
    let longer = code.binary_with(Binary::Add, doubled, 2);
    code.emit(Op::StoreGlobal(interval), &[longer]);
    let values = Vec::from_iter(
        params.iter().copied().chain(carried.iter().map(|&variable| code.get(variable))),
    );
    let store = |value: Value| {
        let global = tables.globals.push(code.type_of(value));
        code.emit(Op::StoreGlobal(global), &[value]);
        global
    };
    let globals: Vec<Global> = values.into_iter().map(store).collect();
    let place = code.word(number);
    code.leave(Some(place));

    code.enter(resume);
    let restore = |global: Global| {
        let value = code.emit_typed(Op::LoadGlobal(global), &[], tables.globals[global]);
        // The collector must not find it there.
        let zero = code.constant_like(value, 0);
        code.emit(Op::StoreGlobal(global), &[zero]);
        value
    };
    let values = Vec::from_iter(globals.into_iter().map(restore));
    let (args, others) = values.split_at(params.len());
    carried.iter().zip(others).for_each(|(&variable, &value)| code.set(variable, value));
    restart_count(code);
    code.jump(header, args);
}
