//! Loop predication: replaces a guard on an induction variable with guards on its first and last
//! values, before the loop.
//!
//! ```text
//! do { guard i + 1 < length; ...; i = i + 1 } while i <= n
//!     =>    guard first + 1 < length; guard n + 1 < length; do { ...; i = i + 1 } while i <= n
//! ```
//!
//! A linear function that does not overflow at either end lies between its values there. The checks
//! for overflow in [sums] and [polynomials] leave the loop too.

mod polynomials;
mod sums;

use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::{Binary, Block, Comparison, Emit, Function, Guard, Op, Unary, Value};
use crate::passes::analysis::induction::{Carried, Counter, Ending, Induction};
use crate::passes::machine::loops::preheader::Preheader;
use crate::passes::machine::loops::rotate::bottom_test;
use crate::passes::machine::loops::{Context, for_each_loop};

/// A loop that would count further is left to the fallback, until it has less far to go.
const LONGEST_SPAN: i64 = 1 << 40;
/// With no larger step, a variable cannot wrap all the way round in such a loop.
const LARGEST_STEP: u64 = 1 << 20;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut changed) = (Flow::of(function), false);
    let terms = sums::small_terms(function);
    for_each_loop(function, |preheader, context| {
        let Some(test) = bottom_test(preheader.function, &flow, context.the_loop)
            .filter(|_| preheader.can_guard())
        else {
            return;
        };
        let Some(induction) = &Induction::of(preheader.function, context.the_loop, context.homes)
        else {
            return;
        };
        let mut this = Predicator { preheader, context, induction, ends: FxHashMap::default() };
        let blocks =
            context.the_loop.blocks.iter().copied().filter(|&block| context.runs_every_time(block));
        let guards =
            Vec::from_iter(blocks.filter_map(|block| Some((block, this.linear_guard(block)?))));
        let sums = this.sums(&terms);
        let polynomials = this.polynomial_guards(test);
        let has_work = !(guards.is_empty() && sums.is_empty() && polynomials.is_empty());
        let Some(span) = has_work.then(|| this.span(test)).flatten() else { return };
        sums.iter().for_each(|sum| this.bound(sum));
        for (block, guard) in guards {
            this.predicate(guard, &span);
            this.preheader.function.decide(block, guard.wanted);
        }
        this.bound_polynomials(&polynomials, &span);
        changed = true;
    });
    changed
}

/// How far the counter has moved by the last iteration, and by how much it does in each.
struct Span {
    distance: Value,
    stride: i64,
}

struct Predicator<'a, 'f, 'c> {
    preheader: &'a mut Preheader<'f>,
    context: &'a Context<'c>,
    induction: &'a Induction,
    /// What values are in the first and the last iteration.
    ends: FxHashMap<Value, [Value; 2]>,
}

impl Predicator<'_, '_, '_> {
    fn carried(&self, param: Value) -> Option<Carried> {
        self.induction.carried.iter().copied().find(|carried| carried.param == param)
    }

    fn small_step(&self, value: Value) -> Option<i64> {
        self.induction.step(value).filter(|step| step.unsigned_abs() <= LARGEST_STEP)
    }

    /// Works out how far the loop goes, if its `test` is of a basic variable whose step is a power of two.
    fn span(&mut self, test: Block) -> Option<Span> {
        let Counter { tested, step, bound, ending, is_unsigned } =
            self.induction.counter(self.preheader.function, self.context.the_loop, test)?;
        let (variable, offset) = self.preheader.function.split_constant(tested);
        let (first, stride) = (self.carried(variable)?.first, self.small_step(variable)?.abs());
        if is_unsigned || stride.count_ones() != 1 {
            return None;
        }
        if ending != Ending::At {
            // The counter must not wrap as it passes the bound.
            let step = self.preheader.word(step);
            self.checked(Binary::CheckedAdd, bound, step);
        }
        let code = &mut *self.preheader;
        let tested = code.binary_with(Binary::Add, first, offset);
        let gap =
            if step > 0 { code.subtract(bound, tested) } else { code.subtract(tested, bound) };
        let slack = match ending {
            Ending::At => 0,
            Ending::AtOrPast => stride - 1,
            Ending::Past => stride,
        };
        let rounded_up = code.binary_with(Binary::Add, gap, slack);
        let distance = code.binary_with(Binary::And, rounded_up, -stride);
        if ending == Ending::At {
            let lands_on_it = code.compare(Comparison::Equal, distance, gap);
            code.guard(lands_on_it, true);
        }
        let is_near = code.compare_with(Comparison::Below, distance, LONGEST_SPAN);
        code.guard(is_near, true);
        Some(Span { distance, stride })
    }

    /// The guard that ends `block`, if it passes in between wherever it passes at both ends.
    fn linear_guard(&self, block: Block) -> Option<Guard> {
        let function = &*self.preheader.function;
        let guard = function[block].exit.guard()?;
        let args = &function[guard.condition].args;
        let is_convex = match function[guard.condition].op {
            Op::Unary(Unary::Overflowed) => !guard.wanted && !self.context.is_invariant(args[0]),
            Op::Compare(Comparison::Below) => {
                let is_natural = function.as_constant(args[1]).is_none_or(|limit| limit >= 0);
                guard.wanted && self.context.is_invariant(args[1]) && is_natural
            }
            Op::Compare(Comparison::Less) => true,
            _ => false,
        };
        (is_convex && args.iter().all(|&arg| self.induction.is_linear(arg))).then_some(guard)
    }

    fn predicate(&mut self, guard: Guard, span: &Span) {
        let condition = self.preheader.function[guard.condition].clone();
        let operands = Vec::from_iter(condition.args.iter().map(|&arg| self.guard_ends(arg, span)));
        // The guards at its ends are all that a checked operation needs.
        let Op::Compare(comparison) = condition.op else { return };
        if comparison == Comparison::Below {
            let is_negative = self.preheader.compare_with(Comparison::Less, condition.args[1], 0);
            self.preheader.guard(is_negative, false);
        }
        for (left, right) in operands[0].into_iter().zip(operands[1]) {
            let outcome = self.preheader.compare(comparison, left, right);
            self.preheader.guard(outcome, guard.wanted);
        }
    }

    /// What a linear value is in the first and the last iteration, with guards that neither overflows.
    fn guard_ends(&mut self, value: Value, span: &Span) -> [Value; 2] {
        if self.context.is_invariant(value) {
            return [value; 2];
        }
        if let Some(&ends) = self.ends.get(&value) {
            return ends;
        }
        let instruction = self.preheader.function[value].clone();
        let ends = match instruction.op {
            Op::Binary(op @ Binary::SignedShiftRight) => {
                let ends = self.guard_ends(instruction.args[0], span);
                ends.map(|end| self.preheader.binary(op, end, instruction.args[1]))
            }
            Op::Binary(op) => {
                let [left, right] =
                    [0, 1].map(|index| self.guard_ends(instruction.args[index], span));
                let (op, right) = match op.unchecked() {
                    Binary::Add => (Binary::CheckedAdd, right),
                    Binary::Subtract => (Binary::CheckedSubtract, right),
                    Binary::Multiply => (Binary::CheckedMultiply, right),
                    // A shift by one.
                    _ => (Binary::CheckedAdd, left),
                };
                [0, 1].map(|end| self.checked(op, left[end], right[end]))
            }
            _ => {
                let variable = self.carried(value).expect("it is a basic variable");
                [variable.first, self.last_value(variable, span)]
            }
        };
        self.ends.insert(value, ends);
        ends
    }

    fn last_value(&mut self, variable: Carried, span: &Span) -> Value {
        let (op, step) =
            variable.accumulation(self.preheader.function).expect("it is a basic variable");
        let (first, constant) = (variable.first, self.small_step(variable.param));
        let code = &mut *self.preheader;
        let iterations =
            code.binary_with(Binary::ShiftRight, span.distance, span.stride.ilog2().into());
        let Some(step) = constant else {
            let change = self.checked(Binary::CheckedMultiply, iterations, step);
            let op = if op == Binary::Add { Binary::CheckedAdd } else { Binary::CheckedSubtract };
            return self.checked(op, first, change);
        };
        let change = match step.abs() {
            size if size == span.stride => span.distance,
            size => code.binary_with(Binary::Multiply, iterations, size),
        };
        // Left unchecked, this often folds to the loop's bound.
        let last = if step > 0 { code.add(first, change) } else { code.subtract(first, change) };
        let (lower, higher) = if step > 0 { (first, last) } else { (last, first) };
        let has_wrapped = code.compare(Comparison::Less, higher, lower);
        code.guard(has_wrapped, false);
        last
    }

    fn checked(&mut self, op: Binary, left: Value, right: Value) -> Value {
        let result = self.preheader.binary(op, left, right);
        let overflowed = self.preheader.unary(Unary::Overflowed, result);
        self.preheader.guard(overflowed, false);
        result
    }
}
