//! Decides which values to copy to the shadow stack, where the collector can see them.
//!
//! The collector cannot see locals, not even the runtime's. So the runtime only notes that a collection
//! is due, and generated code asks for it after the routine has returned. That place is a *safepoint*,
//! and so is each call of a function. Cells never move, so nothing is loaded back.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::Liveness;
use super::locals::Locals;
use super::trees::Trees;
use crate::backend::pointers::may_point;
use crate::ir::flow::Flow;
use crate::ir::{Function, Op, Value};

/// A value that is live at more safepoints is saved once, where it is defined. That keeps the code's
/// size linear.
const MOST_SAVES: u32 = 8;

#[derive(Default)]
pub struct Roots {
    /// Each safepoint, with the values to save there.
    pub at: FxHashMap<Value, Vec<Value>>,
    pub saved_when_defined: EntitySet<Value>,
    /// The index in the frame for each local that is saved.
    pub slots: FxHashMap<u32, u32>,
}

impl Roots {
    pub fn of(
        function: &Function,
        flow: &Flow,
        trees: &Trees,
        liveness: &Liveness,
        locals: &Locals,
    ) -> Self {
        let (mut this, mut saves) = (Self::default(), SecondaryMap::<Value, u32>::new());
        let mut visit = |root: Value, live: &FxHashSet<Value>| {
            let is_call = match function[root].op {
                Op::Call(_) => true,
                Op::Runtime(routine) if routine.may_allocate() => false,
                _ => return,
            };
            // A function collects before it has given its results.
            let is_yet_to_come =
                |value: Value| is_call && trees.results(root).any(|result| result == value);
            let mut values = Vec::from_iter(
                live.iter()
                    .copied()
                    .filter(|&value| may_point(function, value) && !is_yet_to_come(value)),
            );
            values.retain(|&value| {
                saves[value] += 1;
                saves[value] <= MOST_SAVES
            });
            values.sort_unstable();
            this.at.insert(root, values);
        };
        flow.order.iter().for_each(|&block| _ = liveness.walk_back(block, &mut visit));
        for (value, &count) in saves.iter().filter(|&(_, &count)| count > 0) {
            let next = this.slots.len() as u32;
            this.slots.entry(locals.of(value)).or_insert(next);
            if count > MOST_SAVES {
                this.saved_when_defined.insert(value);
            }
        }
        for values in this.at.values_mut() {
            values.retain(|&value| !this.saved_when_defined.contains(value));
        }
        this
    }
}
