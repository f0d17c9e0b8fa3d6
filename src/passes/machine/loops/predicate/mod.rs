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

use super::preheader::{Guard, Preheader};
use super::rotate::bottom_test;
use super::{Context, for_each_loop};
use crate::ir::flow::Flow;
use crate::ir::{Binary, Block, Comparison, Emit, Exit, Function, Op, Type, Unary, Value};

/// A loop that would count further is left to the fallback, until it has less far to go.
const LONGEST_SPAN: i64 = 1 << 40;
/// With no larger step, a variable cannot wrap all the way round in such a loop.
const LARGEST_STEP: u64 = 1 << 20;
/// How many operations may lie between an induction variable and a guard.
const DEPTH: u32 = 4;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut changed) = (Flow::of(function), false);
    let terms = sums::small_terms(function);
    for_each_loop(function, |before, context| {
        let Some(test) =
            bottom_test(before.function, &flow, context.each).filter(|_| before.can_guard())
        else {
            return;
        };
        let variables = induction_variables(before, context);
        let mut this = Predicator { before, context, variables, ends: FxHashMap::default() };
        let blocks =
            context.each.blocks.iter().copied().filter(|&block| context.runs_every_time(block));
        let guards =
            Vec::from_iter(blocks.filter_map(|block| Some((block, this.linear_guard(block)?))));
        let sums = this.sums(&terms);
        let polynomials = this.polynomial_guards(test);
        let has_work = !(guards.is_empty() && sums.is_empty() && polynomials.is_empty());
        let Some(counter) = this.counter(test).filter(|_| has_work) else { return };
        let span = this.span(&counter);
        sums.iter().for_each(|sum| this.bound(sum));
        for (block, guard) in guards {
            this.predicate(guard, &span);
            guard.remove(this.before.function, block);
        }
        this.bound_polynomials(&polynomials, &span);
        changed = true;
    });
    changed
}

/// A parameter that each iteration adds the same to.
#[derive(Clone, Copy)]
struct InductionVariable {
    first: Value,
    op: Binary,
    step: Value,
}

fn induction_variables(
    before: &Preheader,
    context: &Context,
) -> FxHashMap<Value, InductionVariable> {
    let function = &*before.function;
    let (params, nexts) = (
        &function[context.each.header()].params,
        function[context.each.latches[0]].exit.operands(),
    );
    let variable = |(index, (&param, &next)): (usize, (&Value, &Value))| {
        let Op::Binary(op) = function[next].op else { return None };
        let step = match (op.unchecked(), &function[next].args[..]) {
            (Binary::Add | Binary::Subtract, &[same, step]) if same == param => step,
            (Binary::Add, &[step, same]) if same == param => step,
            _ => return None,
        };
        let variable = InductionVariable { first: before.initial(index), op: op.unchecked(), step };
        (context.is_invariant(step) && function[param].ty == Type::Word)
            .then_some((param, variable))
    };
    params.iter().zip(nexts).enumerate().filter_map(variable).collect()
}

/// The loop goes on until `variable + offset`, which moves by `step`, reaches or passes `bound`.
struct Counter {
    variable: Value,
    offset: i64,
    /// A power of two, or the negation of one.
    step: i64,
    bound: Value,
    ends: Ending,
}

#[derive(Clone, Copy, PartialEq)]
enum Ending {
    At,
    AtOrPast,
    Past,
}

/// How far the counter has moved by the last iteration, and by how much it does in each.
struct Span {
    distance: Value,
    stride: i64,
}

struct Predicator<'a, 'f, 'c> {
    before: &'a mut Preheader<'f>,
    context: &'a Context<'c>,
    variables: FxHashMap<Value, InductionVariable>,
    /// What values are in the first and the last iteration.
    ends: FxHashMap<Value, [Value; 2]>,
}

impl Predicator<'_, '_, '_> {
    fn constant_step(&self, variable: Value) -> Option<i64> {
        let InductionVariable { op, step, .. } = *self.variables.get(&variable)?;
        let step = self
            .before
            .function
            .as_constant(step)
            .filter(|step| step.unsigned_abs() <= LARGEST_STEP)?;
        Some(if op == Binary::Add { step } else { -step })
    }

    fn counter(&self, test: Block) -> Option<Counter> {
        let function = &*self.before.function;
        let Exit::Branch(condition, [if_true, _]) = function[test].exit else { return None };
        let (Op::Compare(comparison), &[left, right]) =
            (function[condition].op, &function[condition].args[..])
        else {
            return None;
        };
        let (goes_on_if, left_moves) =
            (self.context.each.contains(if_true), self.context.is_invariant(right));
        let (moving, bound) = if left_moves { (left, right) } else { (right, left) };
        let (variable, offset) = function.split_constant(moving);
        let step =
            self.constant_step(variable).filter(|step| step.unsigned_abs().is_power_of_two())?;
        let ends = match (comparison, goes_on_if) {
            (Comparison::Equal, false) => Ending::At,
            (Comparison::Less, true) if left_moves == (step > 0) => Ending::AtOrPast,
            (Comparison::Less, false) if left_moves == (step < 0) => Ending::Past,
            _ => return None,
        };
        self.context.is_invariant(bound).then_some(Counter { variable, offset, step, bound, ends })
    }

    fn span(&mut self, &Counter { variable, offset, step, bound, ends }: &Counter) -> Span {
        let (first, stride) = (self.variables[&variable].first, step.abs());
        if ends != Ending::At {
            // The counter must not wrap as it passes the bound.
            let step = self.before.word(step);
            self.checked(Binary::CheckedAdd, bound, step);
        }
        let code = &mut *self.before;
        let tested = code.binary_with(Binary::Add, first, offset);
        let gap =
            if step > 0 { code.subtract(bound, tested) } else { code.subtract(tested, bound) };
        let slack = match ends {
            Ending::At => 0,
            Ending::AtOrPast => stride - 1,
            Ending::Past => stride,
        };
        let rounded_up = code.binary_with(Binary::Add, gap, slack);
        let distance = code.binary_with(Binary::And, rounded_up, -stride);
        if ends == Ending::At {
            let lands_on_it = code.compare(Comparison::Equal, distance, gap);
            code.guard(lands_on_it, true);
        }
        let is_near = code.compare_with(Comparison::Below, distance, LONGEST_SPAN);
        code.guard(is_near, true);
        Span { distance, stride }
    }

    fn is_linear(&self, value: Value, depth: u32) -> bool {
        let instruction = &self.before.function[value];
        if self.context.is_invariant(value) || self.variables.contains_key(&value) {
            return true;
        }
        let (Op::Binary(op), &[left, right], 1..) = (instruction.op, &instruction.args[..], depth)
        else {
            return false;
        };
        let stays_linear = match op.unchecked() {
            Binary::Add | Binary::Subtract => true,
            Binary::Multiply => self.context.is_invariant(left) || self.context.is_invariant(right),
            Binary::ShiftLeft => self.before.function.as_constant(right) == Some(1),
            Binary::SignedShiftRight => {
                self.before.function.as_constant(right) == Some(1)
                    && self.constant_step(left).is_some_and(|step| step % 2 == 0)
            }
            _ => false,
        };
        stays_linear && self.is_linear(left, depth - 1) && self.is_linear(right, depth - 1)
    }

    /// The guard that ends `block`, if it passes in between wherever it passes at both ends.
    fn linear_guard(&self, block: Block) -> Option<Guard> {
        let function = &*self.before.function;
        let guard = Guard::of(function, block)?;
        let args = &function[guard.condition].args;
        let is_convex = match function[guard.condition].op {
            Op::Unary(Unary::Overflowed) => !guard.wanted,
            Op::Compare(Comparison::Below) => {
                let is_natural = function.as_constant(args[1]).is_none_or(|limit| limit >= 0);
                guard.wanted && self.context.is_invariant(args[1]) && is_natural
            }
            Op::Compare(Comparison::Less) => true,
            _ => false,
        };
        (is_convex && args.iter().all(|&arg| self.is_linear(arg, DEPTH))).then_some(guard)
    }

    fn predicate(&mut self, guard: Guard, span: &Span) {
        let condition = self.before.function[guard.condition].clone();
        let operands = Vec::from_iter(condition.args.iter().map(|&arg| self.ends_of(arg, span)));
        // Finding the ends of a checked operation has tested it already.
        let Op::Compare(comparison) = condition.op else { return };
        if comparison == Comparison::Below {
            let is_negative = self.before.compare_with(Comparison::Less, condition.args[1], 0);
            self.before.guard(is_negative, false);
        }
        for (left, right) in operands[0].into_iter().zip(operands[1]) {
            let outcome = self.before.compare(comparison, left, right);
            self.before.guard(outcome, guard.wanted);
        }
    }

    fn ends_of(&mut self, value: Value, span: &Span) -> [Value; 2] {
        if self.context.is_invariant(value) {
            return [value; 2];
        }
        if let Some(&ends) = self.ends.get(&value) {
            return ends;
        }
        let instruction = self.before.function[value].clone();
        let ends = match instruction.op {
            Op::Binary(op @ Binary::SignedShiftRight) => {
                let ends = self.ends_of(instruction.args[0], span);
                ends.map(|end| self.before.binary(op, end, instruction.args[1]))
            }
            Op::Binary(op) => {
                let [left, right] = [0, 1].map(|index| self.ends_of(instruction.args[index], span));
                let (op, right) = match op.unchecked() {
                    Binary::Add => (Binary::CheckedAdd, right),
                    Binary::Subtract => (Binary::CheckedSubtract, right),
                    Binary::Multiply => (Binary::CheckedMultiply, right),
                    _ => (Binary::CheckedAdd, left),
                };
                [0, 1].map(|end| self.checked(op, left[end], right[end]))
            }
            _ => [self.variables[&value].first, self.last_value(value, span)],
        };
        self.ends.insert(value, ends);
        ends
    }

    fn last_value(&mut self, variable: Value, span: &Span) -> Value {
        let InductionVariable { first, op, step } = self.variables[&variable];
        let constant = self.constant_step(variable);
        let code = &mut *self.before;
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
        let result = self.before.binary(op, left, right);
        let overflowed = self.before.unary(Unary::Overflowed, result);
        self.before.guard(overflowed, false);
        result
    }
}
