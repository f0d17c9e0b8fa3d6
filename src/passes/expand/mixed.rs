//! Values that may be numbers of several types, or `NIL`, such as the parts of a vector that starts as
//! `(0, 0, 0)`, or the elements of a list of zeros that is filled with `LONG INTEGER`s.
//!
//! Such a value is two machine values. Integer arithmetic takes the word and float arithmetic the
//! float, so neither has to decode anything.
//!
//! | Value | Float | Word |
//! |---|---|---|
//! | a float of any type | itself, unboxed | [its type](tag::mixed) |
//! | a sized integer | its bits | its type |
//! | a small integer | the nearest float | its tagged word |
//! | anything else | a NaN, which sends arithmetic to the runtime | its tagged word |

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::{Binary, Comparison, Emit, Op, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Kinds, Mixture};

/// The float and the word.
type Parts = [Value; 2];

impl Expander<'_> {
    /// What is `held`, as `value`, whose facts may say what part of it counts.
    pub(super) fn as_part(&mut self, held: Held, value: Value) -> Held {
        let (Held::Mixed(_, parts), facts) = (held, self.facts(value)) else { return held };
        match self.natural_form(value) {
            _ if !facts.may_be(Kinds::UNBOXABLE) => parts[1].into(),
            form => self.convert(held, form),
        }
    }

    // The rest take values of the new function.

    pub(super) fn mixed_number(&mut self, ty: NumberType, number: Value) -> Parts {
        let float = match ty {
            NumberType::SingleFloat => self.code.unary(Unary::SingleToFloat, number),
            _ if ty.is_integer() => self.code.unary(Unary::BitsToFloat, number),
            _ => number,
        };
        [float, self.code.word(tag::mixed(ty) as i64)]
    }

    pub(super) fn number_in_mixed(&mut self, ty: NumberType, float: Value) -> Held {
        let number = match ty {
            NumberType::SingleFloat => self.code.unary(Unary::FloatToSingle, float),
            _ if ty.is_integer() => self.code.unary(Unary::FloatToBits, float),
            _ => float,
        };
        Held::number(ty, number)
    }

    /// `word` is a small integer's.
    pub(super) fn mixed_integer(&mut self, word: Value) -> Parts {
        let integer = self.untag_integer(word);
        [self.code.unary(Unary::WordToFloat, integer), word]
    }

    pub(super) fn stands_for(&mut self, ty: NumberType, word: Value) -> Value {
        self.code.compare_with(Comparison::Equal, word, tag::mixed(ty) as i64)
    }

    pub(super) fn mix_tagged(&mut self, mixture: Mixture, word: Value) -> Held {
        let form = Form::Mixed(mixture);
        let by_call = |this: &mut Self| {
            form.holding(
                &[Routine::MixedFloat, Routine::MixedWord].map(|it| this.code.runtime(it, &[word])),
            )
        };
        match mixture {
            Mixture::Plain => {
                self.inline_if_hot(form, |this, slow| this.decode_number(word, form, slow), by_call)
            }
            // A cell is no rarity here.
            Mixture::Sized => by_call(self),
        }
    }

    pub(super) fn mix_nan_boxed(&mut self, boxed: Value) -> Parts {
        let (form, never) = (Form::Mixed(Mixture::Plain), self.code.block());
        let mixed = self.one_of(form, never, |this, paths| {
            this.attempt_on_floats(paths, |this, next| {
                Held::float(this.float_in_nan_box(boxed, next))
            });
            // Floats come here too, and in no order that could be predicted.
            let (is_integer, payload) = (this.holds_integer(boxed), this.payload(boxed));
            let [nearest, _] = this.mixed_integer(payload);
            let is_nil = this.holds_word(boxed, tag::NIL);
            let code = &mut this.code;
            let [if_integer, bits] = [nearest, boxed].map(|it| code.unary(Unary::FloatToBits, it));
            let is_word = code.binary(Binary::Or, is_integer, is_nil);
            let if_float = code.word(tag::mixed(NumberType::Float) as i64);
            let float = code.select(is_integer, if_integer, bits);
            let parts =
                [code.unary(Unary::BitsToFloat, float), code.select(is_word, payload, if_float)];
            this.finish(paths, form.holding(&parts));
        });
        mixed.pair()
    }

    /// The value in a `form` of one word.
    pub(super) fn unmix(&mut self, mixture: Mixture, [float, word]: Parts, form: Form) -> Held {
        if mixture == Mixture::Sized && form == Form::TAGGED {
            return self
                .code
                .emit_typed(Op::Runtime(Routine::BoxMixed), &[float, word], Type::Word)
                .into();
        }
        let is_float = self.stands_for(NumberType::Float, word);
        self.either(form, is_float, |this, is_float| match form {
            _ if is_float => this.convert(Held::float(float), form),
            Form::NanBoxed => this.nan_box_word(word),
            _ => word.into(),
        })
    }
}
