//! Value speculation: tests once before a loop that its arrays hold no [outlier], and not each element.
//!
//! ```text
//! loop { x = a[i]; guard x is small; guard x + x fits; ... }
//!     =>    guard a's flag is clear; loop { x = a[i]; ... }
//! ```
//!
//! The elements get a range, by which the guards are dropped, and their addresses a proof that keeps them
//! below the test. A loop that itself raises the flag is not trusted, but most stores of outliers are on
//! slow paths, which leave the fast copy.
//!
//! [outlier]: crate::ir::Tables::outlier_flags

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::{
    AliasClass, Bounds, Claim, Comparison, Emit, Function, Op, Tables, Type, Value, loops,
};
use crate::passes::analysis::effects::Effects;
use crate::passes::machine::loops::preheader::Preheader;
use crate::passes::scalar::clean_up;

pub fn run(function: &mut Function, effects: &Effects, tables: &Tables) {
    if tables.outlier_flags.is_empty() {
        return;
    }
    let (flow, mut covered) = (Flow::of(function), EntitySet::new());
    // One test serves a whole nest.
    for the_loop in loops::of(function).iter().rev() {
        let preheader = Preheader::of(function, &flow, the_loop).filter(Preheader::can_guard);
        let Some(mut preheader) = preheader.filter(|_| !covered.contains(the_loop.header())) else {
            continue;
        };
        covered.extend(the_loop.blocks.iter().copied());
        let written =
            effects.written_by(preheader.function, the_loop.instructions(preheader.function));
        let mut proofs = FxHashMap::default();
        for &block in &the_loop.blocks {
            for value in std::mem::take(&mut preheader.function[block].body) {
                // Stores too, or they would not be seen to go where loads do.
                if let Op::Load(access) | Op::Store(access) = preheader.function[value].op
                    && let AliasClass::Items(group) = access.class
                    && let Some(&flag) = tables.outlier_flags.get(&group)
                    && !written.contains(AliasClass::Global(flag))
                {
                    let proof = *proofs.entry(flag).or_insert_with(|| {
                        let state = preheader.emit_typed(Op::LoadGlobal(flag), &[], Type::Word);
                        let is_clear = preheader.compare_with(Comparison::Equal, state, 0);
                        preheader.guard(is_clear, true);
                        preheader.emit(Op::Refine(Claim::Untestable), &[state])
                    });
                    let items = rely_on(preheader.function, value, proof);
                    preheader.function[block].body.push(items);
                }
                preheader.function[block].body.push(value);
            }
        }
    }
    clean_up(function);
}

/// Gives an `access` to an element an address that depends on `proof`, and a load its range.
fn rely_on(function: &mut Function, access: Value, proof: Value) -> Value {
    let (bare, at) = (function[access].args[0], function[access].at);
    let items = function.add_value(Op::Refine(Claim::Inherited), &[bare, proof], Type::Word, at);
    function[access].args[0] = items;
    if let Op::Load(place) = &mut function[access].op {
        place.is_refined = true;
        let range = function.ranges.entry(access).or_insert(Bounds::WORD);
        *range = range.meet(Bounds::NO_OUTLIER).expect("an array starts as zeros");
    }
    items
}
