//! The characters of strings.

use std::mem::offset_of;

use super::Expander;
use crate::abi::layout::{Text, WIDE_TEXT};
use crate::abi::tag;
use crate::ir::{AliasClass, Binary, Block, Emit, Type, Unary, Value};
use crate::passes::analysis::infer::Kinds;

impl Expander<'_> {
    /// Both are values of the new function, and `position` is a small integer's word.
    pub(super) fn character_at(&mut self, cell: Value, position: Value) -> Value {
        let header = self.header(cell);
        let is_narrow = self.has_bits(header, WIDE_TEXT, 0);
        let distance =
            self.code.load(AliasClass::Fixed, Type::Word, cell, offset_of!(Text, distance) as i32);
        let characters = self.code.add(cell, distance);
        let code = self.either(Type::Word.into(), is_narrow, |this, is_narrow| {
            let (ty, scale) = match is_narrow {
                true => (Type::Byte, Binary::SignedShiftRight),
                false => (Type::HalfWord, Binary::ShiftLeft),
            };
            let offset = this.code.binary_with(scale, position, 1);
            let address = this.code.add(characters, offset);
            let code = this.code.load(AliasClass::Characters, ty, address, 0);
            this.code.unary(Unary::Extend, code)
        });
        self.character_word(code.first())
    }

    /// The word of a character.
    pub(super) fn require_character(&mut self, value: Value, otherwise: Block) -> Value {
        let word = self.tagged(value);
        if !self.facts(value).is(Kinds::CHARACTER) {
            self.require_bits(word, tag::SHORT_MASK, tag::CHARACTER, otherwise);
        }
        word
    }

    /// The code of a character that is not a string, as a small integer's word.
    pub(super) fn character_code(&mut self, value: Value, otherwise: Block) -> Value {
        let word = self.require_character(value, otherwise);
        let code = self.code.binary_with(Binary::ShiftRight, word, tag::PAYLOAD_SHIFT.into());
        self.require_between(code, [0, u16::MAX.into()], otherwise);
        self.tag_integer(code)
    }
}
