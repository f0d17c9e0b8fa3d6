//! Equality and truth, which often come down to comparing words.

use std::mem::offset_of;

use super::Expander;
use super::paths::Slow;
use crate::abi::layout::Counted;
use crate::abi::tag;
use crate::ir::{Binary, Block, Comparison, Emit, Type, Value};
use crate::passes::analysis::infer::{Classes, Facts, Kinds};

/// Whether two values can be equal only by being the same word.
fn only_words_matter(left: Facts, right: Facts, classes: &Classes) -> bool {
    let both = |kinds| [left, right].map(|facts: Facts| facts.only(kinds));
    let are_apart = |kinds| both(kinds).iter().any(|facts| facts.is_nothing());
    let are_all = |family, kinds| both(family).iter().all(|facts| facts.is(kinds));
    let integers_match =
        are_all(Kinds::NUMBER, Kinds::INTEGER) && (left.range.is_small() || right.range.is_small());
    (are_apart(Kinds::NUMBER) || integers_match || are_all(Kinds::NUMBER, Kinds::BOOLEAN))
        && (are_apart(Kinds::TEXT) || are_all(Kinds::TEXT, Kinds::CHARACTER))
        && [Kinds::LIST, Kinds::TUPLE, Kinds::DICTIONARY, Kinds::BITSET].into_iter().all(are_apart)
        && left.classes & right.classes & classes.bound_methods == 0
}

impl Expander<'_> {
    pub(super) fn same_word(&mut self, left: Value, right: Value) -> Value {
        let [a, b] = [left, right].map(|value| self.tagged(value));
        self.code.compare(Comparison::Equal, a, b)
    }

    /// The word of a `CHARACTER`.
    pub(super) fn require_character(&mut self, value: Value, otherwise: Block) -> Value {
        let word = self.tagged(value);
        if !self.facts(value).is(Kinds::CHARACTER) {
            self.require_bits(word, tag::SHORT_MASK, tag::CHARACTER, otherwise);
        }
        word
    }

    pub(super) fn equal(&mut self, call: Value) -> Option<Value> {
        let &[left, right] = self.args(call) else { return None };
        if only_words_matter(self.facts(left), self.facts(right), &self.conventions.classes) {
            return Some(self.same_word(left, right));
        }
        let on_integers = self.all_may_be(&[left, right], Kinds::INTEGER);
        let on_characters = self.all_may_be(&[left, right], Kinds::CHARACTER);
        let on_floats = self.may_mix_with_float(&[left, right]);
        let on_strings = [left, right].iter().all(|&value| self.facts(value).is(Kinds::STRING));
        if on_strings {
            return Some(self.equal_strings(call, left, right));
        }
        (on_integers || on_characters || on_floats).then(|| {
            self.paths(call, Type::Bool, Slow::MaySucceed, |this, paths| {
                this.attempt(paths, on_integers, |this, next| {
                    this.require_small([left, right], next);
                    this.same_word(left, right)
                });
                this.attempt(paths, on_characters, |this, next| {
                    let [a, b] = [left, right].map(|value| this.require_character(value, next));
                    this.code.compare(Comparison::Equal, a, b)
                });
                this.attempt(paths, on_floats, |this, next| {
                    this.compare_floats(Comparison::FloatEqual, [left, right], next)
                });
            })
        })
    }

    /// Only distinct strings of the same length need their characters compared.
    fn equal_strings(&mut self, call: Value, left: Value, right: Value) -> Value {
        self.paths(call, Type::Bool, Slow::MaySucceed, |this, paths| {
            this.attempt(paths, true, |this, next| {
                let is_same = this.same_word(left, right);
                this.code.require(is_same, next);
                is_same
            });
            this.attempt(paths, true, |this, next| {
                let [a, b] = [left, right].map(|value| this.known_length(value, next));
                let lengths_match = this.code.compare(Comparison::Equal, a, b);
                this.code.leave_if(lengths_match, next);
                lengths_match
            });
            let compared = this.call(call);
            this.finish(paths, compared);
        })
    }

    /// The length of a value that is sure to have one.
    fn known_length(&mut self, value: Value, never: Block) -> Value {
        let cell = self.require_any_cell(value, never);
        self.code.load(Type::Word, cell, offset_of!(Counted, length) as i32)
    }

    pub(super) fn truth(&mut self, call: Value) -> Option<Value> {
        let value = self.args(call)[0];
        let facts = self.facts(value);
        let falsy_words = [
            (Kinds::BOOLEAN, tag::FALSE),
            (Kinds::NIL, tag::NIL),
            (Kinds::INTEGER, tag::small(0)),
            (Kinds::CHARACTER, tag::CHARACTER),
        ];
        let by_word =
            falsy_words.iter().fold(Kinds::OBJECT | Kinds::BITSET, |all, &(kinds, _)| all | kinds);
        if facts.is(by_word) && facts.classes & self.conventions.classes.falsy == 0 {
            let (word, mut is_false) = (self.tagged(value), self.code.boolean(false));
            for (_, falsy) in falsy_words.into_iter().filter(|&(kinds, _)| facts.may_be(kinds)) {
                let matches = self.code.compare_with(Comparison::Equal, word, falsy as i64);
                is_false = self.code.binary(Binary::Or, is_false, matches);
            }
            return Some(self.code.not(is_false));
        }
        let by_length = facts.is(Kinds::CONTAINER | Kinds::STRING);
        (by_length || facts.may_be(Kinds::BOOLEAN | Kinds::INTEGER)).then(|| {
            self.paths(call, Type::Bool, Slow::MaySucceed, |this, paths| {
                let zero = this.code.word(0);
                this.attempt(paths, by_length, |this, next| {
                    let length = this.known_length(value, next);
                    this.code.compare(Comparison::Below, zero, length)
                });
                this.attempt(paths, facts.may_be(Kinds::BOOLEAN), |this, next| {
                    let word = this.tagged(value);
                    this.require_bits(word, tag::SHORT_MASK, tag::BOOLEAN, next);
                    this.code.compare_with(Comparison::Equal, word, tag::TRUE as i64)
                });
                this.attempt(paths, facts.may_be(Kinds::INTEGER), |this, next| {
                    let [word] = this.require_small([value], next);
                    this.code.compare(Comparison::Below, zero, word)
                });
            })
        })
    }
}
