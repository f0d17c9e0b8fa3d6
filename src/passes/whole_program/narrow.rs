//! Gives a tested value a new name in each branch, so that inference can say more about it there.
//! The textbooks call these pi nodes.
//!
//! ```text
//! if i < n { xs[i] }    =>    if i < n { j = Narrow i; xs[j] }
//! ```

use rustc_hash::FxHashMap;

use crate::ir::flow::{Dominators, Flow, Visit};
use crate::ir::{Dynamic, Exit, Function, Op, Routine, Type, Value};
use crate::passes::analysis::scoped::ScopedMap;

pub fn run(function: &mut Function) {
    let flow = Flow::of(function);
    // The innermost name of each original value, and the original of each new name.
    let mut latest = ScopedMap::<Value, Value>::default();
    let mut originals = FxHashMap::<Value, Value>::default();
    for visit in Dominators::of(&flow).walk {
        let Visit::Enter(block) = visit else {
            latest.leave();
            continue;
        };
        latest.enter();
        let mut narrowings = Vec::new();
        if let Some(from) = flow.only_predecessor(block)
            && let Exit::Branch(condition, [if_true, _]) = function[from].exit
            && is_informative(function[condition].op)
        {
            for (operand, tested) in (0..).zip(function[condition].args.clone()) {
                if function[tested].op.is_floating() {
                    continue;
                }
                let original = originals.get(&tested).copied().unwrap_or(tested);
                let op = Op::Dynamic(Dynamic::Narrow { operand, outcome: block == if_true });
                let args = [latest.get(&original).unwrap_or(original), condition];
                let narrowed = function.add_value(op, &args, Type::Dyn, function[condition].at);
                latest.insert(original, narrowed);
                originals.insert(narrowed, original);
                narrowings.push(narrowed);
            }
        }
        let rename = |operand: &mut Value| *operand = latest.get(operand).unwrap_or(*operand);
        let data = &mut function.blocks[block];
        for &value in &data.body {
            function.values[value].args.iter_mut().for_each(rename);
        }
        data.exit.operands_mut().iter_mut().for_each(rename);
        data.body.splice(0..0, narrowings);
    }
}

fn is_informative(condition: Op) -> bool {
    use Routine::{Equal, IsNonZero, Less, LessOrEqual, Truth};
    matches!(
        condition,
        Op::Dynamic(Dynamic::Is(_)) | Op::Runtime(Equal | Less | LessOrEqual | Truth | IsNonZero)
    )
}
