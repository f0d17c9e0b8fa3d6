//! Equality, order and truth, which often come down to comparing words.

use super::Expander;
use super::containers::Container;
use super::paths::Slow;
use super::representation::Held;
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::{Binary, Block, Class, ClassId, Comparison, Emit, Routine, Tables, Type, Value};
use crate::passes::analysis::infer::{Facts, Kinds};

/// Whether two values can be equal only by being the same word.
fn only_words_matter(left: &Facts, right: &Facts, tables: &Tables) -> bool {
    let both = |kinds| [left, right].map(|facts: &Facts| facts.only(kinds));
    let are_apart = |kinds| both(kinds).iter().any(|facts| facts.is_nothing());
    let are_all = |family, kinds| both(family).iter().all(|facts| facts.is(kinds));
    let integers_match =
        are_all(Kinds::NUMBER, Kinds::INTEGER) && (left.range.is_small() || right.range.is_small());
    let strings_match = are_all(Kinds::TEXT, Kinds::STRING)
        && both(Kinds::TEXT).iter().any(|facts| facts.is(Kinds::SHORT_STRING));
    (are_apart(Kinds::NUMBER) || integers_match || are_all(Kinds::NUMBER, Kinds::BOOLEAN))
        && (are_apart(Kinds::TEXT) || are_all(Kinds::TEXT, Kinds::CHARACTER) || strings_match)
        && [Kinds::LIST, Kinds::TUPLE, Kinds::DICTIONARY, Kinds::BITSET].into_iter().all(are_apart)
        && !may_have_class(left, tables, |id, class| {
            class.is_bound_method() && right.classes.contains(id)
        })
}

/// Whether a value may be an object of a class that is `wanted`.
fn may_have_class(
    value: &Facts,
    tables: &Tables,
    wanted: impl Fn(ClassId, &Class) -> bool,
) -> bool {
    value.classes.listed().is_none_or(|ids| ids.iter().any(|&id| wanted(id, &tables.classes[id])))
}

impl Expander<'_> {
    pub(super) fn same_word(&mut self, left: Value, right: Value) -> Value {
        for (value, other) in [(left, right), (right, left)] {
            if self.facts(other).is(Kinds::NIL) {
                return self.is_word(value, Kinds::NIL, tag::NIL);
            }
        }
        let [a, b] = [left, right].map(|value| self.identity(value));
        self.code.compare(Comparison::Equal, a, b)
    }

    pub(super) fn equal(&mut self, call: Value) -> Option<Held> {
        let &[left, right] = self.args(call) else { return None };
        if only_words_matter(self.facts(left), self.facts(right), self.tables) {
            return Some(self.same_word(left, right).into());
        }
        self.equal_texts(call).or_else(|| self.order(Routine::Equal, call))
    }

    /// `Equal`, `Less` or `LessOrEqual`.
    pub(super) fn order(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let operands: [Value; 2] = self.args(call).try_into().ok()?;
        // An integer that is NaN-boxed is exactly a float.
        let is_float =
            |value: Value| self.is_nan_boxed(value) && self.facts(value).may_be(Kinds::FLOAT);
        let on_integers =
            self.all_may_be(&operands, Kinds::INTEGER) && !operands.into_iter().any(is_float);
        let on_sized = self.all_may_be(&operands, Kinds::WHOLE)
            && self.any_may_be(&operands, Kinds::SIZED_INTEGER);
        let on_floats = self.may_mix_with_float(&operands);
        let on_complex = routine == Routine::Equal && self.all_may_be(&operands, Kinds::COMPLEX);
        let on_characters = self.all_may_be(&operands, Kinds::CHARACTER);
        (on_integers || on_sized || on_floats || on_complex || on_characters).then(|| {
            self.paths(call, Type::Bool, Slow::MaySucceed, |this, paths| {
                this.attempt(paths, on_integers, |this, next| {
                    let words = this.require_small_operands(operands, next);
                    this.compare_words(routine, Comparison::Less, words)
                });
                this.attempt(paths, on_sized, |this, next| {
                    this.compare_sized(routine, operands, next)
                });
                let comparison = match routine {
                    Routine::Equal => Comparison::FloatEqual,
                    Routine::Less => Comparison::FloatLess,
                    _ => Comparison::FloatLessOrEqual,
                };
                this.attempt(paths, on_floats, |this, next| {
                    this.compare_floats(comparison, operands, next)
                });
                this.attempt(paths, on_complex, |this, next| this.equal_complex(operands, next));
                this.attempt(paths, on_characters, |this, next| {
                    let words = operands.map(|value| this.require_character(value, next));
                    this.compare_words(routine, Comparison::Less, words)
                });
            })
        })
    }

    /// `less` says whether the words are signed.
    pub(super) fn compare_words(
        &mut self,
        routine: Routine,
        less: Comparison,
        [a, b]: [Value; 2],
    ) -> Value {
        match routine {
            Routine::Equal => self.code.compare(Comparison::Equal, a, b),
            Routine::Less => self.code.compare(less, a, b),
            _ => {
                let is_greater = self.code.compare(less, b, a);
                self.code.not(is_greater)
            }
        }
    }

    fn compare_sized(&mut self, routine: Routine, operands: [Value; 2], otherwise: Block) -> Value {
        if !self.any_may_be(&operands, Kinds::number(NumberType::LongerInteger)) {
            let words = operands.map(|value| self.require_integer(value, Kinds::WHOLE, otherwise));
            return self.compare_words(routine, Comparison::Less, words);
        }
        let [a, b] = operands.map(|value| self.require_wide(value, Kinds::WHOLE, otherwise));
        match routine {
            Routine::Equal => self.wide_equal(a, b),
            Routine::Less => self.wide_less(a, b),
            _ => {
                let is_greater = self.wide_less(b, a);
                self.code.not(is_greater)
            }
        }
    }

    /// The length of a value that is sure to have one.
    fn known_length(&mut self, value: Value) -> Value {
        let (word, facts) = (self.tagged(value), self.facts(value).clone());
        let cell = self.cell(value, word, &facts);
        self.length_of(&Container { cell, facts })
    }

    pub(super) fn truth(&mut self, call: Value) -> Option<Held> {
        let value = self.args(call)[0];
        let facts = self.facts(value);
        let falsy_words = [
            (Kinds::BOOLEAN, tag::FALSE),
            (Kinds::NIL, tag::NIL),
            (Kinds::INTEGER, tag::small(0)),
            (Kinds::CHARACTER, tag::CHARACTER),
            (Kinds::STRING, tag::SHORT_STRING),
        ];
        let by_word =
            falsy_words.iter().fold(Kinds::OBJECT | Kinds::BITSET, |all, &(kinds, _)| all | kinds);
        if facts.is(by_word) && !may_have_class(facts, self.tables, |_, class| !class.truthy) {
            let (word, mut is_false) = (self.tagged(value), self.code.boolean(false));
            for (_, falsy) in falsy_words.into_iter().filter(|&(kinds, _)| facts.may_be(kinds)) {
                let matches = self.code.compare_with(Comparison::Equal, word, falsy as i64);
                is_false = self.code.binary(Binary::Or, is_false, matches);
            }
            return Some(self.code.not(is_false).into());
        }
        let by_length = facts.is(Kinds::CONTAINER | Kinds::STRING_CELL);
        (by_length || facts.may_be(Kinds::BOOLEAN | Kinds::WHOLE)).then(|| {
            self.paths(call, Type::Bool, Slow::MaySucceed, |this, paths| {
                let zero = this.code.word(0);
                this.attempt(paths, by_length, |this, _| {
                    let length = this.known_length(value);
                    this.code.compare(Comparison::Below, zero, length)
                });
                this.attempt(paths, facts.may_be(Kinds::BOOLEAN), |this, next| {
                    let word = this.tagged(value);
                    this.require_bits(word, tag::SHORT_MASK, tag::BOOLEAN, next);
                    this.code.compare_with(Comparison::Equal, word, tag::TRUE as i64)
                });
                this.attempt(paths, facts.may_be(Kinds::WHOLE), |this, next| {
                    let word = this.require_whole(value, next);
                    this.code.compare(Comparison::Below, zero, word)
                });
            })
        })
    }
}
