//! Redundant load elimination: reuses what was last loaded from a place, or stored there.
//!
//! ```text
//! xs[i] = a; xs[i + 1] = b; print xs[i]    =>    xs[i] = a; xs[i + 1] = b; print a
//! ```

use std::rc::Rc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::{Block, Function, Value, loops};
use crate::passes::analysis::effects::{AliasSet, Effects};
use crate::passes::analysis::locations::{Location, stored};

/// More would not stay in registers anyway.
const MOST_REMEMBERED: usize = 24;

/// What some places hold, oldest first.
type Contents = Rc<Vec<(Location, Value)>>;

pub fn run(function: &mut Function, effects: &Effects) {
    if !function.instructions().any(|value| Location::of(function, value).is_some()) {
        return;
    }
    let flow = Flow::of(function);
    // A header that is also jumped back to from outside its loop may have had anything written.
    let written_by_loop: FxHashMap<Block, AliasSet> = loops::of(function)
        .iter()
        .filter(|it| it.entries.iter().all(|&entry| flow.comes_before(entry, it.header())))
        .map(|the_loop| {
            (the_loop.header(), effects.written_by(function, the_loop.instructions(function)))
        })
        .collect();
    let mut at_end = SecondaryMap::<Block, Contents>::new();
    let mut replacements = FxHashMap::default();
    for &block in &flow.order {
        if function[block].fallback {
            continue;
        }
        let earlier =
            flow.predecessors[block].iter().filter(|&&from| flow.comes_before(from, block));
        let mut contents =
            earlier.map(|&from| at_end[from].clone()).reduce(common).unwrap_or_default();
        if flow.is_reentered(block) {
            let written = written_by_loop.get(&block);
            forget(&mut contents, |place| {
                written.is_none_or(|written| written.contains(place.class))
            });
        }
        for &value in &function.blocks[block].body {
            for arg in &mut function.values[value].args {
                *arg = replacements.get(arg).copied().unwrap_or(*arg);
            }
            let same = step(function, effects, value, &mut contents);
            replacements.extend(same.map(|same| (value, same)));
        }
        at_end[block] = contents;
    }
    function.replace_uses(&replacements);
}

fn common(mut first: Contents, second: Contents) -> Contents {
    if !Rc::ptr_eq(&first, &second) {
        Rc::make_mut(&mut first).retain(|entry| second.contains(entry));
    }
    first
}

fn forget(contents: &mut Contents, is_lost: impl Fn(Location) -> bool) {
    if contents.iter().any(|&(place, _)| is_lost(place)) {
        Rc::make_mut(contents).retain(|&(place, _)| !is_lost(place));
    }
}

/// Follows one instruction. If it loads something known, gives that.
fn step(
    function: &Function,
    effects: &Effects,
    value: Value,
    contents: &mut Contents,
) -> Option<Value> {
    let op = function[value].op;
    let Some(location) = Location::of(function, value) else {
        if op.has_effect() {
            let written = effects.writes(op);
            forget(contents, |place| written.contains(place.class));
        }
        return None;
    };
    let stored = stored(function, value);
    if stored.is_some() {
        forget(contents, |place| place.may_alias(location));
    } else if let Some(&(_, known)) = contents.iter().find(|&&(place, _)| place == location) {
        return Some(known);
    }
    let contents = Rc::make_mut(contents);
    if contents.len() == MOST_REMEMBERED {
        contents.remove(0);
    }
    contents.push((location, stored.unwrap_or(value)));
    None
}
