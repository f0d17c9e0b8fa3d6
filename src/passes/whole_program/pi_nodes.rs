//! Gives a tested value a new name in each branch, so that inference can say more about it there.
//! The textbooks call these pi nodes. An index gets one too, after an access that has checked it.
//!
//! ```text
//! if i < n { xs[i] }    =>    if i < n { j = Pi i; xs[j] }
//! ```

use rustc_hash::FxHashMap;

use crate::ir::flow::{Dominators, Flow, Visit};
use crate::ir::{Dynamic, Exit, Function, Instruction, Op, Routine, Type, Value};
use crate::passes::analysis::scoped::ScopedMap;

pub fn run(function: &mut Function) {
    let (flow, mut names) = (Flow::of(function), Names::default());
    for visit in Dominators::of(&flow).walk {
        let Visit::Enter(block) = visit else {
            names.latest.leave();
            continue;
        };
        names.latest.enter();
        let mut body = Vec::new();
        if let Some(from) = flow.only_predecessor(block)
            && let Exit::Branch(condition, [if_true, _]) = function[from].exit
        {
            for test in tests_in(function, &names, condition) {
                let operands = 0..function[test].args.len() as u8;
                body.extend(
                    operands
                        .filter_map(|operand| names.add(function, test, operand, block == if_true)),
                );
            }
        }
        for value in std::mem::take(&mut function[block].body) {
            names.rename(&mut function[value].args);
            body.push(value);
            if let Op::Runtime(Routine::ArrayElement | Routine::SetArrayElement) =
                function[value].op
            {
                body.extend(names.add(function, value, 1, true));
            }
        }
        names.rename(function[block].exit.operands_mut());
        function[block].body = body;
    }
}

/// The instructions whose operands a branch on `condition` says something about. A difference counts
/// as true unless it is 0, which is ZTOALC L's only way to compare.
fn tests_in(function: &Function, names: &Names, condition: Value) -> Vec<Value> {
    use Routine::{Equal, IsNonZero, Less, LessOrEqual, Subtract, SubtractInPlace, Truth};
    let Instruction { op, args, .. } = &function[condition];
    match op {
        Op::Runtime(IsNonZero)
            if let tested = names.original(args[0])
                && let Op::Runtime(Subtract | SubtractInPlace) = function[tested].op =>
        {
            vec![condition, tested]
        }
        Op::Dynamic(Dynamic::Is(_))
        | Op::Runtime(Equal | Less | LessOrEqual | Truth | IsNonZero) => vec![condition],
        _ => Vec::new(),
    }
}

#[derive(Default)]
struct Names {
    /// The innermost name of each original value.
    latest: ScopedMap<Value, Value>,
    /// The original of each new name.
    originals: FxHashMap<Value, Value>,
}

impl Names {
    /// A new name for an operand of `test`, unless that is a constant.
    fn add(
        &mut self,
        function: &mut Function,
        test: Value,
        operand: u8,
        outcome: bool,
    ) -> Option<Value> {
        let tested = function[test].args[usize::from(operand)];
        if function[tested].op.is_floating() {
            return None;
        }
        let original = self.original(tested);
        let op = Op::Dynamic(Dynamic::Pi { operand, outcome });
        let args = [self.latest.get(&original).unwrap_or(original), test];
        let pi = function.add_value(op, &args, Type::Dyn, function[test].at);
        self.latest.insert(original, pi);
        self.originals.insert(pi, original);
        Some(pi)
    }

    fn original(&self, value: Value) -> Value {
        self.originals.get(&value).copied().unwrap_or(value)
    }

    fn rename(&self, operands: &mut [Value]) {
        for operand in operands {
            *operand = self.latest.get(operand).unwrap_or(*operand);
        }
    }
}
