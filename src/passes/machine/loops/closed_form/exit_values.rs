//! Computes what a loop's parameters hold after a given number of iterations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::recurrences::{Memo, Recurrence};
use super::{Carried, Solver};
use crate::ir::{Binary, Comparison, Emit, Instruction, Op, Routine, Type, Unary, Value};

/// What has been worked out so far, by value and number of iterations.
type Known = FxHashMap<(Value, Value), Value>;

/// A counter that is reset whenever a condition on it holds, like the remainder in a division by
/// counting. It first restarts in iteration `first`, and then every `period` iterations; both are
/// words.
struct PeriodicCounter {
    initial: Value,
    step: Value,
    restart: Value,
    /// The value of the condition that makes it restart.
    restarts_if: bool,
    first: Value,
    period: Value,
}

impl Solver<'_> {
    pub fn values_after(&mut self, params: &[Value], iterations: Value) -> Option<Vec<Value>> {
        let mut known = Known::default();
        params
            .iter()
            .map(|&param| self.value_in(param, iterations, &mut known, &mut Vec::new()))
            .collect()
    }

    /// What `value` is in iteration `k`. `open` lists the parameters whose values are being worked
    /// out, so that a cycle among them is refused.
    fn value_in(
        &mut self,
        value: Value,
        k: Value,
        known: &mut Known,
        open: &mut Vec<Value>,
    ) -> Option<Value> {
        if self.is_invariant(value) {
            return Some(value);
        }
        if let Some(&result) = known.get(&(value, k)) {
            return Some(result);
        }
        let result = match self.carried.get(&value) {
            Some(&carried) => self.param_in(value, carried, k, known, open)?,
            None if self.code.function[value].op == Op::Parameter => return None,
            None => {
                let Instruction { op, mut args, ty, .. } = self.code.function[value].clone();
                for arg in &mut args {
                    *arg = self.value_in(*arg, k, known, open)?;
                }
                self.code.emit_typed(op, &args, ty)
            }
        };
        known.insert((value, k), result);
        Some(result)
    }

    fn param_in(
        &mut self,
        param: Value,
        carried: Carried,
        k: Value,
        known: &mut Known,
        open: &mut Vec<Value>,
    ) -> Option<Value> {
        /// A longer chain of copies of copies is not worth the code that it would take.
        const LONGEST_CHAIN: usize = 4;
        if let Some(recurrence) = self.recurrence(param) {
            return Some(self.term(recurrence, k));
        }
        let by_formula = self
            .power(param, carried, k)
            .or_else(|| self.periodic_in(param, k))
            .or_else(|| self.conditional_sum(param, carried, k));
        if by_formula.is_some() || open.contains(&param) || open.len() == LONGEST_CHAIN {
            return by_formula;
        }
        // A wrap-around variable: it takes a value from the iteration before that does not depend
        // on the variable itself.
        open.push(param);
        let before = self.code.binary_with(Binary::Add, k, -1);
        let computed = self.value_in(carried.next, before, known, open)?;
        open.pop();
        let is_first = self.code.compare_with(Comparison::Equal, k, 0);
        Some(self.code.select(is_first, carried.first, computed))
    }

    /// A geometric induction variable: a byte that each iteration multiplies by the same number.
    fn power(&mut self, param: Value, carried: Carried, k: Value) -> Option<Value> {
        let next = self.linear(carried.next, Some(param))?;
        let only_multiplies = self.is_zero(next.rest.start) && self.is_constant(next.rest);
        if self.ty != Type::Byte || !only_multiplies || self.is_zero(next.factor) {
            return None;
        }
        let args = [next.factor, k].map(|byte| self.code.unary(Unary::Extend, byte));
        let power = self.code.runtime(Routine::WrappingPower, &args);
        let power = self.code.unary(Unary::Truncate, power);
        Some(self.code.multiply(carried.first, power))
    }

    /// The condition and the two arms of the select that gives a parameter its next value.
    fn next_choice(&self, param: Value) -> Option<[Value; 3]> {
        let next = &self.code.function[self.carried[&param].next];
        next.args[..].try_into().ok().filter(|_| next.op == Op::Select && self.ty == Type::Byte)
    }

    /// What `value` adds to `param`, if that is the same in every iteration.
    fn increment(&mut self, value: Value, param: Value) -> Option<Value> {
        let form = self.linear(value, Some(param))?;
        (self.code.known(form.factor) == Some(1) && self.is_constant(form.rest))
            .then_some(form.rest.start)
    }

    fn periodic_counter(&mut self, param: Value) -> Option<PeriodicCounter> {
        let [condition, if_true, if_false] = self.next_choice(param)?;
        let restarts_if = self.is_invariant(if_true);
        let (restart, counted) =
            if restarts_if { (if_true, if_false) } else { (if_false, if_true) };
        let step = self
            .increment(counted, param)
            .filter(|_| self.is_invariant(restart) && self.depends_only_on(condition, param))?;
        let initial = self.carried[&param].first;
        let [first, later] = [initial, restart].map(|start| {
            let mut supposed = Memo::default();
            let acceleration = self.code.constant(self.ty, 0);
            supposed.params.insert(param, Some(Recurrence { start, step, acceleration }));
            let actual = std::mem::replace(&mut self.recurrence, supposed);
            let count = self.trip_count(condition, restarts_if).filter(|count| count.is_certain);
            self.recurrence = actual;
            Some(self.code.unary(Unary::Extend, count?.iterations))
        });
        let period = self.code.binary_with(Binary::Add, later?, 1);
        Some(PeriodicCounter { initial, step, restart, restarts_if, first: first?, period })
    }

    fn depends_only_on(&self, value: Value, param: Value) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![value]);
        while let Some(value) = pending.pop() {
            if !self.is_invariant(value) && seen.insert(value) {
                pending.extend(&self.code.function[value].args);
            }
        }
        seen.iter().all(|&value| value == param || !self.carried.contains_key(&value))
    }

    /// Whether the counter has restarted before iteration `k`; then the whole periods since it
    /// first did, and the iterations that are left over.
    fn periods(&mut self, counter: &PeriodicCounter, k: Value) -> (Value, Value, Value) {
        let k = self.code.unary(Unary::Extend, k);
        let has_restarted = self.code.compare(Comparison::Below, counter.first, k);
        let since = self.code.subtract(k, counter.first);
        let since = self.code.binary_with(Binary::Add, since, -1);
        // A period of 256 truncates to 0. `quotient` gives 0 for that divisor, which is right.
        let [since, period] =
            [since, counter.period].map(|word| self.code.unary(Unary::Truncate, word));
        let periods = self.quotient(since, period);
        let whole = self.code.multiply(periods, period);
        (has_restarted, periods, self.code.subtract(since, whole))
    }

    fn periodic_in(&mut self, param: Value, k: Value) -> Option<Value> {
        let counter = self.periodic_counter(param)?;
        let (has_restarted, _, further) = self.periods(&counter, k);
        let start = self.code.select(has_restarted, counter.restart, counter.initial);
        let steps = self.code.select(has_restarted, further, k);
        let counted = self.code.multiply(steps, counter.step);
        Some(self.code.add(start, counted))
    }

    /// A sum that grows by one amount when a periodic counter restarts, and by another when it does
    /// not.
    fn conditional_sum(&mut self, param: Value, carried: Carried, k: Value) -> Option<Value> {
        let [condition, if_true, if_false] = self.next_choice(param)?;
        let if_true = self.increment(if_true, param)?;
        let if_false = self.increment(if_false, param)?;
        let mut peers = self.code.function[self.the_loop.header()].params.clone();
        peers.retain(|&peer| self.next_choice(peer).is_some_and(|[same, ..]| same == condition));
        let counter = peers.into_iter().find_map(|peer| self.periodic_counter(peer))?;
        let (on_restart, otherwise) =
            if counter.restarts_if { (if_true, if_false) } else { (if_false, if_true) };

        let (has_restarted, periods, _) = self.periods(&counter, k);
        let code = &mut self.code;
        let some = code.binary_with(Binary::Add, periods, 1);
        let none = code.constant(Type::Byte, 0);
        let restarts = code.select(has_restarted, some, none);
        let others = code.subtract(k, restarts);
        let rare = code.multiply(restarts, on_restart);
        let common = code.multiply(others, otherwise);
        let growth = code.add(rare, common);
        Some(code.add(carried.first, growth))
    }
}
