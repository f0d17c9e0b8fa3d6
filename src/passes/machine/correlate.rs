//! Correlated branches: where two paths meet only to test again what parted them, each gets its own copy
//! of that test. Value numbering then decides both.
//!
//! ```text
//! if c { A }; if not c { B }    =>    if c { A } else { B }
//! ```
//!
//! That is how a language without `else` says it.

use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Block, Exit, Function};
use crate::passes::scalar::duplicate::Copies;

/// The most instructions that are copied to save one branch.
const LONGEST_COPIED: usize = 8;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let flow = Flow::of(function);
    let dominators = Dominators::of(&flow);
    let joins = flow
        .order
        .iter()
        .filter_map(|&join| Some((join, jumps_where_true(function, &flow, &dominators, join)?)));
    let joins = Vec::from_iter(joins);
    if joins.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for (join, jumps) in joins {
        copies.add(function, &[join]);
        let copy = copies.of(join).expect("it has just been copied");
        jumps.into_iter().for_each(|from| function[from].exit.successors_mut()[0] = copy);
    }
    copies.repair(function);
    true
}

/// The blocks that jump to `join` with its condition true, if it is false in all the others.
fn jumps_where_true(
    function: &Function,
    flow: &Flow,
    dominators: &Dominators,
    join: Block,
) -> Option<Vec<Block>> {
    let (data, fork) = (&function[join], dominators.parent(join)?);
    let (&Exit::Branch(earlier, [if_true, if_false]), &Exit::Branch(condition, _)) =
        (&function[fork].exit, &data.exit)
    else {
        return None;
    };
    if earlier != condition || data.cold || data.fallback || data.body.len() > LONGEST_COPIED {
        return None;
    }
    let (where_true, others): (Vec<Block>, Vec<Block>) =
        flow.predecessors[join].iter().partition(|&&from| dominators.dominates(if_true, from));
    others.iter().all(|&from| dominators.dominates(if_false, from)).then_some(where_true)
}
