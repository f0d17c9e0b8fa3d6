//! Operations on the bits of small integers, most of which work on their tagged words as they are.

use super::Expander;
use super::paths::Slow;
use super::representation::{Form, Held};
use crate::abi::tag;
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Unary, Value};
use crate::passes::analysis::infer::Kinds;

/// What does the work of a routine that goes through two integers bit by bit.
pub fn bitwise_op(routine: Routine) -> Option<Binary> {
    match routine {
        Routine::BitAnd => Some(Binary::And),
        Routine::BitOr => Some(Binary::Or),
        Routine::BitXor => Some(Binary::Xor),
        _ => None,
    }
}

impl Expander<'_> {
    pub(super) fn on_bits(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let args = self.args(call);
        self.all_may_be(args, Kinds::WHOLE).then(|| {
            self.path(call, Form::TAGGED, Slow::MaySucceed, |this, slow| {
                let a = this.require_whole(args[0], slow);
                match routine {
                    _ if let Some(op) = bitwise_op(routine) => {
                        let b = this.require_whole(args[1], slow);
                        this.code.binary(op, a, b)
                    }
                    Routine::BitNot => this.code.binary_with(Binary::Xor, a, tag::small(-1) as i64),
                    Routine::ShiftLeft => this.shift_left(call, a, slow),
                    Routine::ShiftRight => {
                        let distance = this.require_distance(args[1], slow);
                        let shifted = this.code.binary(Binary::SignedShiftRight, a, distance);
                        this.code.binary_with(Binary::And, shifted, !1)
                    }
                    _ => {
                        let (integer, zero) = (this.untag_integer(a), this.code.word(0));
                        let opposite = this.code.subtract(zero, integer);
                        let is_negative = this.code.compare(Comparison::Less, integer, zero);
                        let size = this.code.select(is_negative, opposite, integer);
                        this.measure_bits(routine, size)
                    }
                }
            })
        })
    }

    fn shift_left(&mut self, call: Value, word: Value, otherwise: Block) -> Value {
        let distance = self.require_distance(self.args(call)[1], otherwise);
        let shifted = self.code.binary(Binary::ShiftLeft, word, distance);
        if !self.facts(call).is_small() {
            let restored = self.code.binary(Binary::SignedShiftRight, shifted, distance);
            let lost_nothing = self.code.compare(Comparison::Equal, restored, word);
            self.code.require(lost_nothing, otherwise);
        }
        shifted
    }

    /// A machine word that a machine can shift by.
    pub(super) fn require_distance(&mut self, value: Value, otherwise: Block) -> Value {
        let word = self.require_whole(value, otherwise);
        self.require_between(word, [0, tag::small(63) as i64], otherwise);
        self.untag_integer(word)
    }

    /// `BitCount` or `BitLength` of an unsigned machine word, as a small integer's word.
    pub(super) fn measure_bits(&mut self, routine: Routine, word: Value) -> Value {
        let count = if routine == Routine::BitCount {
            self.code.unary(Unary::CountOnes, word)
        } else {
            let (all, zeros) = (self.code.word(64), self.code.unary(Unary::LeadingZeros, word));
            self.code.subtract(all, zeros)
        };
        self.tag_integer(count)
    }
}
