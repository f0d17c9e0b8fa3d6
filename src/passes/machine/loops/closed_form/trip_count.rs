//! Trip counts: how many iterations a loop completes before an exit's condition holds.
//!
//! Arithmetic wraps, so a counter may step over its bound, or reach it only on a later lap.

use super::Solver;
use super::recurrences::Recurrence;
use crate::ir::{Binary, Comparison, Emit, Op, Routine, Type, Unary, Value, inverse};

#[derive(Clone, Copy)]
pub struct TripCount {
    /// The count. If the exit is never taken, this is the type's largest value, or anything at all
    /// where `never` is true.
    pub iterations: Value,
    never: Option<Value>,
    /// Whether the exit is known to be taken in the end.
    pub is_certain: bool,
}

/// Asks for the first `k` at which `start + step * k`, wrapped, is from 0 to `highest`. Every
/// comparison is reduced to this.
#[derive(Clone, Copy)]
struct RangeQuery {
    start: Value,
    step: Value,
    highest: Value,
}

impl Solver<'_> {
    pub fn trip_count(&mut self, condition: Value, wanted: bool) -> Option<TripCount> {
        if self.is_invariant(condition) {
            let never = if wanted { self.code.not(condition) } else { condition };
            return Some(TripCount {
                iterations: self.code.constant(self.ty, 0),
                never: Some(never),
                is_certain: false,
            });
        }
        let instruction = self.code.function[condition].clone();
        match (instruction.op, wanted, &instruction.args[..]) {
            (Op::Unary(Unary::Not), _, &[operand]) => self.trip_count(operand, !wanted),
            (Op::Binary(Binary::Or), true, &[left, right])
            | (Op::Binary(Binary::And), false, &[left, right]) => {
                let (left, right) =
                    (self.trip_count(left, wanted)?, self.trip_count(right, wanted)?);
                Some(self.earlier(left, right))
            }
            (Op::Compare(Comparison::Equal), _, &[left, right]) => {
                let (left, right) = (self.affine(left)?, self.affine(right)?);
                let gap = self.code.subtract(left.start, right.start);
                let step = self.code.subtract(left.step, right.step);
                let start = self.code.binary_with(Binary::Add, gap, if wanted { 0 } else { -1 });
                let highest = self.code.constant(self.ty, if wanted { 0 } else { -2 });
                self.first_in_range(RangeQuery { start, step, highest })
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

    pub fn earlier(&mut self, first: TripCount, second: TripCount) -> TripCount {
        let [a, b] = [first, second].map(|count| self.iterations_or_most(count));
        let a_is_earlier = self.code.compare(Comparison::Below, a, b);
        TripCount {
            iterations: self.code.select(a_is_earlier, a, b),
            never: None,
            is_certain: first.is_certain || second.is_certain,
        }
    }

    fn iterations_or_most(&mut self, count: TripCount) -> Value {
        let most = self.code.constant(self.ty, -1);
        count
            .never
            .map_or(count.iterations, |never| self.code.select(never, most, count.iterations))
    }

    /// The recurrence of a value that changes by the same step in each iteration.
    fn affine(&mut self, value: Value) -> Option<Recurrence> {
        self.recurrence(value).filter(|recurrence| self.is_zero(recurrence.acceleration))
    }

    /// The trip count until `left < right` is `wanted`. `least` is the lowest value: 0 for an
    /// unsigned comparison, and `i64::MIN` for a signed one.
    fn first_in_order(
        &mut self,
        left: Value,
        right: Value,
        least: i64,
        wanted: bool,
    ) -> Option<TripCount> {
        let (left, right) = (self.affine(left)?, self.affine(right)?);
        let [least, greatest] =
            [least, least.wrapping_sub(1)].map(|bits| self.code.constant(self.ty, bits));
        let left_moves = self.is_zero(right.step);
        let (moving, still) = if left_moves { (left, right) } else { (right, left) };
        let (Recurrence { start, step, .. }, bound) = (moving, still.start);
        if !self.is_zero(still.step) {
            return None;
        }
        // The side that changes must reach the range from `low` to `high`. That range is empty if
        // `bound` is `impossible`, as in `x < 0` for an unsigned `x`.
        let (low, high, impossible) = match (left_moves, wanted) {
            (true, true) => (least, self.code.binary_with(Binary::Add, bound, -1), Some(least)),
            (true, false) => (bound, greatest, None),
            (false, true) => {
                (self.code.binary_with(Binary::Add, bound, 1), greatest, Some(greatest))
            }
            (false, false) => (least, bound, None),
        };
        let query = RangeQuery {
            start: self.code.subtract(start, low),
            step,
            highest: self.code.subtract(high, low),
        };
        let count = self.first_in_range(query)?;
        let never =
            impossible.map(|impossible| self.code.compare(Comparison::Equal, bound, impossible));
        Some(match never.filter(|&never| !self.is_zero(never)) {
            Some(never) => TripCount {
                iterations: self.iterations_or_most(count),
                never: Some(never),
                is_certain: false,
            },
            None => count,
        })
    }

    fn first_in_range(&mut self, query: RangeQuery) -> Option<TripCount> {
        let RangeQuery { start, step, highest } = query;
        let certain = |iterations| Some(TripCount { iterations, never: None, is_certain: true });
        if let (Op::Select, &[condition, if_true, if_false]) =
            (self.code.function[step].op, &self.code.function[step].args[..])
            && [if_true, if_false].iter().all(|&step| self.code.known(step).is_some())
        {
            let yes = self.first_in_range(RangeQuery { step: if_true, ..query })?;
            let no = self.first_in_range(RangeQuery { step: if_false, ..query })?;
            let [a, b] = [yes, no].map(|count| self.iterations_or_most(count));
            let is_certain = yes.is_certain && no.is_certain;
            return Some(TripCount {
                iterations: self.code.select(condition, a, b),
                never: None,
                is_certain,
            });
        }

        let fall = self.code.negate(step);
        let width = self.code.binary_with(Binary::Add, highest, 1);
        match self.code.known(step) {
            Some(0) => {
                let never = self.code.compare(Comparison::Below, highest, start);
                Some(TripCount { iterations: step, never: Some(never), is_certain: false })
            }
            Some(step) if self.is_zero(highest) => Some(self.reach_zero(start, step)),
            // Subtracting `width` until less than `width` is left is division. If the range holds
            // every byte, `width` wraps to 0; `quotient` then gives 0, which is right.
            _ if fall == width && self.ty == Type::Byte => Some(TripCount {
                iterations: self.quotient(start, width),
                never: None,
                is_certain: self.code.known(width).is_some(),
            }),
            _ if self.cannot_skip(fall, highest) => {
                let beyond = self.code.subtract(start, width);
                certain(self.strides(query, beyond, fall))
            }
            _ if self.cannot_skip(step, highest) => {
                let top = self.code.constant(self.ty, -1);
                let room = self.code.subtract(top, start);
                certain(self.strides(query, room, step))
            }
            _ if self.ty == Type::Byte => {
                let args = [start, step, highest].map(|byte| self.code.unary(Unary::Extend, byte));
                let iterations = self.code.runtime(Routine::ByteTripCount, &args);
                let is_certain = self.code.known(step).is_some_and(|step| step % 2 == 1);
                Some(TripCount {
                    iterations: self.code.unary(Unary::Truncate, iterations),
                    never: None,
                    is_certain,
                })
            }
            _ => None,
        }
    }

    /// Whether a counter with this stride must land in the range, which is at least as wide.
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
    fn reach_zero(&mut self, start: Value, step: i64) -> TripCount {
        let twos = step.trailing_zeros();
        let factor = inverse(step >> twos).wrapping_neg();
        let scaled = self.code.binary_with(Binary::Multiply, start, factor);
        let iterations = self.code.binary_with(Binary::ShiftRight, scaled, twos.into());
        let low_bits = self.code.binary_with(Binary::And, start, !(-1 << twos));
        let divides = self.code.compare_with(Comparison::Equal, low_bits, 0);
        TripCount { iterations, never: Some(self.code.not(divides)), is_certain: twos == 0 }
    }

    /// 0 if the counter starts in the range, and else the number of strides that pass `distance`.
    fn strides(&mut self, query: RangeQuery, distance: Value, stride: Value) -> Value {
        let whole = self.quotient(distance, stride);
        let iterations = self.code.binary_with(Binary::Add, whole, 1);
        let starts_outside = self.code.compare(Comparison::Below, query.highest, query.start);
        let none = self.code.constant(self.ty, 0);
        self.code.select(starts_outside, iterations, none)
    }

    /// Divides bytes by multiplying with a reciprocal. Words may only be divided by 1.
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
