//! Value speculation: tests once before a loop that its arrays hold no [outlier], and not each element.
//!
//! ```text
//! loop { x = a[i]; guard x is small; guard x + x fits; ... }
//!     =>    guard a's flag is clear; loop { x = a[i]; ... }
//! ```
//!
//! The elements get bounds, by which range analysis drops the guards. A loop that itself raises the flag
//! is not trusted, but most stores of outliers are on slow paths, which leave the fast copy.
//!
//! A load keeps its bounds when it moves out of a loop. So the test comes before the outermost loop that it
//! could leave, and a nest is trusted as a whole or not at all.
//!
//! [outlier]: crate::ir::Tables::outlier_flags

use cranelift_entity::EntitySet;

use crate::ir::flow::Flow;
use crate::ir::{AliasClass, Block, Bounds, Comparison, Emit, Function, Op, Tables, Type, loops};
use crate::passes::analysis::effects::Effects;
use crate::passes::machine::loops::for_each_loop;
use crate::passes::machine::loops::preheader::anchor_of;

pub fn run(function: &mut Function, tables: &Tables, effects: &Effects) {
    if tables.outlier_flags.is_empty() {
        return;
    }
    let outermost = outermost_anchored(function);
    for_each_loop(function, |preheader, context| {
        if !outermost.contains(context.the_loop.header()) {
            return;
        }
        let written = effects
            .written_by(preheader.function, context.the_loop.instructions(preheader.function));
        let mut tested = Vec::new();
        for load in Vec::from_iter(context.the_loop.instructions(preheader.function)) {
            if let Op::Load(access) = preheader.function[load].op
                && let AliasClass::Items(group) = access.class
                && let Some(&flag) = tables.outlier_flags.get(&group)
                && !written.contains(AliasClass::Global(flag))
            {
                let bounds = preheader.function.ranges.entry(load).or_insert(Bounds::WORD);
                *bounds = bounds.meet(Bounds::NO_OUTLIER).expect("an array starts as zeros");
                if !tested.contains(&flag) {
                    tested.push(flag);
                }
            }
        }
        for flag in tested {
            let state = preheader.emit_typed(Op::LoadGlobal(flag), &[], Type::Word);
            let is_clear = preheader.compare_with(Comparison::Equal, state, 0);
            preheader.guard(is_clear, true);
        }
    });
}

/// The headers of the loops that have an anchor, and are in no other that has.
fn outermost_anchored(function: &Function) -> EntitySet<Block> {
    let (flow, mut headers, mut inside) = (Flow::of(function), EntitySet::new(), EntitySet::new());
    for the_loop in loops::of(function).iter().rev() {
        if !inside.contains(the_loop.header()) && anchor_of(function, &flow, the_loop).is_some() {
            headers.insert(the_loop.header());
            inside.extend(the_loop.blocks.iter().copied());
        }
    }
    headers
}
