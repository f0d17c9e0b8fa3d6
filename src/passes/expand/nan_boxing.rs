//! Stored numbers that may be a `FLOAT`, or else `NIL` or an `INTEGER` of under 50 bits, as in a list of
//! zeros that is filled with floats.
//!
//! Such a value is a machine float, with any other value's tagged word in the payload of a NaN. So floats
//! of any size need no cell, and arithmetic finds out about an integer as it does about overflow.

use super::Expander;
use super::floats::{PLAIN, machine_op};
use super::numbers::Integers;
use super::representation::{Form, Held};
use crate::abi::tag::{NAN_PAYLOAD, QUIET_NAN};
use crate::ir::{Binary, Block, Comparison, Emit, Op, Routine, Unary, Value};

impl Expander<'_> {
    pub(super) fn is_nan_boxed(&self, value: Value) -> bool {
        matches!(self.values[value], Some(Held::NanBoxed(_)))
    }

    /// What does `call` on floats, if a NaN-boxed integer among its operands would show in the result.
    pub(super) fn as_if_floats(&self, routine: Routine, call: Value) -> Option<Op> {
        let any_is_boxed = self.args(call).iter().any(|&arg| self.is_nan_boxed(arg));
        machine_op(routine).filter(|op| any_is_boxed && matches!(op, Op::Binary(_) | Op::Unary(_)))
    }

    pub(super) fn on_nan_boxed(&mut self, op: Op, call: Value, otherwise: Block) -> Held {
        let operands = self.args(call);
        let float = |&operand: &Value| match self.is_nan_boxed(operand) {
            true => self.machine(operand),
            false => self.require_float(operand, PLAIN, Integers::MayBeRounded, otherwise),
        };
        let floats = Vec::from_iter(operands.iter().map(float));
        let result = self.code.emit(op, &floats);
        self.require_finite(result, otherwise);
        Held::float(result)
    }

    // The rest take values of the new function.

    pub(super) fn float_in_nan_box(&mut self, boxed: Value, otherwise: Block) -> Value {
        let is_float = self.code.compare(Comparison::FloatOrdered, boxed, boxed);
        self.code.require(is_float, otherwise);
        boxed
    }

    pub(super) fn holds_integer(&mut self, boxed: Value) -> Value {
        let bits = self.code.unary(Unary::FloatToBits, boxed);
        self.has_bits(bits, !NAN_PAYLOAD | 1, QUIET_NAN)
    }

    pub(super) fn holds_word(&mut self, boxed: Value, word: u64) -> Value {
        let bits = self.code.unary(Unary::FloatToBits, boxed);
        self.code.compare_with(Comparison::Equal, bits, (QUIET_NAN | word & NAN_PAYLOAD) as i64)
    }

    /// A small integer's word.
    pub(super) fn integer_in_nan_box(&mut self, boxed: Value, otherwise: Block) -> Value {
        let is_integer = self.holds_integer(boxed);
        self.code.require(is_integer, otherwise);
        self.payload(boxed)
    }

    pub(super) fn payload(&mut self, boxed: Value) -> Value {
        let bits = self.code.unary(Unary::FloatToBits, boxed);
        let spare = NAN_PAYLOAD.leading_zeros().into();
        let raised = self.code.binary_with(Binary::ShiftLeft, bits, spare);
        self.code.binary_with(Binary::SignedShiftRight, raised, spare)
    }

    /// `word` is `NIL` or a short enough integer.
    pub(super) fn nan_box_word(&mut self, word: Value) -> Held {
        let payload = self.code.binary_with(Binary::And, word, NAN_PAYLOAD as i64);
        let bits = self.code.binary_with(Binary::Or, payload, QUIET_NAN as i64);
        Held::NanBoxed(self.code.unary(Unary::BitsToFloat, bits))
    }

    pub(super) fn nan_box(&mut self, word: Value) -> Held {
        let fast = |this: &mut Self, slow| this.decode_number(word, Form::NanBoxed, slow);
        self.inline_if_hot(Form::NanBoxed, fast, |this| {
            Held::NanBoxed(this.code.runtime(Routine::UnboxFloat, &[word]))
        })
    }
}
