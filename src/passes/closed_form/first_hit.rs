//! Finds the first pass in which a condition holds.

use super::Solver;
use super::series::Series;
use crate::ir::{Binary, Comparison, Emit, Op, Routine, Type, Unary, Value};

#[derive(Clone, Copy)]
pub struct Hit {
    /// How many passes come before it. If there is no such pass, it is the highest count, or
    /// anything at all when `never` is true.
    pub passes: Value,
    never: Option<Value>,
    /// Whether there is sure to be such a pass.
    pub is_certain: bool,
}

/// The question "when is `start + step * k`, wrapped, at most `highest`?"
#[derive(Clone, Copy)]
struct Chase {
    start: Value,
    step: Value,
    highest: Value,
}

impl Solver<'_> {
    pub fn first_hit(&mut self, condition: Value, wanted: bool) -> Option<Hit> {
        if self.is_invariant(condition) {
            let never = if wanted { self.code.not(condition) } else { condition };
            return Some(Hit {
                passes: self.code.constant(self.ty, 0),
                never: Some(never),
                is_certain: false,
            });
        }
        let instruction = self.code.function[condition].clone();
        match (instruction.op, wanted, &instruction.args[..]) {
            (Op::Unary(Unary::Not), _, &[operand]) => self.first_hit(operand, !wanted),
            (Op::Binary(Binary::Or), true, &[left, right])
            | (Op::Binary(Binary::And), false, &[left, right]) => {
                let (left, right) = (self.first_hit(left, wanted)?, self.first_hit(right, wanted)?);
                Some(self.earlier(left, right))
            }
            (Op::Compare(Comparison::Equal), _, &[left, right]) => {
                let (left, right) = (self.line(left)?, self.line(right)?);
                let gap = self.code.subtract(left.start, right.start);
                let step = self.code.subtract(left.step, right.step);
                let start = self.code.binary_with(Binary::Add, gap, if wanted { 0 } else { -1 });
                let highest = self.code.constant(self.ty, if wanted { 0 } else { -2 });
                self.catch(Chase { start, step, highest })
            }
            (Op::Compare(Comparison::Below), _, &[left, right]) => {
                self.first_in_order(left, right, 0, wanted)
            }
            (Op::Compare(Comparison::Less), _, &[left, right]) => {
                self.first_in_order(left, right, i64::MIN, wanted)
            }
            _ => None,
        }
    }

    pub fn earlier(&mut self, first: Hit, second: Hit) -> Hit {
        let [a, b] = [first, second].map(|hit| self.passes_or_most(hit));
        let a_is_earlier = self.code.compare(Comparison::Below, a, b);
        Hit {
            passes: self.code.select(a_is_earlier, a, b),
            never: None,
            is_certain: first.is_certain || second.is_certain,
        }
    }

    fn passes_or_most(&mut self, hit: Hit) -> Value {
        let most = self.code.constant(self.ty, -1);
        hit.never.map_or(hit.passes, |never| self.code.select(never, most, hit.passes))
    }

    /// The series of a value that changes evenly.
    fn line(&mut self, value: Value) -> Option<Series> {
        self.series(value).filter(|series| self.is_zero(series.bend))
    }

    /// When `left < right` is `wanted`, in an order that begins at `least`.
    fn first_in_order(
        &mut self,
        left: Value,
        right: Value,
        least: i64,
        wanted: bool,
    ) -> Option<Hit> {
        let (left, right) = (self.line(left)?, self.line(right)?);
        let [least, greatest] =
            [least, least.wrapping_sub(1)].map(|bits| self.code.constant(self.ty, bits));
        let left_moves = self.is_zero(right.step);
        let (moving, still) = if left_moves { (left, right) } else { (right, left) };
        let (Series { start, step, .. }, bound) = (moving, still.start);
        if !self.is_zero(still.step) {
            return None;
        }
        // The moving side must come to lie from `low` to `high`; no value does if `bound` is
        // `hopeless`.
        let (low, high, hopeless) = match (left_moves, wanted) {
            (true, true) => (least, self.code.binary_with(Binary::Add, bound, -1), Some(least)),
            (true, false) => (bound, greatest, None),
            (false, true) => {
                (self.code.binary_with(Binary::Add, bound, 1), greatest, Some(greatest))
            }
            (false, false) => (least, bound, None),
        };
        let chase = Chase {
            start: self.code.subtract(start, low),
            step,
            highest: self.code.subtract(high, low),
        };
        let hit = self.catch(chase)?;
        let never = hopeless.map(|hopeless| self.code.compare(Comparison::Equal, bound, hopeless));
        Some(match never.filter(|&never| !self.is_zero(never)) {
            Some(never) => {
                Hit { passes: self.passes_or_most(hit), never: Some(never), is_certain: false }
            }
            None => hit,
        })
    }

    fn catch(&mut self, chase: Chase) -> Option<Hit> {
        let Chase { start, step, highest } = chase;
        let certain = |passes| Some(Hit { passes, never: None, is_certain: true });
        if let (Op::Select, &[condition, if_true, if_false]) =
            (self.code.function[step].op, &self.code.function[step].args[..])
            && [if_true, if_false].iter().all(|&step| self.code.known(step).is_some())
        {
            let yes = self.catch(Chase { step: if_true, ..chase })?;
            let no = self.catch(Chase { step: if_false, ..chase })?;
            let [a, b] = [yes, no].map(|hit| self.passes_or_most(hit));
            let is_certain = yes.is_certain && no.is_certain;
            return Some(Hit {
                passes: self.code.select(condition, a, b),
                never: None,
                is_certain,
            });
        }

        let fall = self.code.negate(step);
        let width = self.code.binary_with(Binary::Add, highest, 1);
        match self.code.known(step) {
            Some(0) => {
                let never = self.code.compare(Comparison::Below, highest, start);
                Some(Hit { passes: step, never: Some(never), is_certain: false })
            }
            Some(step) if self.is_zero(highest) => Some(self.reach_zero(start, step)),
            // This is division: taking a number away while that much is left. A width that wraps
            // to 0 is a target of everything, and 0's reciprocal rightly gives no passes.
            _ if fall == width && self.ty == Type::Byte => Some(Hit {
                passes: self.quotient(start, width),
                never: None,
                is_certain: self.code.known(width).is_some(),
            }),
            _ if self.cannot_skip(fall, highest) => {
                let beyond = self.code.subtract(start, width);
                certain(self.strides(chase, beyond, fall))
            }
            _ if self.cannot_skip(step, highest) => {
                let top = self.code.constant(self.ty, -1);
                let room = self.code.subtract(top, start);
                certain(self.strides(chase, room, step))
            }
            _ if self.ty == Type::Byte => {
                let args = [start, step, highest].map(|byte| self.code.unary(Unary::Extend, byte));
                let passes = self.code.runtime(Routine::FirstHit, &args);
                let is_certain = self.code.known(step).is_some_and(|step| step % 2 == 1);
                Some(Hit {
                    passes: self.code.unary(Unary::Truncate, passes),
                    never: None,
                    is_certain,
                })
            }
            _ => None,
        }
    }

    /// A constant stride no longer than the target is wide cannot step over it.
    fn cannot_skip(&self, stride: Value, highest: Value) -> bool {
        match (self.code.known(stride), self.code.known(highest)) {
            (Some(1), _) => true,
            (Some(stride), Some(highest)) if self.ty == Type::Byte => {
                (1..=highest + 1).contains(&stride)
            }
            _ => false,
        }
    }

    /// Solves `start + step * k = 0`. An even step keeps the low bits of `start`, which must be
    /// zero.
    fn reach_zero(&mut self, start: Value, step: i64) -> Hit {
        let twos = step.trailing_zeros();
        let odd = step >> twos;
        // Each of Newton's steps doubles the number of correct bits.
        let inverse = (0..5)
            .fold(odd, |guess, _| guess.wrapping_mul(2_i64.wrapping_sub(odd.wrapping_mul(guess))));
        let scaled = self.code.binary_with(Binary::Multiply, start, inverse.wrapping_neg());
        let passes = self.code.binary_with(Binary::ShiftRight, scaled, twos.into());
        let low_bits = self.code.binary_with(Binary::And, start, !(-1 << twos));
        let divides = self.code.compare_with(Comparison::Equal, low_bits, 0);
        Hit { passes, never: Some(self.code.not(divides)), is_certain: twos == 0 }
    }

    /// No passes if the chase starts on target, and else enough strides to get past `distance`.
    fn strides(&mut self, chase: Chase, distance: Value, stride: Value) -> Value {
        let whole = self.quotient(distance, stride);
        let passes = self.code.binary_with(Binary::Add, whole, 1);
        let off_target = self.code.compare(Comparison::Below, chase.highest, chase.start);
        let none = self.code.constant(self.ty, 0);
        self.code.select(off_target, passes, none)
    }

    /// Of bytes, unless the divisor is 1.
    pub fn quotient(&mut self, dividend: Value, divisor: Value) -> Value {
        if self.code.known(divisor) == Some(1) {
            return dividend;
        }
        let dividend = self.code.unary(Unary::Extend, dividend);
        let reciprocal = self.code.unary(Unary::Reciprocal, divisor);
        let scaled = self.code.multiply(dividend, reciprocal);
        let quotient = self.code.binary_with(Binary::ShiftRight, scaled, 16);
        self.code.unary(Unary::Truncate, quotient)
    }
}
