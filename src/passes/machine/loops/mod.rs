//! The passes that work on loops.

pub mod bytes;
pub mod closed_form;
pub mod hoist;
pub mod predicate;
pub mod preheader;
pub mod promote;
pub mod rotate;
pub mod sink;
pub mod sink_guards;
pub mod superblock;
pub mod trust;
pub mod unroll;
pub mod vectorise;

use cranelift_entity::EntitySet;

use crate::ir::flow::{Dominators, Flow};
use crate::ir::loops::{self, Loop};
use crate::ir::{Block, Function, Homes, Value};
use crate::passes::scalar::simplify_cfg;
use preheader::Preheader;

/// A loop that is being worked on.
pub struct Context<'a> {
    pub each: &'a Loop,
    pub homes: &'a mut Homes,
    dominators: &'a Dominators,
}

impl Context<'_> {
    pub fn is_invariant(&self, value: Value) -> bool {
        self.each.is_invariant(value, self.homes)
    }

    /// Whether each iteration that goes round runs `block`.
    pub fn runs_every_time(&self, block: Block) -> bool {
        self.each.latches.iter().all(|&latch| self.dominators.dominates(block, latch))
    }
}

/// Calls `work` on each loop that has one way in, the inner ones first. It may add guards before the
/// loop, but must otherwise leave the edges between blocks alone.
fn for_each_loop(function: &mut Function, mut work: impl FnMut(&mut Preheader, &mut Context)) {
    if !loops::may_exist(function) {
        return;
    }
    let mut done = EntitySet::new();
    let mut is_stale = true;
    // New blocks outdate the loops around them, so those wait for the next round.
    while std::mem::take(&mut is_stale) {
        let flow = Flow::of(function);
        let dominators = Dominators::of(&flow);
        let (mut homes, mut outdated) = (function.homes(), EntitySet::new());
        for each in &loops::find(&flow, &dominators) {
            if done.contains(each.header()) || function[each.header()].fallback {
                continue;
            }
            if each.blocks.iter().any(|&block| outdated.contains(block)) {
                is_stale = true;
                continue;
            }
            done.insert(each.header());
            let Some(mut before) = Preheader::of(function, &flow, each) else { continue };
            let (entry, length) = (before.block, before.function[before.block].body.len());
            work(&mut before, &mut Context { each, homes: &mut homes, dominators: &dominators });
            if before.block != entry {
                outdated.insert(entry);
            }
            function[entry].body[length..].iter().for_each(|&value| homes[value] = Some(entry));
        }
    }
    simplify_cfg::run(function);
}
