//! Arithmetic and order on small integers, which works on their tagged words as they are.

use super::Expander;
use super::paths::Slow;
use crate::abi::layout::CellKind;
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Kinds, Range};

/// The bits that are clear in the word of any integer from 0 to 2^30. One test of them rules out
/// both a wrong tag and an overflow.
const NOT_A_COUNTER: u64 = i32::MIN as u64 | 1;

impl Expander<'_> {
    pub(super) fn all_may_be(&self, values: &[Value], kinds: Kinds) -> bool {
        values.iter().all(|&value| self.facts(value).may_be(kinds))
    }

    /// The integers that `value` may be, once it is known to be small.
    fn small_range(&self, value: Value) -> Range {
        self.facts(value).range.meet(Range::SMALL)
    }

    /// An operation whose result may be an integer, and perhaps a float.
    pub(super) fn arithmetic(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let on_integers =
            routine != Routine::Divide && self.all_may_be(self.args(call), Kinds::INTEGER);
        let on_floats = self.has_float_path(call);
        let on_counters = !on_floats && self.is_counter_step(routine, call);
        (on_integers || on_floats).then(|| {
            self.paths(call, Type::Word, Slow::MaySucceed, |this, paths| {
                this.attempt(paths, on_counters, |this, next| {
                    this.counter_step(routine, call, next)
                });
                this.attempt(paths, on_integers, |this, next| {
                    this.on_integers(routine, call, next, paths.slow)
                });
                this.attempt(paths, on_floats, |this, next| this.mixed_float_path(call, next));
            })
        })
    }

    /// Whether this adds or takes 1, and would need checks of both the tag and overflow.
    fn is_counter_step(&self, routine: Routine, call: Value) -> bool {
        use Routine::{Add, AddInPlace, Subtract, SubtractInPlace};
        let &[counter, step] = self.args(call) else { return false };
        let (counter, step) = (self.facts(counter), self.facts(step));
        let moves_toward = match (routine, step.range.single()) {
            (Add | AddInPlace, Some(1)) | (Subtract | SubtractInPlace, Some(-1)) => {
                counter.range.high()
            }
            (Add | AddInPlace, Some(-1)) | (Subtract | SubtractInPlace, Some(1)) => {
                counter.range.low()
            }
            _ => return false,
        };
        step.is_small()
            && !Range::new(moves_toward, moves_toward).is_small()
            && counter.may_be(Kinds::INTEGER)
    }

    fn counter_step(&mut self, routine: Routine, call: Value, next: Block) -> Value {
        let [counter, step] = [0, 1].map(|index| self.tagged(self.args(call)[index]));
        self.code.function()[next].cold = true;
        self.require_bits(counter, NOT_A_COUNTER, 0, next);
        let op = if matches!(routine, Routine::Add | Routine::AddInPlace) {
            Binary::Add
        } else {
            Binary::Subtract
        };
        self.code.binary(op, counter, step)
    }

    fn on_integers(
        &mut self,
        routine: Routine,
        call: Value,
        not_small: Block,
        slow: Block,
    ) -> Value {
        use Binary::*;
        let &[left, right] = self.args(call) else {
            return self.sign_change(routine, self.args(call)[0], not_small, slow);
        };
        let [a, b] = self.require_small([left, right], not_small);
        let (of_a, of_b) = (self.small_range(left), self.small_range(right));
        match routine {
            Routine::Add | Routine::AddInPlace => {
                self.checked_if_needed([Add, CheckedAdd], a, b, of_a.sum(of_b), slow)
            }
            Routine::Subtract | Routine::SubtractInPlace => self.checked_if_needed(
                [Subtract, CheckedSubtract],
                a,
                b,
                of_a.difference(of_b),
                slow,
            ),
            Routine::Multiply => {
                let (tagged, factor) = if of_a.single().is_some() { (b, a) } else { (a, b) };
                let factor = self.untag_integer(factor);
                self.checked_if_needed(
                    [Multiply, CheckedMultiply],
                    tagged,
                    factor,
                    of_a.product(of_b),
                    slow,
                )
            }
            _ => {
                if of_b.low() <= 0 {
                    let zero = self.code.word(0);
                    let is_positive = self.code.compare(Comparison::Less, zero, b);
                    self.code.require(is_positive, slow);
                }
                self.division(routine, a, b, of_a, of_b)
            }
        }
    }

    /// An operation on words of the new function, checked unless its `result` is sure to be small.
    fn checked_if_needed(
        &mut self,
        [plain, checked]: [Binary; 2],
        a: Value,
        b: Value,
        result: Range,
        on_overflow: Block,
    ) -> Value {
        if result.is_small() {
            return self.code.binary(plain, a, b);
        }
        let result = self.code.binary(checked, a, b);
        let overflowed = self.code.unary(Unary::Overflowed, result);
        self.code.leave_if(overflowed, on_overflow);
        result
    }

    fn sign_change(
        &mut self,
        routine: Routine,
        operand: Value,
        not_small: Block,
        slow: Block,
    ) -> Value {
        let [word] = self.require_small([operand], not_small);
        let (zero, range) = (self.code.word(0), self.small_range(operand).negated());
        let subtractions = [Binary::Subtract, Binary::CheckedSubtract];
        let opposite = self.checked_if_needed(subtractions, zero, word, range, slow);
        if routine == Routine::Negate {
            return opposite;
        }
        let is_negative = self.code.compare(Comparison::Less, word, zero);
        self.code.select(is_negative, opposite, word)
    }

    /// Rounds down. The tagged words `a` and `b` are of the new function, and `b` is positive.
    fn division(
        &mut self,
        routine: Routine,
        a: Value,
        b: Value,
        of_a: Range,
        of_b: Range,
    ) -> Value {
        let wants_rest = routine == Routine::Modulo;
        let code = &mut self.code;
        let power_of_two =
            of_b.single().filter(|&divisor| divisor > 0 && divisor.count_ones() == 1);
        let quotient = match (power_of_two, wants_rest) {
            (Some(power), true) => return code.binary_with(Binary::And, a, 2 * power - 1),
            (Some(power), false) => {
                code.binary_with(Binary::SignedShiftRight, a, i64::from(power.ilog2()) + 1)
            }
            (None, true) if of_a.low() >= 0 => return code.binary(Binary::NaturalRemainder, a, b),
            (None, false) if of_a.low() >= 0 => code.binary(Binary::NaturalDivide, a, b),
            (None, _) => {
                // For a negative `a`, floor(a / b) is !(!a / b), and !a is not negative.
                let sign = code.binary_with(Binary::SignedShiftRight, a, 63);
                let folded = code.binary(Binary::Xor, a, sign);
                let quotient = code.binary(Binary::NaturalDivide, folded, b);
                code.binary(Binary::Xor, quotient, sign)
            }
        };
        if !wants_rest {
            return self.tag_integer(quotient);
        }
        let whole = self.code.multiply(quotient, b);
        self.code.subtract(a, whole)
    }

    pub(super) fn order(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let &[left, right] = self.args(call) else { return None };
        let on_integers = self.all_may_be(&[left, right], Kinds::INTEGER);
        let on_characters = self.all_may_be(&[left, right], Kinds::CHARACTER);
        let on_floats = self.may_mix_with_float(&[left, right]);
        let in_order = move |this: &mut Self, [a, b]: [Value; 2]| {
            if routine == Routine::Less {
                return this.code.compare(Comparison::Less, a, b);
            }
            let is_greater = this.code.compare(Comparison::Less, b, a);
            this.code.not(is_greater)
        };
        (on_integers || on_characters || on_floats).then(|| {
            self.paths(call, Type::Bool, Slow::MaySucceed, |this, paths| {
                this.attempt(paths, on_integers, |this, next| {
                    let words = this.require_small([left, right], next);
                    in_order(this, words)
                });
                let comparison = if routine == Routine::Less {
                    Comparison::FloatLess
                } else {
                    Comparison::FloatLessOrEqual
                };
                this.attempt(paths, on_floats, |this, next| {
                    this.compare_floats(comparison, [left, right], next)
                });
                this.attempt(paths, on_characters, |this, next| {
                    let words = [left, right].map(|value| this.require_character(value, next));
                    in_order(this, words)
                });
            })
        })
    }

    /// The routines that take one integer.
    pub(super) fn of_small_integer(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let (value, zero) = (self.args(call)[0], self.code.word(0));
        let facts = self.facts(value);
        let ty = self.natural_type(call);
        facts.may_be(Kinds::INTEGER).then(|| {
            self.paths(call, ty, Slow::fails_if(routine == Routine::ByteOf), |this, paths| {
                let result = match routine {
                    Routine::ByteOf => {
                        let bound = this.code.word(256);
                        this.require_below(value, bound, paths.slow)
                    }
                    // A large integer's word is not zero either.
                    Routine::IsNonZero if facts.is(Kinds::INTEGER) => {
                        let word = this.tagged(value);
                        this.code.compare(Comparison::Below, zero, word)
                    }
                    _ => {
                        let [word] = this.require_small([value], paths.slow);
                        match routine {
                            Routine::IsNonZero => this.code.compare(Comparison::Below, zero, word),
                            Routine::IsPositive => this.code.compare(Comparison::Less, zero, word),
                            _ => word,
                        }
                    }
                };
                this.finish(paths, result);
            })
        })
    }

    /// Only a large integer needs to be told that it is shared.
    pub(super) fn share(&mut self, call: Value) -> Option<Value> {
        let value = self.args(call)[0];
        Some(self.paths(call, Type::Unit, Slow::MaySucceed, |this, paths| {
            let nothing = this.nothing();
            this.attempt(paths, true, |this, next| this.require_small([value], next)[0]);
            if this.facts(value).may_be(Kinds::LIST) {
                this.require_cell(value, Kinds::LIST, [CellKind::List; 2], paths.slow);
                this.finish(paths, nothing);
            }
        }))
    }
}
