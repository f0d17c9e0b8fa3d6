//! The passes that work on machine values, once dynamic operations are expanded.

pub mod closed_form;
pub mod hoist;
pub mod if_conversion;
pub mod inline_streams;
pub mod merge_output;
pub mod strength;
pub mod thread_jumps;

use super::scalar::clean_up;
use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Function, Tables, loops, verify};

/// Each round closes one more level of nested loops, or flattens one more level of branches.
const MOST_LOOP_ROUNDS: usize = 24;

pub fn optimise(function: &mut Function, tables: &Tables) {
    clean_up(function);
    let mut run = |name: &str, pass: fn(&mut Function) -> bool| {
        let changed = pass(function);
        if changed {
            verify::function_after(name, function, tables);
            clean_up(function);
        }
        changed
    };
    for _ in 0..MOST_LOOP_ROUNDS {
        if !(run("if-conversion", if_conversion::run) | run("closed form", close_loops)) {
            break;
        }
    }
    run("thread jumps", thread_jumps::run);
    strength::run(function);
}

/// Says whether any loop was closed.
pub fn close_loops(function: &mut Function) -> bool {
    let flow = Flow::of(function);
    let loops = loops::find(&flow, &Dominators::of(&flow));
    hoist::run(function, &loops);
    closed_form::run(function, &loops)
}
