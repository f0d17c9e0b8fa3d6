//! The characters of strings.

use std::mem::offset_of;

use super::Expander;
use super::containers::Container;
use super::paths::Slow;
use super::representation::Held;
use crate::abi::layout::{Text, WIDE_TEXT};
use crate::abi::tag;
use crate::ir::{
    AliasClass, Binary, Block, Comparison, Data, Emit, Op, Routine, Type, Unary, Value,
};
use crate::passes::analysis::infer::Kinds;

/// In bytes. A longer literal is left to the runtime to compare.
const LONGEST_COMPARED: usize = 32;

/// A string in the source.
struct Literal {
    /// Their address, in the new function.
    characters: Value,
    length: usize,
    is_wide: bool,
}

impl Literal {
    fn bytes(&self) -> usize {
        self.length * if self.is_wide { size_of::<u32>() } else { 1 }
    }
}

impl Expander<'_> {
    /// The address of a string's first character. `cell` is of the new function.
    fn characters(&mut self, cell: Value) -> Value {
        let distance =
            self.code.load(AliasClass::Fixed, Type::Word, cell, offset_of!(Text, distance) as i32);
        self.code.add(cell, distance)
    }

    /// Both are values of the new function, and `position` is a small integer's word.
    pub(super) fn character_at(&mut self, cell: Value, position: Value) -> Value {
        let header = self.header(cell);
        let is_narrow = self.has_bits(header, WIDE_TEXT, 0);
        let characters = self.characters(cell);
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

    /// `CodeOf` or `FromCode`.
    pub(super) fn recode(&mut self, routine: Routine, call: Value) -> Held {
        const FIRST_SURROGATE: i64 = 0xd800;
        let value = self.args(call)[0];
        let takes = if routine == Routine::CodeOf { Kinds::CHARACTER } else { Kinds::WHOLE };
        self.paths(call, Type::Word, Slow::MaySucceed, |this, paths| {
            this.attempt(paths, this.facts(value).may_be(takes), |this, next| {
                if routine == Routine::CodeOf {
                    return this.character_code(value, next);
                }
                let word = this.require_whole(value, next);
                this.require_between(word, [0, tag::small(FIRST_SURROGATE - 1) as i64], next);
                let code = this.untag_integer(word);
                this.character_word(code)
            });
        })
    }

    /// Whether `value` equals `other`, if that is a short literal.
    pub(super) fn equals_literal(&mut self, value: Value, other: Value) -> Option<Held> {
        let Op::Data(id) = self.old[other].op else { return None };
        let Data::Text(text) = self.tables.data(id) else { return None };
        let codes = Vec::from_iter(text.chars().map(u32::from).take(LONGEST_COMPARED + 1));
        let is_wide = codes.iter().any(|&code| code > u8::MAX.into());
        let (word, past_head) = (self.tagged(other), size_of::<Text>() as i64 - tag::CELL as i64);
        let characters = self.code.binary_with(Binary::Add, word, past_head);
        let literal = Literal { characters, length: codes.len(), is_wide };
        if literal.bytes() > LONGEST_COMPARED {
            return None;
        }
        let (facts, never) = (self.facts(value).only(Kinds::TEXT), self.code.block());
        Some(self.one_of(Type::Bool.into(), never, |this, paths| {
            this.attempt(paths, facts.may_be(Kinds::STRING), |this, next| {
                let cell = this.require_cell(value, Kinds::STRING, next);
                this.spells(&Container { cell, facts: facts.only(Kinds::STRING) }, &literal, next)
            });
            this.attempt(paths, true, |this, _| match codes[..] {
                [code] => this.is_character(value, code),
                _ => this.code.boolean(false),
            });
        }))
    }

    /// Whether a string has the characters of `literal`. It must have as many, of the same width.
    fn spells(&mut self, string: &Container, literal: &Literal, otherwise: Block) -> Value {
        let (length, wanted) = (self.length_of(string), tag::small(literal.length as i64));
        let is_as_long = self.code.compare_with(Comparison::Equal, length, wanted as i64);
        self.code.require(is_as_long, otherwise);
        let width_flag = if literal.is_wide { WIDE_TEXT } else { 0 };
        let header = self.header(string.cell);
        self.require_bits(header, WIDE_TEXT, width_flag, otherwise);

        let starts = [self.characters(string.cell), literal.characters];
        let (ty, size) = match literal.bytes() {
            ..4 => (Type::Byte, 1),
            4..8 => (Type::HalfWord, 4),
            _ => (Type::Word, 8),
        };
        let mut all_match = self.code.boolean(true);
        for offset in (0..literal.bytes()).step_by(size) {
            // The last chunk overlaps the one before it, so that none is past the end.
            let offset = offset.min(literal.bytes() - size) as i32;
            let [a, b] =
                starts.map(|start| self.code.load(AliasClass::Characters, ty, start, offset));
            let matches = self.code.compare(Comparison::Equal, a, b);
            all_match = self.code.binary(Binary::And, all_match, matches);
        }
        all_match
    }

    /// Whether `value` is a character of any type with this code.
    fn is_character(&mut self, value: Value, code: u32) -> Value {
        let mut any = self.code.boolean(false);
        for (kind, low_byte) in
            [(Kinds::CHARACTER, tag::CHARACTER), (Kinds::WIDENED_CHARACTER, tag::WIDENED_CHARACTER)]
        {
            let matches =
                self.is_word(value, kind, u64::from(code) << tag::PAYLOAD_SHIFT | low_byte);
            any = self.code.binary(Binary::Or, any, matches);
        }
        any
    }
}
