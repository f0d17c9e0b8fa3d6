//! Reading a value as a number of a given type, whichever of several types it has itself.

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::layout::{CellKind, header_with_type};
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::Interval;
use crate::ir::{Block, Comparison, Emit, Type, Unary, Value};
use crate::passes::analysis::infer::{Facts, Kinds};

/// Every integer up to this size is exactly a float.
pub const EXACT: i64 = 1 << 53;

/// What an integer must be like to be taken as a float.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Integers {
    MayBeRounded,
    MustBeExact,
}

impl Expander<'_> {
    pub(super) fn all_may_be(&self, values: &[Value], kinds: Kinds) -> bool {
        values.iter().all(|&value| self.facts(value).may_be(kinds))
    }

    pub(super) fn any_may_be(&self, values: &[Value], kinds: Kinds) -> bool {
        values.iter().any(|&value| self.facts(value).may_be(kinds))
    }

    /// Whether `value` is a number of the type `ty`, which is not `INTEGER`.
    pub(super) fn is_number(&mut self, value: Value, ty: NumberType) -> Value {
        let (facts, kind) = (self.facts(value), Kinds::number(ty));
        if facts.is(kind) || !facts.may_be(kind) {
            return self.code.boolean(facts.is(kind));
        }
        if let Held::NanBoxed(_) | Held::Mixed(..) = self.held(value) {
            let word = self.identity(value);
            return self.stands_for(ty, word);
        }
        let never = self.code.block();
        let answer = self.one_of(Type::Bool.into(), never, |this, paths| {
            this.attempt(paths, ty == NumberType::Float, |this, next| {
                let word = this.tagged(value);
                this.require_float_tag(word, next);
                this.code.boolean(true)
            });
            this.attempt(paths, true, |this, next| {
                this.require_number_cell(value, ty, next);
                this.code.boolean(true)
            });
            this.attempt(paths, true, |this, _| this.code.boolean(false));
        });
        answer.first()
    }

    /// The word of a number of the type `ty` that has a cell.
    fn require_number_cell(&mut self, value: Value, ty: NumberType, otherwise: Block) -> Value {
        let word = self.require_any_cell(value, otherwise);
        if self.may_be_other_cell(value, Kinds::number(ty)) {
            let (header, wanted) =
                (self.header_of_any(value, word), header_with_type(CellKind::Number, ty));
            let matches = self.code.compare_with(Comparison::Equal, header, wanted as i64);
            self.code.require(matches, otherwise);
        }
        word
    }

    /// A number of the type `ty`. For `INTEGER` that is a small one's word.
    pub(super) fn require_number(
        &mut self,
        value: Value,
        ty: NumberType,
        otherwise: Block,
    ) -> Held {
        match (self.held(value), ty) {
            (held @ Held::Unboxed(..), _) => held,
            (Held::NanBoxed(boxed), NumberType::Float) => {
                Held::float(self.float_in_nan_box(boxed, otherwise))
            }
            (_, NumberType::Integer) => self.require_small([value], otherwise)[0].into(),
            (Held::Mixed(_, [float, word]), _) => {
                let has_type = self.stands_for(ty, word);
                self.code.require(has_type, otherwise);
                self.number_in_mixed(ty, float)
            }
            (Held::Plain(word), NumberType::Float) => {
                Held::float(self.decode_float(word, otherwise))
            }
            _ => {
                let word = self.require_number_cell(value, ty, otherwise);
                let cell = self.cell(value, word, &Facts::of(Kinds::number(ty)));
                let proof = self.cell_word(cell);
                self.convert(proof.into(), Form::Unboxed(ty))
            }
        }
    }

    /// What `convert` makes of `value`, which must be a number of one of the `kinds`.
    pub(super) fn by_type<Result: Into<Held>>(
        &mut self,
        value: Value,
        kinds: Kinds,
        form: Form,
        otherwise: Block,
        mut convert: impl FnMut(&mut Self, Held) -> Result,
    ) -> Held {
        let types =
            (self.facts(value).kinds & kinds & (Kinds::UNBOXABLE | Kinds::INTEGER)).number_types();
        if let [only] = Vec::from_iter(types.clone())[..] {
            let number = self.require_number(value, only, otherwise);
            return convert(self, number).into();
        }
        self.one_of(form, otherwise, |this, paths| {
            for ty in types.rev() {
                this.attempt(paths, true, |this, next| {
                    let number = this.require_number(value, ty, next);
                    convert(this, number)
                });
            }
        })
    }

    /// The machine word that an integer of any type is, if it fits one.
    pub(super) fn integer_in(&mut self, number: Held, otherwise: Block) -> Value {
        match number {
            Held::Plain(word) => self.untag_integer(word),
            Held::Unboxed(NumberType::LongerInteger, wide) => {
                let fits = self.fits_a_word(wide);
                self.code.require(fits, otherwise);
                wide[0]
            }
            _ => number.first(),
        }
    }

    /// An integer of one of the `kinds`, as a machine word.
    pub(super) fn require_integer(
        &mut self,
        value: Value,
        kinds: Kinds,
        otherwise: Block,
    ) -> Value {
        let convert = |this: &mut Self, number| this.integer_in(number, otherwise);
        self.by_type(value, kinds, Type::Word.into(), otherwise, convert).first()
    }

    /// An integer of any type, as a small integer's word.
    pub(super) fn require_whole(&mut self, value: Value, otherwise: Block) -> Value {
        self.whole_within(value, [tag::SMALL_MIN, tag::SMALL_MAX], otherwise)
    }

    /// The same, with a test that loop predication can move. No sequence is too long for it.
    pub(super) fn require_index(&mut self, value: Value, otherwise: Block) -> Value {
        self.whole_within(value, [-EXACT, EXACT], otherwise)
    }

    fn whole_within(&mut self, value: Value, bounds_if_sized: [i64; 2], otherwise: Block) -> Value {
        let convert = |this: &mut Self, number| match number {
            Held::Plain(word) => word,
            sized => {
                let integer = this.integer_in(sized, otherwise);
                this.require_between(integer, bounds_if_sized, otherwise);
                this.tag_integer(integer)
            }
        };
        self.by_type(value, Kinds::WHOLE, Form::TAGGED, otherwise, convert).first()
    }

    /// A real number of one of the `kinds` as a machine float. That is a NaN for a float beyond
    /// binary64, and for a mixed value that is a large integer or `NIL`.
    pub(super) fn require_float(
        &mut self,
        value: Value,
        kinds: Kinds,
        integers: Integers,
        otherwise: Block,
    ) -> Value {
        let facts = self.facts(value);
        let is_exact = !facts.may_be(Kinds::SIZED_INTEGER)
            && facts.range.is_within(Interval::new(-EXACT, EXACT));
        let integers = if is_exact { Integers::MayBeRounded } else { integers };
        let takes_any = facts.only(kinds - Kinds::SIZED_INTEGER) == facts.without(Kinds::NIL);
        if let (Held::NanBoxed(boxed), true) = (self.held(value), takes_any) {
            return self.mix_nan_boxed(boxed)[0];
        }
        if let (Held::Mixed(_, [float, word]), true) = (self.held(value), takes_any) {
            if integers == Integers::MustBeExact {
                self.require_between(word, [-2 * EXACT, 2 * EXACT], otherwise);
            }
            return float;
        }
        let convert =
            |this: &mut Self, number| Held::float(this.float_in(number, integers, otherwise));
        self.by_type(value, kinds & Kinds::REAL, Form::FLOAT, otherwise, convert).first()
    }

    pub(super) fn float_in(&mut self, number: Held, integers: Integers, otherwise: Block) -> Value {
        match number {
            Held::Unboxed(NumberType::SingleFloat, [single, _]) => {
                self.code.unary(Unary::SingleToFloat, single)
            }
            Held::Unboxed(ty, [float, _]) if !ty.is_integer() => float,
            _ => {
                let integer = self.integer_in(number, otherwise);
                if integers == Integers::MustBeExact {
                    self.require_between(integer, [-EXACT, EXACT], otherwise);
                }
                self.code.unary(Unary::WordToFloat, integer)
            }
        }
    }
}
