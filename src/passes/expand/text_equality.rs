//! Whether strings and characters are equal.

use super::Expander;
use super::containers::Container;
use super::representation::Held;
use crate::abi::layout::{Text, WIDE_TEXT};
use crate::abi::tag;
use crate::ir::{AliasClass, Binary, Block, Comparison, Data, Emit, Op, Type, Value};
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
    /// `Equal` or `SameText`, if its operands are likely to be strings.
    pub(super) fn equal_texts(&mut self, call: Value) -> Option<Held> {
        let operands @ [left, right]: [Value; 2] = self.args(call).try_into().ok()?;
        let literal = self.equals_literal(left, right).or_else(|| self.equals_literal(right, left));
        if literal.is_some()
            || !self.all_may_be(&operands, Kinds::TEXT)
            || !self.any_may_be(&operands, Kinds::STRING)
            || self.all_may_be(&operands, Kinds::NUMBER)
        {
            return literal;
        }
        let never = self.code.block();
        Some(self.one_of(Type::Bool.into(), never, |this, paths| {
            let [a, b] = operands.map(|value| this.as_short_text(value));
            let is_same = this.code.compare(Comparison::Equal, a, b);
            this.attempt(
                paths,
                !this.any_may_be(&operands, Kinds::WIDENED_CHARACTER),
                |this, next| {
                    let [a, b] =
                        [a, b].map(|it| this.has_bits(it, tag::COUNTED_MASK, tag::SHORT_STRING));
                    let is_any_short = this.code.binary(Binary::Or, a, b);
                    let is_known =
                        operands.iter().any(|&it| this.facts(it).is(Kinds::SHORT_STRING));
                    if !is_known {
                        this.code.require(is_any_short, next);
                    }
                    is_same
                },
            );
            this.attempt(paths, true, |this, next| {
                this.code.require(is_same, next);
                is_same
            });
            this.attempt(paths, this.all_may_be(&operands, Kinds::STRING_CELL), |this, next| {
                let [a, b] = operands.map(|value| {
                    let string = this.require_container(value, Kinds::STRING_CELL, next);
                    this.length_of(&string)
                });
                let lengths_match = this.code.compare(Comparison::Equal, a, b);
                this.code.leave_if(lengths_match, next);
                lengths_match
            });
            this.attempt(paths, true, |this, _| this.call(call));
        }))
    }

    /// The word of `value`, or that of the short string which it equals as a `CHARACTER`.
    fn as_short_text(&mut self, value: Value) -> Value {
        const ASCII_CODE: u64 = 0x7f << tag::PAYLOAD_SHIFT;
        let word = self.tagged(value);
        if !self.facts(value).may_be(Kinds::CHARACTER) {
            return word;
        }
        let is_ascii = self.has_bits(word, !ASCII_CODE, tag::CHARACTER);
        let code = self.code.binary_with(Binary::ShiftRight, word, tag::PAYLOAD_SHIFT.into());
        let first = self.code.binary_with(Binary::ShiftLeft, code, 56);
        let short =
            self.code.binary_with(Binary::Or, first, tag::counted(tag::SHORT_STRING, 1) as i64);
        self.code.select(is_ascii, short, word)
    }

    /// Whether `value` equals `other`, if that is a literal that is not long.
    fn equals_literal(&mut self, value: Value, other: Value) -> Option<Held> {
        let Op::Data(id) = self.old[other].op else { return None };
        let Data::Text(text) = self.tables.data(id) else { return None };
        let codes = Vec::from_iter(text.chars().map(u32::from).take(LONGEST_COMPARED + 1));
        if let Some(short) = self.short_literal(other) {
            let is_same = self.is_word(value, Kinds::SHORT_STRING, short);
            let &[code] = &codes[..] else { return Some(is_same.into()) };
            let is_character = self.is_character(value, code);
            return Some(self.code.binary(Binary::Or, is_same, is_character).into());
        }
        let is_wide = codes.iter().any(|&code| code > u8::MAX.into());
        let (word, past_head) = (self.tagged(other), size_of::<Text>() as i64 - tag::CELL as i64);
        let characters = self.code.binary_with(Binary::Add, word, past_head);
        let literal = Literal { characters, length: codes.len(), is_wide };
        if literal.bytes() > LONGEST_COMPARED {
            return None;
        }
        let (facts, never) = (self.facts(value).only(Kinds::TEXT), self.code.block());
        Some(self.one_of(Type::Bool.into(), never, |this, paths| {
            this.attempt(paths, facts.may_be(Kinds::STRING_CELL), |this, next| {
                let cell = this.require_cell(value, Kinds::STRING_CELL, next);
                this.spells(
                    &Container { cell, facts: facts.only(Kinds::STRING_CELL) },
                    &literal,
                    next,
                )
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
