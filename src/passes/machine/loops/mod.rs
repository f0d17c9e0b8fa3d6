//! The passes that work on loops.

pub mod bytes;
pub mod closed_form;
pub mod preheader;
pub mod promote;
pub mod rotate;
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
    pub the_loop: &'a Loop,
    pub homes: &'a mut Homes,
    pub dominators: &'a Dominators,
}

impl Context<'_> {
    pub fn is_invariant(&self, value: Value) -> bool {
        self.the_loop.is_invariant(value, self.homes)
    }

    /// Whether each iteration that goes round runs `block`.
    pub fn runs_every_time(&self, block: Block) -> bool {
        self.the_loop.latches.iter().all(|&latch| self.dominators.dominates(block, latch))
    }
}

/// Calls `work` on each loop that has one way in, the inner ones first. It may add guards before the
/// loop, but must otherwise leave the edges between blocks alone.
pub fn for_each_loop(function: &mut Function, mut work: impl FnMut(&mut Preheader, &mut Context)) {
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
        for the_loop in &loops::find(&flow, &dominators) {
            if done.contains(the_loop.header()) || function[the_loop.header()].fallback {
                continue;
            }
            if the_loop.blocks.iter().any(|&block| outdated.contains(block)) {
                is_stale = true;
                continue;
            }
            done.insert(the_loop.header());
            let Some(mut preheader) = Preheader::of(function, &flow, the_loop) else { continue };
            let (entry, length) = (preheader.block, preheader.function[preheader.block].body.len());
            work(
                &mut preheader,
                &mut Context { the_loop, homes: &mut homes, dominators: &dominators },
            );
            if preheader.block != entry {
                outdated.insert(entry);
            }
            function[entry].body[length..].iter().for_each(|&value| homes[value] = Some(entry));
        }
    }
    simplify_cfg::run(function);
}
