//! Decides which values to copy to the shadow stack, where the collector can see them.
//!
//! The collector cannot see locals, not even the runtime's. So the runtime only notes that a collection
//! is due, and generated code asks for it after the routine has returned. That place is a *safepoint*,
//! and so is each call of a function. Cells never move, so nothing is loaded back.
//!
//! A safepoint lists just the values that are live there, so a dead one keeps nothing alive. Only where
//! those lists would outgrow the function is each value saved once instead, where it is defined.

use std::cmp::Reverse;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::Liveness;
use super::locals::Locals;
use super::trees::Trees;
use crate::backend::pointers::may_point;
use crate::ir::flow::Flow;
use crate::ir::{Block, Function, Op, Value};

/// The most values that a function's safepoints list, for each of its instructions. That keeps the
/// code's size linear.
const MOST_LISTED: usize = 16;

#[derive(Default)]
pub struct Roots {
    pub at: FxHashMap<Value, Safepoint>,
    /// The slot of each value that is saved where it is defined.
    pub lasting_slots: FxHashMap<Value, usize>,
}

/// The collector looks at `kept` slots that are filled in already, and then at one for each to `save`.
#[derive(Default)]
pub struct Safepoint {
    pub kept: usize,
    pub save: Vec<Value>,
}

impl Safepoint {
    pub fn slots(&self) -> usize {
        self.kept + self.save.len()
    }
}

impl Roots {
    pub fn of(
        function: &Function,
        flow: &Flow,
        trees: &Trees,
        liveness: &Liveness,
        locals: &Locals,
    ) -> Self {
        let mut room = Some(MOST_LISTED * function.instructions().count());
        let (mut lists, mut counts) = (FxHashMap::default(), SecondaryMap::<Value, u32>::new());
        let mut visit = |root: Value, live: &FxHashSet<Value>| {
            let Some(values) = needed_at(root, live, function, trees) else { return };
            values.iter().for_each(|&value| counts[value] += 1);
            room = room.and_then(|room| room.checked_sub(values.len()));
            lists.insert(root, if room.is_some() { values } else { Vec::new() });
        };
        flow.order.iter().for_each(|&block| _ = liveness.walk_back(block, &mut visit));
        if room.is_none() {
            let values = counts.iter().filter(|&(_, &count)| count > 0).map(|(value, _)| value);
            return Self::saved_once(values, lists.into_keys(), locals);
        }
        // With the longest-lived first, a list mostly starts like the one before.
        for list in lists.values_mut() {
            list.sort_unstable_by_key(|&value| (Reverse(counts[value]), value));
        }
        Self::listed(&lists, function, flow)
    }

    /// Leaves out of each list what earlier calls have put in its first slots, on every way to it.
    fn listed(lists: &FxHashMap<Value, Vec<Value>>, function: &Function, flow: &Flow) -> Self {
        // A block that is yet to come holds nothing, so nothing is taken round a loop.
        let (mut this, mut at_end) = (Self::default(), SecondaryMap::<Block, &[Value]>::new());
        for &block in &flow.order {
            let earlier = flow.predecessors[block].iter().map(|&from| at_end[from]);
            let mut held = earlier.reduce(common_start).unwrap_or_default();
            for &value in &function[block].body {
                let Some(list) = lists.get(&value) else { continue };
                let kept = common_start(held, list);
                this.at.insert(
                    value,
                    Safepoint { kept: kept.len(), save: list[kept.len()..].to_vec() },
                );
                // After a routine, the rest are saved only if a collection is due.
                held = if matches!(function[value].op, Op::Call(_)) { list } else { kept };
            }
            at_end[block] = held;
        }
        this
    }

    /// Values that share a local are never live together, and so share a slot too.
    fn saved_once(
        values: impl Iterator<Item = Value>,
        safepoints: impl Iterator<Item = Value>,
        locals: &Locals,
    ) -> Self {
        let mut slots = FxHashMap::default();
        let lasting_slots = FxHashMap::from_iter(values.map(|value| {
            let next = slots.len();
            (value, *slots.entry(locals.of(value)).or_insert(next))
        }));
        let all_slots = |root| (root, Safepoint { kept: slots.len(), save: Vec::new() });
        Self { at: safepoints.map(all_slots).collect(), lasting_slots }
    }
}

/// Of the values that are `live` after `root`, those that a collection needs, if it is a safepoint.
fn needed_at(
    root: Value,
    live: &FxHashSet<Value>,
    function: &Function,
    trees: &Trees,
) -> Option<Vec<Value>> {
    let is_call = match function[root].op {
        Op::Call(_) => true,
        Op::Runtime(routine) if routine.may_allocate() => false,
        _ => return None,
    };
    // A function collects before it has given its results.
    let is_yet_to_come = |value: Value| is_call && trees.results(root).any(|it| it == value);
    let is_needed = |&value: &Value| may_point(function, value) && !is_yet_to_come(value);
    Some(live.iter().copied().filter(is_needed).collect())
}

fn common_start<'a>(a: &'a [Value], b: &'a [Value]) -> &'a [Value] {
    &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]
}
