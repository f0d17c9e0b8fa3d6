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
use crate::ir::flow::Flow;
use crate::ir::{Binary, Effect, Function, Op, Routine, Type, Unary, Value};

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
                Op::Runtime(routine) if may_allocate(routine) => false,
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

/// Whether a routine that returns may have made enough garbage to be worth asking about.
pub fn may_allocate(routine: Routine) -> bool {
    use Routine::*;
    let is_on_bytes = matches!(
        routine,
        WriteByte | WriteBytes | WriteWord | ReadByte | Push | PopNewest | PopOldest | Sleep
    );
    routine.effect() != Effect::Pure && routine.result().is_some() && !is_on_bytes
}

/// Whether a value may hold the address of a cell. A float may, in the payload of a NaN.
fn may_point(function: &Function, value: Value) -> bool {
    use Binary::{Add, And, Or, Subtract, Xor};
    let is_arithmetic = match function[value].op {
        Op::Binary(op) => !matches!(op, Add | Subtract | And | Or | Xor),
        Op::Unary(op) => matches!(op, Unary::Extend | Unary::WordToFloat | Unary::FloatToWord),
        _ => false,
    };
    let is_small_integer = function.hints.get(&value).is_some_and(|bounds| bounds.even);
    matches!(function[value].ty, Type::Word | Type::Float) && !is_arithmetic && !is_small_integer
}
