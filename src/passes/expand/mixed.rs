//! Values that may be a `FLOAT`, or else `NIL` or an `INTEGER` of any size, such as the parts of a
//! vector that starts as `(0, 0, 0)`.
//!
//! Such a value is two machine values. Integer arithmetic takes the word and float arithmetic the
//! float, so neither has to decode anything.
//!
//! | Value | Float | Word |
//! |---|---|---|
//! | a `FLOAT` | itself, unboxed | [`MIXED_FLOAT`] |
//! | a small integer | the nearest float | its tagged word |
//! | anything else | a NaN, which sends arithmetic to the runtime | its tagged word |

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::tag::MIXED_FLOAT;
use crate::ir::{Comparison, Emit, Routine, Unary, Value};

/// These all take values of the new function.
impl Expander<'_> {
    pub(super) fn mixed_float(&mut self, float: Value) -> Held {
        Held::Mixed([float, self.code.word(MIXED_FLOAT as i64)])
    }

    /// `word` is a small integer's.
    pub(super) fn mixed_integer(&mut self, word: Value) -> Held {
        let integer = self.untag_integer(word);
        Held::Mixed([self.code.unary(Unary::WordToFloat, integer), word])
    }

    pub(super) fn stands_for_float(&mut self, word: Value) -> Value {
        self.code.compare_with(Comparison::Equal, word, MIXED_FLOAT as i64)
    }

    pub(super) fn mix_tagged(&mut self, word: Value) -> Held {
        let fast = |this: &mut Self, slow| this.decode_number(word, Form::Mixed, slow);
        self.inline_if_hot(Form::Mixed, fast, |this| {
            let float = this.code.runtime(Routine::NearestFloat, &[word]);
            let is_float = this.code.runtime(Routine::IsFloat, &[word]);
            let marker = this.code.word(MIXED_FLOAT as i64);
            Held::Mixed([float, this.code.select(is_float, marker, word)])
        })
    }

    pub(super) fn mix_nan_boxed(&mut self, boxed: Value) -> Held {
        let never = self.code.block();
        self.one_of(Form::Mixed, never, |this, paths| {
            this.attempt_on_floats(paths, |this, next| {
                Held::float(this.float_in_nan_box(boxed, next))
            });
            // Floats come here too, and in no order that could be predicted.
            let (is_integer, word) = (this.holds_integer(boxed), this.payload(boxed));
            let integer = this.mixed_integer(word).first();
            let code = &mut this.code;
            let [if_integer, if_float] =
                [integer, boxed].map(|it| code.unary(Unary::FloatToBits, it));
            let (bits, marker) =
                (code.select(is_integer, if_integer, if_float), code.word(MIXED_FLOAT as i64));
            let parts =
                [code.unary(Unary::BitsToFloat, bits), code.select(is_integer, word, marker)];
            this.finish(paths, Held::Mixed(parts));
        })
    }

    /// The value in a `form` of one word.
    pub(super) fn unmix(&mut self, [float, word]: [Value; 2], form: Form) -> Held {
        let is_float = self.stands_for_float(word);
        self.either(form, is_float, |this, is_float| match form {
            _ if is_float => this.convert(Held::float(float), form),
            Form::NanBoxed => this.nan_box_integer(word),
            _ => word.into(),
        })
    }
}
