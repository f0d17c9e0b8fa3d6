//! How dynamic values are held: as a tagged word, or as an unboxed float.

use super::Expander;
use crate::abi::tag;
use crate::ir::{Binary, Block, Comparison, Emit, Op, Routine, Type, Unary, Value};

impl Expander<'_> {
    /// The value in whichever form its definition gave it.
    pub(super) fn held(&mut self, value: Value) -> Value {
        let old = &self.old[value];
        let ty = if old.ty == Type::Dyn { Type::Word } else { old.ty };
        self.values[value].unwrap_or_else(|| self.code.function().floating(old.op, ty))
    }

    pub(super) fn tagged(&mut self, value: Value) -> Value {
        self.as_type(value, Type::Word)
    }

    pub(super) fn as_type(&mut self, value: Value, ty: Type) -> Value {
        if self.facts(value).is_nothing() {
            // No value gets here, as with a global that is copied before it is first set.
            return self.code.constant(ty, 0);
        }
        let held = self.held(value);
        self.convert(held, ty)
    }

    /// Boxes or unboxes a value of the new function.
    pub(super) fn convert(&mut self, held: Value, ty: Type) -> Value {
        let call = |this: &mut Self| {
            let routine = if ty == Type::Word { Routine::BoxFloat } else { Routine::UnboxFloat };
            this.code.emit_typed(Op::Runtime(routine), &[held], ty)
        };
        let constant = self.code.function().as_constant(held).filter(|_| ty == Type::Word);
        match constant.and_then(|bits| tag::float(f64::from_bits(bits as u64))) {
            _ if self.code.type_of(held) == ty => held,
            Some(word) => self.code.word(word as i64),
            None if !self.is_hot => call(self),
            None => self.alternatives(
                ty,
                |this, paths| {
                    let converted = if ty == Type::Word {
                        this.encode_float(held, paths.slow)
                    } else {
                        this.decode_float(held, paths.slow)
                    };
                    this.finish(paths, converted);
                },
                |this, paths| {
                    let converted = call(this);
                    this.finish(paths, converted);
                },
            ),
        }
    }

    /// The word for a float of the new function, if it needs no cell.
    pub(super) fn encode_float(&mut self, float: Value, otherwise: Block) -> Value {
        self.require_finite(float, otherwise);
        let bits = self.code.unary(Unary::FloatToBits, float);
        let biased = self.code.binary_with(Binary::Add, bits, tag::FLOAT_BIAS as i64);
        let word = self.code.binary_with(Binary::RotateLeft, biased, tag::FLOAT_ROTATION.into());
        self.require_bits(word, tag::FLOAT_MASK, tag::FLOAT, otherwise);
        word
    }

    /// The float in a word of the new function, if it holds one itself.
    pub(super) fn decode_float(&mut self, word: Value, otherwise: Block) -> Value {
        self.require_bits(word, tag::FLOAT_MASK, tag::FLOAT, otherwise);
        let biased =
            self.code.binary_with(Binary::RotateLeft, word, (64 - tag::FLOAT_ROTATION).into());
        let bits = self.code.binary_with(Binary::Subtract, biased, tag::FLOAT_BIAS as i64);
        self.code.unary(Unary::BitsToFloat, bits)
    }

    /// The dynamic value of a machine value.
    pub(super) fn boxing(&mut self, value: Value) -> Value {
        let held = self.held(value);
        match self.old[value].ty {
            Type::Bool => self.boolean_word(held),
            Type::Word => self.tag_integer(held),
            _ => held,
        }
    }

    // These take values of the new function.

    pub(super) fn boolean_word(&mut self, condition: Value) -> Value {
        let [yes, no] = [tag::TRUE, tag::FALSE].map(|word| self.code.word(word as i64));
        self.code.select(condition, yes, no)
    }

    pub(super) fn tag_integer(&mut self, integer: Value) -> Value {
        self.code.binary_with(Binary::ShiftLeft, integer, 1)
    }

    pub(super) fn untag_integer(&mut self, word: Value) -> Value {
        self.code.binary_with(Binary::SignedShiftRight, word, 1)
    }

    pub(super) fn character_word(&mut self, code: Value) -> Value {
        let payload = self.code.binary_with(Binary::ShiftLeft, code, tag::PAYLOAD_SHIFT.into());
        self.code.binary_with(Binary::Or, payload, tag::CHARACTER as i64)
    }

    /// The integer `value`, if it is at least 0 and below `bound`, a word of the new function.
    pub(super) fn require_below(&mut self, value: Value, bound: Value, otherwise: Block) -> Value {
        let word = self.tagged(value);
        // Rotating moves the tag to the top, where it makes anything but a small integer too large.
        let integer = if self.facts(value).is_small() {
            self.untag_integer(word)
        } else {
            self.code.binary_with(Binary::RotateLeft, word, 63)
        };
        let is_below = self.code.compare(Comparison::Below, integer, bound);
        self.code.require(is_below, otherwise);
        integer
    }
}
