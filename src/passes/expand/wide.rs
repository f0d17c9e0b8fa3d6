//! `LONGER INTEGER`s, as a low word and a high word.

use super::Expander;
use super::representation::{Form, Held};
use super::sized::Operation;
use crate::abi::types::NumberType;
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::Kinds;

const WIDE: Form = Form::Unboxed(NumberType::LongerInteger);

type Wide = [Value; 2];

impl Expander<'_> {
    pub(super) fn widen(&mut self, word: Value) -> Wide {
        [word, self.code.binary_with(Binary::SignedShiftRight, word, 63)]
    }

    pub(super) fn fits_a_word(&mut self, [low, high]: Wide) -> Value {
        let [_, sign] = self.widen(low);
        self.code.compare(Comparison::Equal, high, sign)
    }

    /// An integer of one of the `kinds`.
    pub(super) fn require_wide(&mut self, value: Value, kinds: Kinds, otherwise: Block) -> Wide {
        let facts = self.facts(value).only(kinds);
        let wide = self.one_of(WIDE, otherwise, |this, paths| {
            this.attempt(paths, true, |this, next| {
                this.by_type(value, kinds & Kinds::WHOLE, WIDE, next, |this, number| match number {
                    Held::Unboxed(NumberType::LongerInteger, _) => number,
                    _ => {
                        let word = this.integer_in(number, next);
                        WIDE.holding(&this.widen(word))
                    }
                })
            });
            // Such arithmetic often has constants that are not small.
            this.attempt(paths, !facts.range.is_small(), |this, next| {
                let word = this.tagged(value);
                let fits = this.code.runtime(Routine::IsWideInteger, &[word]);
                this.code.require(fits, next);
                WIDE.holding(&[0, 1].map(|index| {
                    let index = this.code.word(index);
                    this.code.runtime(Routine::WideIntegerWord, &[word, index])
                }))
            });
        });
        wide.pair()
    }

    pub(super) fn on_wide(&mut self, operation: &Operation, otherwise: Block) -> Held {
        let wide = |&(value, kinds): &_| self.require_wide(value, kinds, otherwise);
        let operands = Vec::from_iter(operation.operands.iter().map(wide));
        let (a, b, zero) = (operands[0], operands[operands.len() - 1], self.code.word(0));
        WIDE.holding(&match operation.routine {
            Routine::Add => self.wide_sum(a, b, otherwise),
            Routine::Subtract => self.wide_difference(a, b, otherwise),
            Routine::Multiply => self.wide_product(a, b, otherwise),
            Routine::Negate => self.wide_difference([zero; 2], a, otherwise),
            Routine::Abs => {
                let opposite = self.wide_difference([zero; 2], a, otherwise);
                let is_negative = self.code.compare(Comparison::Less, a[1], zero);
                [0, 1].map(|word| self.code.select(is_negative, opposite[word], a[word]))
            }
            routine => {
                let divisor = self.known_integer(operation.operands[1].0);
                self.wide_division(routine, a, b, divisor, otherwise)
            }
        })
    }

    fn wide_sum(&mut self, a: Wide, b: Wide, on_overflow: Block) -> Wide {
        let low = self.code.add(a[0], b[0]);
        let carry = self.code.compare(Comparison::Below, low, a[0]);
        [low, self.high_word(Binary::Add, [a[1], b[1]], carry, on_overflow)]
    }

    fn wide_difference(&mut self, a: Wide, b: Wide, on_overflow: Block) -> Wide {
        let low = self.code.subtract(a[0], b[0]);
        let borrow = self.code.compare(Comparison::Below, a[0], b[0]);
        [low, self.high_word(Binary::Subtract, [a[1], b[1]], borrow, on_overflow)]
    }

    /// The high word of a sum or a difference.
    fn high_word(
        &mut self,
        op: Binary,
        [a, b]: [Value; 2],
        carry: Value,
        on_overflow: Block,
    ) -> Value {
        let code = &mut self.code;
        let (partial, carry) = (code.binary(op, a, b), code.unary(Unary::Extend, carry));
        let high = code.binary(op, partial, carry);
        // A sum overflows if its sign differs from both terms'. In a difference, `a` is the sum.
        let (sum, terms) = if op == Binary::Add { (high, [a, b]) } else { (a, [high, b]) };
        let [first, second] = terms.map(|term| code.binary(Binary::Xor, sum, term));
        let both = code.binary(Binary::And, first, second);
        let overflowed = code.compare_with(Comparison::Less, both, 0);
        code.leave_if(overflowed, on_overflow);
        high
    }

    fn both_fit_a_word(&mut self, a: Wide, b: Wide) -> Value {
        let [first, second] = [a, b].map(|[low, high]| {
            let [_, sign] = self.widen(low);
            self.code.binary(Binary::Xor, high, sign)
        });
        let either = self.code.binary(Binary::Or, first, second);
        self.code.compare_with(Comparison::Equal, either, 0)
    }

    fn wide_product(&mut self, a: Wide, b: Wide, on_overflow: Block) -> Wide {
        let (low, are_words) = (self.code.multiply(a[0], b[0]), self.both_fit_a_word(a, b));
        let high = self.either(Type::Word.into(), are_words, |this, are_words| {
            let code = &mut this.code;
            if are_words {
                return code.binary(Binary::SignedMultiplyHigh, a[0], b[0]);
            }
            let overflows = code.runtime(Routine::WideProductOverflows, &[a, b].concat());
            code.leave_if(overflows, on_overflow);
            let carried = code.binary(Binary::MultiplyHigh, a[0], b[0]);
            let (first, second) = (code.multiply(a[0], b[1]), code.multiply(a[1], b[0]));
            let crossed = code.add(first, second);
            code.add(carried, crossed)
        });
        [low, high.first()]
    }

    /// `divisor` is `b`, if that is known.
    fn wide_division(
        &mut self,
        routine: Routine,
        a: Wide,
        b: Wide,
        divisor: Option<i64>,
        otherwise: Block,
    ) -> Wide {
        use Routine::{WideQuotientHigh, WideQuotientLow, WideRemainderHigh, WideRemainderLow};
        let (wants_rest, zero) = (routine == Routine::Modulo, self.code.word(0));
        if wants_rest && let Some(power @ 1..) = divisor.filter(|divisor| divisor.count_ones() == 1)
        {
            return [self.code.binary_with(Binary::And, a[0], power - 1), zero];
        }
        let are_words = self.both_fit_a_word(a, b);
        let result =
            self.either(WIDE, are_words, |this, are_words| {
                if are_words {
                    let word = this.division(routine, [a[0], b[0]], false, divisor, otherwise);
                    return WIDE.holding(&this.widen(word));
                }
                let is_positive = this.wide_less([zero; 2], b);
                this.code.require(is_positive, otherwise);
                let args = [a, b].concat();
                WIDE.holding(&match (wants_rest, divisor) {
                    (true, Some(_)) => [this.code.runtime(WideRemainderLow, &args), zero],
                    (true, None) => [WideRemainderLow, WideRemainderHigh]
                        .map(|word| this.code.runtime(word, &args)),
                    (false, _) => [WideQuotientLow, WideQuotientHigh]
                        .map(|word| this.code.runtime(word, &args)),
                })
            });
        result.pair()
    }

    pub(super) fn wide_less(&mut self, a: Wide, b: Wide) -> Value {
        let code = &mut self.code;
        let by_low = code.compare(Comparison::Below, a[0], b[0]);
        let by_high = code.compare(Comparison::Less, a[1], b[1]);
        let is_tied = code.compare(Comparison::Equal, a[1], b[1]);
        code.select(is_tied, by_low, by_high)
    }

    pub(super) fn wide_equal(&mut self, a: Wide, b: Wide) -> Value {
        let [low, high] = [0, 1].map(|word| self.code.binary(Binary::Xor, a[word], b[word]));
        let either = self.code.binary(Binary::Or, low, high);
        self.code.compare_with(Comparison::Equal, either, 0)
    }
}
