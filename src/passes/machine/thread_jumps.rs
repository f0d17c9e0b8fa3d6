//! Jump threading: gives the ways into a short test their own copies of it, where they know something of
//! its outcome. Value numbering then decides the copies.
//!
//! ```text
//! fast:  jump test(a < b)                    fast:  branch a < b, yes, no
//! slow:  jump test(@Less a, b)         =>    slow:  branch (@Less a, b), yes, no
//! test(c):  branch c, yes, no
//!
//! if c { A }; if not c { B }           =>    if c { A } else { B }
//! ```

use cranelift_entity::SecondaryMap;

use crate::ir::flow::{Dominators, Flow};
use crate::ir::{Block, Function, Value};
use crate::passes::scalar::duplicate::Copies;

/// In instructions: for a test that gets one copy, and for one that gets a copy for each way in.
const LONGEST_COPIED_ONCE: usize = 8;
const LONGEST_COPIED_OFTEN: usize = 2;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, uses) = (Flow::of(function), function.use_counts());
    let (dominators, mut threads) = (Dominators::of(&flow), Vec::new());
    for &test in flow.order.iter().filter(|&&block| function[block].exit.fork().is_some()) {
        if only_tests_params(function, test, &uses) {
            threads.extend(flow.predecessors[test].iter().skip(1).map(|&from| (test, vec![from])));
        } else {
            threads
                .extend(jumps_where_true(function, &flow, &dominators, test).map(|it| (test, it)));
        }
    }
    if threads.is_empty() {
        return false;
    }
    let mut copies = Copies::default();
    for (test, jumps) in threads {
        copies.add(function, &[test], &jumps);
    }
    copies.repair(function);
    true
}

fn only_tests_params(function: &Function, block: Block, uses: &SecondaryMap<Value, u32>) -> bool {
    let data = &function[block];
    let is_local = |&value: &Value| {
        function.operands_in(block).filter(|&operand| operand == value).count()
            == uses[value] as usize
    };
    !data.params.is_empty()
        && data.body.len() <= LONGEST_COPIED_OFTEN
        && data.body.iter().all(|&value| function[value].op.is_speculable())
        && data.params.iter().chain(&data.body).all(is_local)
}

/// The blocks that jump to `test` with its condition true, if it is false in all the others.
fn jumps_where_true(
    function: &Function,
    flow: &Flow,
    dominators: &Dominators,
    test: Block,
) -> Option<Vec<Block>> {
    let data = &function[test];
    let (earlier, [if_true, if_false]) = function[dominators.parent(test)?].exit.fork()?;
    let is_repeated = data.exit.operands() == [earlier] && flow.predecessors[test].len() > 1;
    if !is_repeated || data.cold || data.fallback || data.body.len() > LONGEST_COPIED_ONCE {
        return None;
    }
    let (where_true, others): (Vec<Block>, Vec<Block>) =
        flow.predecessors[test].iter().partition(|&&from| dominators.dominates(if_true, from));
    others.iter().all(|&from| dominators.dominates(if_false, from)).then_some(where_true)
}
