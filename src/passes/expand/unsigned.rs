//! `INTEGER`s from 0 to below 2^64, which are held as machine words and so need no cell.
//!
//! ```text
//! p = @Multiply h, k; h = @BitAnd p, 2^64 - 1    =>    h = h * k, wrapping
//! ```
//!
//! The low 64 bits of a sum, a product or a bitwise operation depend only on those of its operands. So it
//! may wrap if its result is sure to fit, or if its only users wrap too.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Expander;
use super::bits::bitwise_op;
use super::paths::Slow;
use super::representation::{Form, Held};
use crate::abi::tag;
use crate::ir::flow::Flow;
use crate::ir::{Binary, Block, Comparison, Emit, Interval, Op, Routine, Type, Value};
use crate::passes::analysis::infer::Kinds;

impl<'a> Expander<'a> {
    fn natural_constant(&self, value: Value) -> Option<u128> {
        self.facts(value).range.single_natural().filter(|_| self.facts(value).is(Kinds::INTEGER))
    }

    /// If `call` cannot fail and could wrap, the operands of which it would need only the low words.
    fn wrapped_operands(&self, call: Value) -> Option<&'a [Value]> {
        use Routine::*;
        let (Op::Runtime(routine), args) = (self.old[call].op, self.args(call)) else {
            return None;
        };
        let is_distance = |value| {
            self.facts(value).is_small() && self.facts(value).range.is_within(Interval::new(0, 63))
        };
        let (operands, others) = match routine {
            Add | Subtract | Multiply | Negate => (args, Kinds::BOOLEAN | Kinds::NIL),
            BitAnd | BitOr | BitXor | BitNot => (args, Kinds::BOOLEAN),
            ShiftLeft if is_distance(args[1]) => (&args[..1], Kinds::BOOLEAN),
            Modulo if self.natural_constant(args[1])?.is_power_of_two() => {
                (&args[..1], Kinds::NONE)
            }
            _ => return None,
        };
        operands.iter().all(|&it| self.facts(it).is(Kinds::INTEGER | others)).then_some(operands)
    }

    pub(super) fn find_wrapping_operations(
        &mut self,
        flow: &Flow,
        uses: &SecondaryMap<Value, u32>,
    ) {
        let values = flow.order.iter().flat_map(|&block| &self.old[block].body);
        let calls = Vec::from_iter(values.filter_map(|&it| Some((it, self.wrapped_operands(it)?))));
        // Other integers seldom outgrow their tagged words, and are quicker left in those.
        let mut long_results = EntitySet::new();
        let is_long = |this: &Self, long_results: &EntitySet<Value>, value| {
            let facts = this.facts(value);
            !facts.is_small() && (facts.is_unsigned() || long_results.contains(value))
        };
        for &(call, operands) in &calls {
            if matches!(self.old[call].op, Op::Runtime(Routine::Multiply | Routine::ShiftLeft))
                || operands.iter().any(|&it| is_long(self, &long_results, it))
            {
                long_results.insert(call);
            }
        }
        let mut wrapping_uses = SecondaryMap::<Value, u32>::new();
        for (call, operands) in calls.into_iter().rev() {
            let may_wrap = self.facts(call).is_unsigned() || wrapping_uses[call] == uses[call];
            if may_wrap
                && operands.iter().chain([&call]).any(|&it| is_long(self, &long_results, it))
            {
                self.wrapping.insert(call);
                operands.iter().for_each(|&operand| wrapping_uses[operand] += 1);
            }
        }
    }

    /// An integer modulo 2^64.
    fn low_word(&mut self, value: Value) -> Value {
        match self.natural_constant(value) {
            Some(constant) => self.code.word(constant as i64),
            None => self.in_form(value, Form::Unsigned).first(),
        }
    }

    /// The result of a call that wraps, or that only reads unsigned words.
    pub(super) fn on_unsigned(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let args = self.args(call);
        if self.wrapping.contains(call) {
            let word = self.wrap(routine, args);
            return Some(self.unsigned_result(call, word));
        }
        let is_held_so = |&arg: &Value| matches!(self.values[arg], Some(Held::Unsigned(_)));
        if !args.iter().any(is_held_so) || !self.facts(args[0]).is_unsigned() {
            return None;
        }
        let [first, last] = [args[0], args[args.len() - 1]];
        Some(match routine {
            Routine::Equal | Routine::Less | Routine::LessOrEqual
                if self.facts(last).is_unsigned() =>
            {
                let [a, b] = [first, last].map(|operand| self.low_word(operand));
                self.compare_words(routine, Comparison::Below, [a, b]).into()
            }
            Routine::Truth => {
                let (zero, word) = (self.code.word(0), self.low_word(first));
                self.code.compare(Comparison::Below, zero, word).into()
            }
            Routine::BitCount | Routine::BitLength => {
                let word = self.low_word(first);
                self.measure_bits(routine, word).into()
            }
            Routine::ShiftRight | Routine::Modulo | Routine::FloorDivide
                if self.facts(call).is(Kinds::INTEGER)
                    && self.facts(last).may_be(Kinds::INTEGER) =>
            {
                let form = self.natural_form(call);
                self.path(call, form, Slow::MaySucceed, |this, slow| {
                    let word = this.scale_down(routine, first, last, slow);
                    this.unsigned_result(call, word)
                })
            }
            _ => return None,
        })
    }

    fn unsigned_result(&mut self, call: Value, word: Value) -> Held {
        if self.facts(call).is_small() {
            self.tag_integer(word).into()
        } else {
            Held::Unsigned(word)
        }
    }

    fn wrap(&mut self, routine: Routine, args: &[Value]) -> Value {
        let a = self.low_word(args[0]);
        let b = args.get(1).map_or(a, |&second| self.low_word(second));
        let (op, a, b) = match routine {
            _ if let Some(op) = bitwise_op(routine) => (op, a, b),
            Routine::Add => (Binary::Add, a, b),
            Routine::Subtract => (Binary::Subtract, a, b),
            Routine::Multiply => (Binary::Multiply, a, b),
            Routine::ShiftLeft => (Binary::ShiftLeft, a, b),
            Routine::Negate => (Binary::Subtract, self.code.word(0), a),
            Routine::BitNot => (Binary::Xor, a, self.code.word(-1)),
            _ => (Binary::And, a, self.code.binary_with(Binary::Add, b, -1)),
        };
        self.code.binary(op, a, b)
    }

    /// `ShiftRight`, `Modulo` or `FloorDivide` of an unsigned `value`.
    fn scale_down(&mut self, routine: Routine, value: Value, by: Value, otherwise: Block) -> Value {
        let word = self.low_word(value);
        if routine == Routine::ShiftRight {
            let distance = self.require_distance(by, otherwise);
            return self.code.binary(Binary::ShiftRight, word, distance);
        }
        let [divisor] = self.require_small([by], otherwise);
        let divisor = self.untag_integer(divisor);
        // Division takes only 63 bits, so the last one is brought down by hand.
        let half = self.code.binary_with(Binary::ShiftRight, word, 1);
        let known = self.known_integer(by);
        let upper = self.division(Routine::FloorDivide, [half, divisor], true, known, otherwise);
        let code = &mut self.code;
        let even = code.add(upper, upper);
        let multiple = code.multiply(even, divisor);
        let rest = code.subtract(word, multiple);
        let is_done = code.compare(Comparison::Below, rest, divisor);
        let (wanted, step) = match routine {
            Routine::Modulo => (rest, code.subtract(rest, divisor)),
            _ => (even, code.binary_with(Binary::Add, even, 1)),
        };
        code.select(is_done, wanted, step)
    }

    // These take words of the new function.

    /// The tagged word of an unsigned one that is a small integer.
    pub(super) fn small_in_unsigned(&mut self, word: Value, otherwise: Block) -> Value {
        let top =
            self.code.binary_with(Binary::ShiftRight, word, tag::SMALL_MAX.count_ones().into());
        let is_small = self.code.compare_with(Comparison::Equal, top, 0);
        self.code.require(is_small, otherwise);
        self.tag_integer(word)
    }

    pub(super) fn box_unsigned(&mut self, word: Value) -> Held {
        self.inline_if_hot(
            Form::TAGGED,
            |this, slow| this.small_in_unsigned(word, slow).into(),
            |this| {
                this.code.emit_typed(Op::Runtime(Routine::BoxUnsigned), &[word], Type::Word).into()
            },
        )
    }

    pub(super) fn unbox_unsigned(&mut self, word: Value) -> Held {
        let small = |this: &mut Self, slow| {
            this.require_bits(word, 1, 0, slow);
            Held::Unsigned(this.untag_integer(word))
        };
        let any = |this: &mut Self| Held::Unsigned(this.code.runtime(Routine::LowWord, &[word]));
        self.inline_if_hot(Form::Unsigned, small, any)
    }
}
