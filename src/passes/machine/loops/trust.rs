//! Value speculation: tests once before a loop that its arrays hold no [outlier], and not each element.
//!
//! ```text
//! loop { x = a[i]; guard x is small; guard x + x fits; ... }
//!     =>    guard a's flag is clear; loop { x = a[i]; ... }
//! ```
//!
//! The elements get bounds, by which range analysis drops the guards. A store of an outlier leaves the
//! fast copy, so the flag stays clear for as long as the loop runs.
//!
//! [outlier]: crate::ir::Tables::outlier_flags

use super::for_each_loop;
use crate::ir::{AliasClass, Bounds, Comparison, Emit, Function, Op, Tables, Type};
use crate::passes::analysis::effects::Effects;

pub fn run(function: &mut Function, tables: &Tables, effects: &Effects) {
    if tables.outlier_flags.is_empty() {
        return;
    }
    for_each_loop(function, |before, context| {
        if !before.can_guard() {
            return;
        }
        let written = effects.written_in(before.function, &context.each.blocks);
        let mut tested = Vec::new();
        for load in Vec::from_iter(context.each.instructions(before.function)) {
            if let Op::Load(access) = before.function[load].op
                && let AliasClass::Items(group) = access.class
                && let Some(&flag) = tables.outlier_flags.get(&group)
                && !written.contains(AliasClass::Global(flag))
            {
                let bounds = before.function.hints.entry(load).or_insert(Bounds::WORD);
                *bounds = bounds.meet(Bounds::NO_OUTLIER).expect("an array starts as zeros");
                if !tested.contains(&flag) {
                    tested.push(flag);
                }
            }
        }
        for flag in tested {
            let state = before.emit_typed(Op::LoadGlobal(flag), &[], Type::Word);
            let is_clear = before.compare_with(Comparison::Equal, state, 0);
            before.guard(is_clear, true);
        }
    });
}
