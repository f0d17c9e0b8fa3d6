//! Replaces calls of small functions with their bodies.
//!
//! ```text
//! twice(x) { return x + x }
//! print twice(a)               =>    print a + a
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::dead_functions;
use crate::ir::call_graph;
use crate::ir::flow::Flow;
use crate::ir::{
    Block, Exit, Function, FunctionId, InlinedCall, InlinedCallId, Op, Position, Program, Role,
    Tables, Value, loops,
};
use crate::passes::Settings;
use crate::passes::scalar::clean_up;

const SMALL: usize = 60;
/// Inlining the only call of a function makes no more code.
const SMALL_IF_CALLED_ONCE: usize = 200;
const SMALL_IF_RECURSIVE: usize = 30;
/// No caller grows past this, or twice this for the calls in its loops, nor to a few times its size.
const LARGEST_CALLER: usize = 6000;
/// Each inlined call keeps a record of those around it, so chains of them must not grow for ever.
const MOST_NESTED_CALLS: usize = 32;

/// No function has more than one result yet.
pub fn run(program: &mut Program, settings: Settings) {
    let wanted = |role| role == Role::Glue || role == Role::Ordinary && !settings.keep_calls;
    let mut calls = SecondaryMap::<FunctionId, u32>::new();
    program.functions.values().flat_map(Function::callees).for_each(|callee| calls[callee] += 1);
    // A function is marked only once its own calls are inlined, so recursion cannot unroll.
    let mut inlinable = SecondaryMap::<FunctionId, bool>::new();
    for id in call_graph::callees_first(program) {
        let mut caller = program.functions[id].take();
        let body_of = |callee| inlinable[callee].then(|| &program.functions[callee]);
        inline_calls(&mut caller, &mut program.tables, body_of);
        let limit = if calls[id] == 1 { SMALL_IF_CALLED_ONCE } else { SMALL };
        inlinable[id] = wanted(caller.role)
            && caller.size() <= limit
            && caller.callees().all(|callee| callee != id)
            && caller.instructions().all(|value| {
                program.tables.calls_around(caller[value].at).count() < MOST_NESTED_CALLS
            });
        program.functions[id] = caller;
    }
    dead_functions::run(program);
}

/// Inlines each tiny recursive function into itself once, which halves its calls or better.
pub fn unroll_recursion(program: &mut Program) {
    for (id, function) in &mut program.functions {
        if function.size() <= SMALL_IF_RECURSIVE && function.callees().any(|callee| callee == id) {
            let original = function.clone();
            inline_calls(function, &mut program.tables, |callee| {
                (callee == id).then_some(&original)
            });
        }
    }
}

fn inline_calls<'a>(
    caller: &mut Function,
    tables: &mut Tables,
    inlinable: impl Fn(FunctionId) -> Option<&'a Function>,
) {
    let mut size = caller.size();
    let most = 3 * size + 500;
    let mut changed = false;
    // The calls in loops come first, so that others cannot use up the room.
    let (cycles, mut blocks) =
        (loops::cycles(&Flow::of(caller)), Vec::from_iter(caller.blocks.keys()));
    blocks.sort_by_key(|&block| cycles[block].is_none());
    for block in blocks {
        let most =
            most.min(if cycles[block].is_some() { 2 * LARGEST_CALLER } else { LARGEST_CALLER });
        // From the end, so that cutting the block leaves the calls still to come where they are.
        for index in (0..caller[block].body.len()).rev() {
            let call = &caller[caller[block].body[index]];
            if let Op::Call(callee) = call.op
                && let Some(callee) = inlinable(callee)
                // Glue must stay small, to be inlined itself where inference can drop its tests.
                && (call.at != Position::NOWHERE || callee.role == Role::Glue)
                && size + callee.size() <= most
            {
                size += callee.size();
                inline_call(caller, block, index, callee, tables);
                changed = true;
            }
        }
    }
    if changed {
        clean_up(caller);
    }
}

fn inline_call(
    caller: &mut Function,
    block: Block,
    index: usize,
    callee: &Function,
    tables: &mut Tables,
) {
    let rest = caller.add_block();
    caller[rest].body = caller[block].body.split_off(index + 1);
    caller[rest].exit = std::mem::take(&mut caller[block].exit);
    let call = caller[block].body.pop().expect("the call is at this index");
    let (args, at) = (std::mem::take(&mut caller[call].args), caller[call].at);
    // The call's value becomes the parameter that receives the result, so its users need no change.
    caller[call].op = Op::Parameter;
    if !callee.results.is_empty() {
        caller[rest].params.push(call);
    }

    let blocks: SecondaryMap<Block, Option<Block>> =
        callee.blocks.keys().map(|original| (original, Some(caller.add_block()))).collect();
    let copy_of = |original: Block| blocks[original].expect("every block has a copy");
    let mut positions = Positions { tables, callee, call: at, copies: FxHashMap::default() };
    let mut copies = SecondaryMap::<Value, Option<Value>>::new();
    for &value in callee.blocks.values().flat_map(|data| data.params.iter().chain(&data.body)) {
        let mut instruction = callee[value].clone();
        instruction.at = positions.moved(instruction.at);
        copies[value] = Some(caller.values.push(instruction));
    }
    let copy = |caller: &mut Function, value: Value| {
        copies[value].unwrap_or_else(|| caller.floating(callee[value].op, callee[value].ty))
    };

    for (original, data) in &callee.blocks {
        let mut data = data.clone();
        for value in data.params.iter_mut().chain(&mut data.body) {
            let args = callee[*value].args.iter().map(|&arg| copy(caller, arg)).collect();
            *value = copy(caller, *value);
            caller[*value].args = args;
        }
        data.exit.operands_mut().iter_mut().for_each(|operand| *operand = copy(caller, *operand));
        data.exit.successors_mut().iter_mut().for_each(|target| *target = copy_of(*target));
        if let Exit::Return(results) = data.exit {
            data.exit = Exit::Jump(rest, results);
        }
        caller[copy_of(original)] = data;
    }
    caller[block].exit = Exit::Jump(copy_of(callee.entry()), args);
}

/// Puts a callee's positions inside the call that is being inlined.
struct Positions<'a> {
    tables: &'a mut Tables,
    callee: &'a Function,
    call: Position,
    /// What stands for each call that was inlined in the callee, and for `None`, the call itself.
    copies: FxHashMap<Option<InlinedCallId>, InlinedCallId>,
}

impl Positions<'_> {
    fn moved(&mut self, at: Position) -> Position {
        if at == Position::NOWHERE {
            return self.call;
        }
        let copy = self.copies.get(&at.inlined).copied().unwrap_or_else(|| {
            let call = match at.inlined.map(|inner| self.tables.inlined_calls[inner].clone()) {
                Some(inner) => InlinedCall { at: self.moved(inner.at), ..inner },
                None => InlinedCall { callee: self.callee.name.clone(), at: self.call },
            };
            self.tables.inlined_calls.push(call)
        });
        self.copies.insert(at.inlined, copy);
        Position { inlined: Some(copy), ..at }
    }
}
