//! A sum of small terms cannot overflow, if it starts small and the loop is not too long.

use rustc_hash::FxHashSet;

use super::{LONGEST_SPAN, Predicator};
use crate::ir::{Binary, Comparison, Emit, Function, Op, Unary, Value};
use crate::passes::analysis::bounds;
use crate::passes::machine::loops::preheader::Guard;

/// A sum that starts below this in size has room to move as far again.
const LARGEST_SUM: i64 = 1 << 61;
const LARGEST_TERM: i64 = LARGEST_SUM / LONGEST_SPAN;

/// The checked additions and subtractions, each with the index of an operand that is small.
pub type Terms = FxHashSet<(Value, usize)>;

pub fn small_terms(function: &mut Function) -> Terms {
    let is_sum = |function: &Function, value: Value| {
        matches!(function[value].op, Op::Binary(Binary::CheckedAdd | Binary::CheckedSubtract))
    };
    let mut terms = Terms::default();
    if function.instructions().any(|value| is_sum(function, value)) {
        bounds::analyse(function, |function, known, _, value| {
            let Some(sum) = value.filter(|&value| is_sum(function, value)) else { return };
            for (index, &arg) in function[sum].args.iter().enumerate() {
                let bounds = known.of(function, arg);
                if -LARGEST_TERM <= bounds.low() && bounds.high() <= LARGEST_TERM {
                    terms.insert((sum, index));
                }
            }
        });
    }
    terms
}

/// A parameter that each iteration changes by a small term, in the checked operation `next`.
pub struct Sum {
    first: Value,
    next: Value,
}

impl Predicator<'_, '_, '_> {
    pub(super) fn sums(&self, terms: &Terms) -> Vec<Sum> {
        let (function, each) = (&*self.before.function, self.context.each);
        let nexts = function[each.latches[0]].exit.operands();
        let sum = |(index, (param, &next)): (usize, (&Value, &Value))| {
            let term = match (function[next].op, &function[next].args[..]) {
                _ if self.variables.contains_key(param) => return None,
                (_, [same, _]) if same == param => 1,
                (Op::Binary(Binary::CheckedAdd), [_, same]) if same == param => 0,
                _ => return None,
            };
            terms.contains(&(next, term)).then(|| Sum { first: self.before.initial(index), next })
        };
        function[each.header()].params.iter().zip(nexts).enumerate().filter_map(sum).collect()
    }

    pub(super) fn bound(&mut self, &Sum { first, next }: &Sum) {
        let code = &mut *self.before;
        let raised = code.binary_with(Binary::Add, first, LARGEST_SUM);
        let starts_small = code.compare_with(Comparison::Below, raised, 2 * LARGEST_SUM);
        code.guard(starts_small, true);
        for &block in &self.context.each.blocks {
            if let Some(guard) = Guard::of(code.function, block)
                && code.function[guard.condition].op == Op::Unary(Unary::Overflowed)
                && code.function[guard.condition].args[0] == next
            {
                guard.remove(code.function, block);
            }
        }
    }
}
