//! Arithmetic, which for small integers works on their tagged words as they are.

use super::Expander;
use super::paths::Slow;
use super::representation::{Form, Held};
use crate::abi::tag;
use crate::ir::Interval;
use crate::ir::{Binary, Block, Comparison, Emit, Op, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Facts, Kinds};

impl Expander<'_> {
    /// The integers that `value` may be, once it is known to be small.
    fn small_range(&self, value: Value) -> Interval {
        self.facts(value).without(Kinds::NIL).as_operand().meet(Interval::SMALL)
    }

    /// A `BOOLEAN` as the word of 0 or 1.
    pub(super) fn boolean_as_integer(&mut self, value: Value) -> Value {
        let word = self.tagged(value);
        let truth = self.code.compare_with(Comparison::Equal, word, tag::TRUE as i64);
        let bit = self.code.unary(Unary::Extend, truth);
        self.tag_integer(bit)
    }

    /// Starts the path for small integers, in an operation that may have one for floats after it.
    pub(super) fn require_small_operands<const N: usize>(
        &mut self,
        operands: [Value; N],
        otherwise: Block,
    ) -> [Value; N] {
        let words = self.require_small(operands, otherwise);
        if self.expects_floats && self.any_may_be(&operands, Kinds::FLOAT) {
            self.mark_unlikely();
        }
        words
    }

    pub(super) fn is_square(&self, call: Value) -> bool {
        let is_two = |exponent: &Facts| exponent.is_small() && exponent.range.single() == Some(2);
        self.old[call].op == Op::Runtime(Routine::Pow) && is_two(self.facts(self.args(call)[1]))
    }

    /// An operation whose result is not always a plain float.
    pub(super) fn arithmetic(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let is_whole = |&it: &Value| {
            self.facts(it).may_be(Kinds::INTEGER) || self.facts(it).is(Kinds::BOOLEAN)
        };
        let on_integers = routine != Routine::Divide && self.args(call).iter().all(is_whole);
        let on_floats = self.has_float_path(call);
        let on_doubles = self.mixes_floats_with_doubles(routine, call);
        let sized = if on_doubles { Vec::new() } else { self.sized_operations(routine, call) };
        let (sized_first, sized_last) =
            sized.split_at(if self.is_probably_sized(call) { sized.len() } else { 0 });
        let as_if_floats = self.as_if_floats(routine, call).filter(|_| on_floats);
        let form = match self.natural_form(call) {
            // What comes of stored numbers is often stored in turn.
            _ if as_if_floats.is_some() && self.facts(call).suits_nan_boxing() => Form::NanBoxed,
            Form::Unboxed(_) if on_integers || on_floats => Form::TAGGED,
            natural => natural,
        };
        (on_integers || on_floats || !sized.is_empty()).then(|| {
            self.paths(call, form, Slow::MaySucceed, |this, paths| {
                for (index, operation) in sized_first.iter().enumerate() {
                    this.attempt(paths, true, |this, next| this.on_sized(operation, next));
                    if on_integers || on_floats || index + 1 < sized_first.len() {
                        this.mark_unlikely();
                    }
                }
                if let Some(op) = as_if_floats {
                    this.attempt_on_floats(paths, |this, next| this.on_nan_boxed(op, call, next));
                }
                this.attempt(paths, on_integers, |this, next| {
                    let word = this.on_integers(routine, call, next, paths.slow);
                    this.small_in_form(word, form)
                });
                this.attempt(paths, on_doubles, |this, next| {
                    this.on_either_float(routine, call, next)
                });
                if on_doubles {
                    this.mark_unlikely();
                }
                this.attempt(paths, on_floats, |this, next| {
                    this.mixed_float_path(call, form, next)
                });
                if let Some(operation) = sized_last.first() {
                    this.attempt(paths, true, |this, next| this.on_sized(operation, next));
                }
            })
        })
    }

    fn on_integers(
        &mut self,
        routine: Routine,
        call: Value,
        not_small: Block,
        slow: Block,
    ) -> Value {
        use Binary::{CheckedAdd, CheckedMultiply, CheckedSubtract};
        let &[left, right] = self.args(call) else {
            let operand = self.args(call)[0];
            let [word] = self.require_small_operands([operand], not_small);
            return self.sign_change(routine, word, self.small_range(operand), slow);
        };
        let [a, b] = self.require_small_operands([left, right], not_small);
        let (of_a, of_b) = (self.small_range(left), self.small_range(right));
        match routine {
            Routine::Add | Routine::AddInPlace => {
                self.checked(CheckedAdd, [a, b], of_a.sum(of_b), slow)
            }
            Routine::Subtract | Routine::SubtractInPlace => {
                self.checked(CheckedSubtract, [a, b], of_a.difference(of_b), slow)
            }
            Routine::Multiply => {
                let (tagged, factor) = if of_a.single().is_some() { (b, a) } else { (a, b) };
                let factor = self.untag_integer(factor);
                self.checked(CheckedMultiply, [tagged, factor], of_a.product(of_b), slow)
            }
            Routine::Pow => {
                let factor = self.untag_integer(a);
                self.checked(CheckedMultiply, [a, factor], of_a.product(of_a), slow)
            }
            _ => {
                let divisor = of_b.single().map(|divisor| tag::small(divisor) as i64);
                if routine == Routine::Modulo
                    && let Some(power @ 1..) = divisor.filter(|word| word.count_ones() == 1)
                {
                    // A mask without the tag's bit shows by itself that the result is small.
                    return self.code.binary_with(Binary::And, a, power - 2);
                }
                let result = self.division(routine, [a, b], of_a.low() >= 0, divisor, slow);
                if routine == Routine::Modulo { result } else { self.tag_integer(result) }
            }
        }
    }

    // These take words of the new function, which may be tagged or not.

    /// A checked operation, unless its `result` is sure to be small.
    pub(super) fn checked(
        &mut self,
        op: Binary,
        [a, b]: [Value; 2],
        result: Interval,
        on_overflow: Block,
    ) -> Value {
        if result.is_small() {
            return self.code.binary(op.unchecked(), a, b);
        }
        let result = self.code.binary(op, a, b);
        let overflowed = self.code.unary(Unary::Overflowed, result);
        self.code.leave_if(overflowed, on_overflow);
        result
    }

    /// `Negate` or `Abs` of a word in `range`.
    pub(super) fn sign_change(
        &mut self,
        routine: Routine,
        word: Value,
        range: Interval,
        on_overflow: Block,
    ) -> Value {
        let zero = self.code.word(0);
        let opposite =
            self.checked(Binary::CheckedSubtract, [zero, word], range.negated(), on_overflow);
        if routine == Routine::Negate {
            return opposite;
        }
        let is_negative = self.code.compare(Comparison::Less, word, zero);
        self.code.select(is_negative, opposite, word)
    }

    /// `FloorDivide` or `Modulo`, by a positive word. `divisor` is that word, if it is known.
    pub(super) fn division(
        &mut self,
        routine: Routine,
        [a, b]: [Value; 2],
        is_natural: bool,
        divisor: Option<i64>,
        otherwise: Block,
    ) -> Value {
        let (code, wants_rest) = (&mut self.code, routine == Routine::Modulo);
        let zero = code.word(0);
        let is_positive = code.compare(Comparison::Less, zero, b);
        code.require(is_positive, otherwise);
        let quotient = match divisor.filter(|divisor| divisor.count_ones() == 1) {
            Some(power @ 1..) if wants_rest => return code.binary_with(Binary::And, a, power - 1),
            Some(power @ 1..) => {
                code.binary_with(Binary::SignedShiftRight, a, power.ilog2().into())
            }
            _ if is_natural => code.binary(Binary::NaturalDivide, a, b),
            _ => {
                // For a negative `a`, floor(a / b) is !(!a / b), and !a is not negative.
                let sign = code.binary_with(Binary::SignedShiftRight, a, 63);
                let folded = code.binary(Binary::Xor, a, sign);
                let quotient = code.binary(Binary::NaturalDivide, folded, b);
                code.binary(Binary::Xor, quotient, sign)
            }
        };
        if !wants_rest {
            return quotient;
        }
        let whole = code.multiply(quotient, b);
        code.subtract(a, whole)
    }

    /// The routines that take one integer.
    pub(super) fn of_small_integer(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let (value, zero) = (self.args(call)[0], self.code.word(0));
        let facts = self.facts(value);
        facts.may_be(Kinds::WHOLE).then(|| {
            self.path(
                call,
                self.natural_form(call),
                Slow::fails_if(routine == Routine::ByteOf),
                |this, slow| {
                    // A large integer's word is not zero either.
                    let word = match routine {
                        Routine::IsNonZero if facts.is(Kinds::INTEGER) => this.tagged(value),
                        _ => this.require_whole(value, slow),
                    };
                    match routine {
                        Routine::ByteOf => this.require_byte(word, slow),
                        Routine::IsNonZero => this.code.compare(Comparison::Below, zero, word),
                        Routine::IsPositive => this.code.compare(Comparison::Less, zero, word),
                        _ => word,
                    }
                },
            )
        })
    }

    /// The integer from 0 to 255 that a small integer's word, of the new function, stands for.
    pub(super) fn require_byte(&mut self, word: Value, otherwise: Block) -> Value {
        self.require_between(word, [0, tag::small(255) as i64], otherwise);
        self.untag_integer(word)
    }

    /// Only a large integer needs to be told that it is shared.
    pub(super) fn share(&mut self, call: Value) -> Option<Held> {
        let value = self.args(call)[0];
        Some(self.paths(call, Type::Unit, Slow::MaySucceed, |this, paths| {
            this.attempt(paths, true, |this, next| this.require_small([value], next)[0]);
            this.attempt(paths, this.facts(value).may_be(Kinds::LIST), |this, next| {
                this.require_cell(value, Kinds::LIST, next)
            });
        }))
    }
}
