//! The lengths and characters of strings.

use std::mem::offset_of;

use super::Expander;
use super::containers::Container;
use super::paths::Slow;
use super::representation::Held;
use crate::abi::layout::{CellKind, KIND_MASK, Text, WIDE_TEXT};
use crate::abi::tag;
use crate::ir::{AliasClass, Binary, Block, Claim, Emit, Op, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Facts, Kinds};

/// A string that may be short or have a cell, as values of the new function.
pub struct StringParts {
    word: Value,
    is_short: Value,
    /// For a short string, this is a wide string's cell.
    cell: Value,
    /// A small integer's word.
    pub length: Value,
}

impl Expander<'_> {
    /// The address of a string's first character. `cell` is of the new function.
    pub(super) fn characters(&mut self, cell: Value) -> Value {
        let distance =
            self.code.load(AliasClass::Fixed, Type::Word, cell, offset_of!(Text, distance) as i32);
        self.code.add(cell, distance)
    }

    /// The word of `value`, if it is a literal that needs no cell.
    pub(super) fn short_literal(&self, value: Value) -> Option<u64> {
        let Op::Data(id) = self.old[value].op else { return None };
        self.tables.data(id).short_string()
    }

    pub(super) fn is_short(&mut self, value: Value) -> Value {
        let facts = self.facts(value);
        if facts.is(Kinds::SHORT_STRING) || !facts.may_be(Kinds::SHORT_STRING) {
            return self.code.boolean(facts.is(Kinds::SHORT_STRING));
        }
        let word = self.tagged(value);
        match facts.is(Kinds::STRING) {
            true => self.has_bits(word, tag::CELL_MASK, tag::CELL_MASK),
            false => self.has_bits(word, tag::COUNTED_MASK, tag::SHORT_STRING),
        }
    }

    pub(super) fn require_short(&mut self, value: Value, otherwise: Block) {
        let is_short = self.is_short(value);
        self.code.require(is_short, otherwise);
    }

    /// The two forms of a string meet without a branch, so that all of this can leave a loop.
    pub(super) fn require_string(&mut self, value: Value, otherwise: Block) -> StringParts {
        let (word, is_short) = (self.tagged(value), self.is_short(value));
        let stand_in = Op::Data(self.conventions.stand_in_string);
        let stand_in = self.code.function().floating(stand_in, Type::Word);
        let with_cell = self.code.select(is_short, stand_in, word);
        let others = self.facts(value).without(Kinds::STRING);
        let address = |this: &mut Self, claim| {
            let proof = this.code.emit(Op::Refine(claim), &[with_cell]);
            this.code.binary_with(Binary::Add, proof, -(tag::CELL as i64))
        };
        if !others.is_nothing() {
            self.require_bits(with_cell, tag::CELL_MASK, tag::CELL, otherwise);
        }
        if others.may_have_cell() {
            let any = address(self, Claim::Cell);
            let header = self.header(any);
            self.require_bits(header, KIND_MASK, CellKind::String as u64, otherwise);
        }
        let cell = address(self, Claim::Kind(CellKind::String, CellKind::String));
        let in_cell = self.length_of(&Container { cell, facts: Facts::of(Kinds::STRING_CELL) });
        let count =
            self.code.binary_with(Binary::ShiftRight, word, i64::from(tag::COUNT_SHIFT) - 1);
        let in_word = self.code.binary_with(Binary::And, count, 2 * tag::MOST_COUNTED as i64);
        StringParts { word, is_short, cell, length: self.code.select(is_short, in_word, in_cell) }
    }

    /// `position` is a small integer's word, of the new function.
    pub(super) fn character_at(&mut self, string: &StringParts, position: Value) -> Value {
        let header = self.header(string.cell);
        let is_narrow = self.has_bits(header, WIDE_TEXT, 0);
        let is_surely_short = self.code.function().as_constant(string.is_short) == Some(1);
        let characters = self.characters(string.cell);
        let load = |this: &mut Self, ty, scale| {
            let offset = this.code.binary_with(scale, position, 1);
            let address = this.code.add(characters, offset);
            let code = this.code.load(AliasClass::Characters, ty, address, 0);
            this.code.unary(Unary::Extend, code)
        };
        let never = self.code.block();
        let code = self.one_of(Type::Word.into(), never, |this, paths| {
            this.attempt(paths, !is_surely_short, |this, next| {
                this.code.require(is_narrow, next);
                load(this, Type::Byte, Binary::SignedShiftRight)
            });
            this.attempt(paths, true, |this, next| {
                this.code.leave_if(string.is_short, next);
                load(this, Type::HalfWord, Binary::ShiftLeft)
            });
            this.attempt(paths, true, |this, _| {
                let skipped_bits = this.code.binary_with(Binary::ShiftLeft, position, 2);
                let rest = this.code.binary(Binary::ShiftLeft, string.word, skipped_bits);
                this.code.binary_with(Binary::ShiftRight, rest, 56)
            });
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
}
