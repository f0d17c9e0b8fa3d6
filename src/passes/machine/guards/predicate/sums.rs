//! A sum of small terms cannot overflow, if it starts small and the loop is not too long.

use rustc_hash::FxHashSet;

use super::{LONGEST_SPAN, Predicator};
use crate::ir::{Binary, Comparison, Emit, Function, Op, Unary, Value};
use crate::passes::analysis::bounds;
use crate::passes::analysis::induction::Carried;

/// A sum that starts below this in size has room to move as far again.
const LARGEST_SUM: i64 = 1 << 61;
const LARGEST_TERM: i64 = LARGEST_SUM / LONGEST_SPAN;

/// The checked additions and subtractions, each with an operand that is small.
pub type Terms = FxHashSet<(Value, Value)>;

pub fn small_terms(function: &mut Function) -> Terms {
    let is_sum = |function: &Function, value: Value| {
        matches!(function[value].op, Op::Binary(Binary::CheckedAdd | Binary::CheckedSubtract))
    };
    let mut terms = Terms::default();
    if function.instructions().any(|value| is_sum(function, value)) {
        bounds::analyse(function, |function, known, _, value| {
            let Some(sum) = value.filter(|&value| is_sum(function, value)) else { return };
            for &arg in &function[sum].args {
                let bounds = known.of(function, arg);
                if -LARGEST_TERM <= bounds.low() && bounds.high() <= LARGEST_TERM {
                    terms.insert((sum, arg));
                }
            }
        });
    }
    terms
}

impl Predicator<'_, '_, '_> {
    /// The parameters that each iteration changes by a small term, in a checked operation.
    pub(super) fn sums(&self, terms: &Terms) -> Vec<Carried> {
        let is_sum = |carried: &Carried| {
            let term = carried.accumulation(self.preheader.function);
            !self.induction.is_linear(carried.param)
                && term.is_some_and(|(_, term)| terms.contains(&(carried.next, term)))
        };
        self.induction.carried.iter().copied().filter(is_sum).collect()
    }

    pub(super) fn bound(&mut self, &Carried { first, next, .. }: &Carried) {
        let code = &mut *self.preheader;
        let raised = code.binary_with(Binary::Add, first, LARGEST_SUM);
        let starts_small = code.compare_with(Comparison::Below, raised, 2 * LARGEST_SUM);
        code.guard(starts_small, true);
        for &block in &self.context.the_loop.blocks {
            if let Some(guard) = code.function[block].exit.guard()
                && code.function[guard.condition].op == Op::Unary(Unary::Overflowed)
                && code.function[guard.condition].args[0] == next
            {
                code.function.decide(block, guard.wanted);
            }
        }
    }
}
