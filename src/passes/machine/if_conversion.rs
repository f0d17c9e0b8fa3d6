//! If-conversion: turns small branches into selects, which cannot be mispredicted and leave loops
//! easier to analyse.
//!
//! ```text
//! if c { x = x + 1 }    =>    x = c ? x + 1 : x
//! ```

use crate::ir::{Block, Exit, Function, Op, Value};

/// The most instructions, counting the selects, that may run needlessly to save one branch.
const BUDGET: usize = 14;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    function.blocks.keys().rev().filter(|&block| convert(function, block).is_some()).count() > 0
}

fn convert(function: &mut Function, block: Block) -> Option<()> {
    let Exit::Branch(condition, arms) = function[block].exit else { return None };
    let [Exit::Jump(merge, if_true), Exit::Jump(other, if_false)] =
        arms.map(|arm| function[arm].exit.clone())
    else {
        return None;
    };
    let work: Vec<Value> =
        arms.iter().flat_map(|&arm| &function[arm].body).copied().take(BUDGET + 1).collect();
    let differing = || if_true.iter().zip(&if_false).filter(|(yes, no)| yes != no);
    let is_cheap = |&value: &Value| {
        function[value].op.is_speculable() && !matches!(function[value].op, Op::Runtime(_))
    };
    // Some machines select floats with a branch anyway.
    let worthwhile = merge == other
        && arms.iter().all(|&arm| !function[arm].cold)
        && work.len() + differing().count() <= BUDGET
        && work.iter().all(is_cheap)
        && differing().all(|(&value, _)| !function[value].ty.is_float());
    if !worthwhile {
        return None;
    }

    for arm in arms {
        function[arm] = Default::default();
    }
    function[block].body.extend(work);
    let at = function[condition].at;
    let choose = |(&yes, &no): (&Value, &Value)| {
        if yes == no {
            return yes;
        }
        let select = function.add_value(Op::Select, &[condition, yes, no], function[yes].ty, at);
        function[block].body.push(select);
        select
    };
    let args = if_true.iter().zip(&if_false).map(choose).collect();
    function[block].exit = Exit::Jump(merge, args);
    Some(())
}
