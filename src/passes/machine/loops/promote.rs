//! Register promotion: keeps an element, an attribute or a global in a variable over a loop.
//!
//! ```text
//! loop { xs[i] = xs[i] + 1 }    =>    x = xs[i]; loop { x = x + 1 }; xs[i] = x
//! ```
//!
//! The value is stored on every way out, side exits included.

use rustc_hash::FxHashMap;

use super::preheader::Preheader;
use super::{Context, for_each_loop};
use crate::ir::{AliasClass, Emit, Function, Op, Type, Value};
use crate::passes::analysis::effects::{AliasSet, Effects};
use crate::passes::analysis::locations::{Location, stored};
use crate::passes::scalar::ssa;

/// More would only be spilled.
const MOST_PROMOTED: usize = 8;

/// Says whether anything changed.
pub fn run(function: &mut Function, effects: &Effects) -> bool {
    for_each_loop(function, |preheader, context| {
        for accesses in promotable(preheader, context, effects).into_iter().take(MOST_PROMOTED) {
            promote(preheader, context, &accesses);
        }
    });
    let changed = !function.variables.is_empty();
    if changed {
        ssa::run(function);
    }
    changed
}

/// The loads and stores of each place that the loop writes, and that nothing else in it may touch.
fn promotable(preheader: &Preheader, context: &Context, effects: &Effects) -> Vec<Vec<Value>> {
    let (function, the_loop) = (&*preheader.function, context.the_loop);
    // A loop that goes through the fallback has slow paths in it, and is not the hot one.
    if the_loop.blocks.iter().any(|&block| function[block].fallback) {
        return Vec::new();
    }
    let mut places = Vec::<(Location, Vec<Value>)>::new();
    let (mut indexes, mut touched_otherwise) = (FxHashMap::default(), AliasSet::default());
    let mut is_certain = Vec::new();
    for &block in &the_loop.blocks {
        for &value in &function[block].body {
            let Some(location) = Location::of(function, value) else {
                touched_otherwise.add(&effects.touches(function[value].op));
                continue;
            };
            let index = *indexes.entry(location).or_insert(places.len());
            places.resize(places.len().max(index + 1), (location, Vec::new()));
            places[index].1.push(value);
            if context.runs_every_time(block) {
                is_certain.push(location);
            }
        }
    }
    let is_promotable = |(location, accesses): &&(Location, Vec<Value>)| {
        let args = &function[accesses[0]].args;
        let place = &args[..args.len() - usize::from(stored(function, accesses[0]).is_some())];
        let can_load_early = match location.class {
            AliasClass::Global(_) => true,
            _ if !function.is_dereferenceable(place[0]) => false,
            AliasClass::Items(_) => preheader.can_guard() && is_certain.contains(location),
            _ => true,
        };
        accesses.iter().any(|&access| stored(function, access).is_some())
            && place.iter().all(|&operand| context.is_invariant(operand))
            && can_load_early
            && location.class != AliasClass::Bits
            && !touched_otherwise.contains(location.class)
            && places.iter().all(|(other, _)| other == location || !other.may_alias(*location))
    };
    places.iter().filter(is_promotable).map(|(_, accesses)| accesses.clone()).collect()
}

fn promote(preheader: &mut Preheader, context: &Context, accesses: &[Value]) {
    let first = preheader.function[accesses[0]].clone();
    let stored_first = stored(preheader.function, accesses[0]);
    let place = &first.args[..first.args.len() - usize::from(stored_first.is_some())];
    let ty = stored_first.map_or(first.ty, |stored| preheader.function[stored].ty);
    let (load, store) = match first.op {
        Op::Load(access) | Op::Store(access) => (Op::Load(access), Op::Store(access)),
        Op::LoadGlobal(global) | Op::StoreGlobal(global) => {
            (Op::LoadGlobal(global), Op::StoreGlobal(global))
        }
        op => unreachable!("{op:?} has no location"),
    };
    preheader.guard_use(accesses[0]);
    let (variable, initial) = (preheader.variable(ty), preheader.emit_typed(load, place, ty));
    preheader.set(variable, initial);
    let function = &mut *preheader.function;
    if let Some(&range) = function.ranges.get(&accesses[0]) {
        function.ranges.insert(initial, range);
    }
    for &access in accesses {
        let stored = stored(function, access);
        function[access].op = if stored.is_some() { Op::Set(variable) } else { Op::Get(variable) };
        function[access].args = stored.into_iter().collect();
    }
    for (_, outside) in Vec::from_iter(context.the_loop.exits(function)) {
        let last = function.add_value(Op::Get(variable), &[], ty, first.at);
        let written = function.add_value(store, &[place, &[last]].concat(), Type::Unit, first.at);
        function[outside].body.splice(0..0, [last, written]);
    }
}
