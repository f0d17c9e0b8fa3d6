//! Loop versioning on types: gives a loop a copy for when its numbers have their likeliest types, so
//! that inference finds one type for each there, and they are unboxed.
//!
//! ```text
//! x = 0                              x = 0
//! loop { x = x * x + 0.25 }    =>    loop {
//!                                        if x is a FLOAT { loop { x = x * x + 0.25 } }
//!                                        x = x * x + 0.25
//!                                    }
//! ```
//!
//! The likeliest type is the greatest, since arithmetic promotes to that and then stays there.

use std::collections::BTreeMap;

use crate::abi::types::{BuiltinType, NumberType};
use crate::ir::loops::{self, Loop};
use crate::ir::{Dynamic, Exit, Function, Op, Operands, Position, Program, Test, Type, Value};
use crate::passes::analysis::infer::{FunctionFacts, Inferred, Kinds};
use crate::passes::scalar::duplicate::{Copies, Repeat};

const LARGEST_COPIED: usize = 300;
/// The most instructions that are copied in a function.
const BUDGET: usize = 1500;

/// Says whether anything changed.
pub fn run(program: &mut Program, inferred: &Inferred) -> bool {
    let mut changed = false;
    for (id, function) in &mut program.functions {
        let known = &inferred.functions[id];
        if !function.values.keys().any(|value| likely_type(known, value).is_some()) {
            continue;
        }
        let (loops, homes, mut room) = (loops::of(function), function.homes(), BUDGET);
        let mut copies = Copies::default();
        for the_loop in loops.iter().filter(|the_loop| the_loop.is_innermost) {
            let size = the_loop.instructions(function).count();
            let operands = |user: Value| function[user].args.iter().map(move |&arg| (user, arg));
            let uses = the_loop.instructions(function).flat_map(operands);
            let used = uses
                .filter(|&(user, arg)| !is_taken_as_float(known, user, arg))
                .map(|(_, arg)| arg);
            let from_outside = used.filter(|&value| {
                the_loop.is_invariant(value, &homes)
                    || function[the_loop.header()].params.contains(&value)
            });
            let mixed = BTreeMap::from_iter(
                from_outside.filter_map(|value| Some((value, likely_type(known, value)?))),
            );
            if !mixed.is_empty() && size <= room.min(LARGEST_COPIED) {
                room -= size;
                version(function, the_loop, &mixed, &mut copies);
            }
        }
        if room < BUDGET {
            copies.repair(function);
            changed = true;
        }
    }
    changed
}

/// The type to try for a value that may be a number which could be unboxed, or something else.
fn likely_type(known: &FunctionFacts, value: Value) -> Option<NumberType> {
    let facts = known.of(value);
    let is_mixed = facts.is(Kinds::NUMBER | Kinds::NIL) && facts.unboxed_type().is_none();
    (facts.kinds & Kinds::UNBOXABLE).number_types().next_back().filter(|_| is_mixed)
}

/// Whether `user` needs only the float that a mixed `operand` has anyway.
fn is_taken_as_float(known: &FunctionFacts, user: Value, operand: Value) -> bool {
    known.of(user).is(Kinds::FLOAT) && known.of(operand).is(Kinds::INTEGER | Kinds::FLOAT)
}

fn version(
    function: &mut Function,
    the_loop: &Loop,
    mixed: &BTreeMap<Value, NumberType>,
    copies: &mut Copies,
) {
    let copied = copies.add_loop(function, the_loop, &[], Repeat::Copy);
    let (header, dispatch) = (the_loop.header(), function.add_block());
    let originals = function[header].params.clone();
    let params = Operands::from_iter(
        originals.iter().map(|&param| function.add_param(dispatch, function[param].ty)),
    );
    // A value from outside the loop keeps its type, so testing it once is enough.
    let may_change = mixed.keys().any(|value| originals.contains(value));
    for &from in the_loop.entries.iter().chain(the_loop.latches.iter().filter(|_| may_change)) {
        function.redirect(from, dispatch);
    }
    let (mut current, otherwise) = (dispatch, function.add_block());
    for (&value, &ty) in mixed {
        let tested =
            originals.iter().position(|&param| param == value).map_or(value, |index| params[index]);
        let test = function.add_value(
            Op::Dynamic(Dynamic::Is(Test::Type(BuiltinType::Number(ty)))),
            &[tested],
            Type::Bool,
            Position::NOWHERE,
        );
        let next = function.add_block();
        function[current].body.push(test);
        function[current].exit = Exit::Branch(test, [next, otherwise]);
        current = next;
    }
    function[current].exit = Exit::Jump(copied[&header], params.clone());
    function[otherwise].exit = Exit::Jump(header, params);
}
