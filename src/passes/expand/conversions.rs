//! The casts between numbers, and between integers and characters.

use super::Expander;
use super::numbers::Integers;
use super::paths::Slow;
use super::representation::{Form, Held};
use crate::abi::tag;
use crate::abi::types::{BuiltinType, NumberType};
use crate::ir::Interval;
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::Kinds;

impl Expander<'_> {
    pub(super) fn cast(&mut self, call: Value) -> Option<Held> {
        let &[value, code] = self.args(call) else { return None };
        let facts = self.facts(value);
        match BuiltinType::from_code(self.old.as_constant(code)?) {
            BuiltinType::INTEGER => self.rounded(Routine::Cast, call),
            BuiltinType::Number(ty) if ty.is_fixed_width() && facts.may_be(Kinds::REAL) => {
                Some(self.path(call, Form::Unboxed(ty), Slow::MaySucceed, |this, slow| {
                    this.cast_to_sized(value, ty, slow)
                }))
            }
            BuiltinType::Character if facts.may_be(Kinds::WHOLE) => {
                Some(self.path(call, Type::Word, Slow::MaySucceed, |this, slow| {
                    let word = this.require_whole(value, slow);
                    let code = this.require_byte(word, slow);
                    this.character_word(code)
                }))
            }
            _ => None,
        }
    }

    fn cast_to_sized(&mut self, value: Value, ty: NumberType, otherwise: Block) -> Held {
        if ty == NumberType::Complex {
            let parts = self.require_complex(value, Kinds::REAL | Kinds::COMPLEX, otherwise);
            return self.complex(parts, otherwise);
        }
        self.by_type(
            value,
            Kinds::REAL,
            Form::Unboxed(ty),
            otherwise,
            |this, number| match number {
                Held::Unboxed(from, _) if from == ty => number,
                _ if !ty.is_integer() => {
                    let float = this.float_in(number, Integers::MayBeRounded, otherwise);
                    this.sized_float(ty, float, otherwise)
                }
                _ => {
                    let integer = this.round(Routine::Cast, number, otherwise);
                    this.sized_integer(ty, integer, Interval::ALL, otherwise)
                }
            },
        )
    }

    /// `Floor`, `Ceil`, or a `Cast` to an integer, which rounds toward zero and takes characters
    /// too.
    pub(super) fn rounded(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let value = self.args(call)[0];
        let facts = self.facts(value);
        let on_characters = routine == Routine::Cast && facts.may_be(Kinds::CHARACTER);
        let floats = Kinds::REAL - Kinds::WHOLE;
        (on_characters || facts.may_be(Kinds::REAL)).then(|| {
            self.paths(call, Type::Word, Slow::MaySucceed, |this, paths| {
                this.attempt(paths, facts.may_be(Kinds::WHOLE), |this, next| {
                    this.require_whole(value, next)
                });
                this.attempt(paths, facts.may_be(floats), |this, next| {
                    this.by_type(value, floats, Form::TAGGED, next, |this, number| {
                        let integer = this.round(routine, number, next);
                        this.tag_integer(integer)
                    })
                });
                this.attempt(paths, on_characters, |this, next| this.character_code(value, next));
            })
        })
    }

    /// The machine word that a real number rounds to. A float must give a small integer.
    fn round(&mut self, routine: Routine, number: Held, otherwise: Block) -> Value {
        if !matches!(number, Held::Unboxed(ty, _) if !ty.is_integer()) {
            return self.integer_in(number, otherwise);
        }
        let float = self.float_in(number, Integers::MayBeRounded, otherwise);
        self.require_size_below(float, (tag::SMALL_MAX / 2) as f64, otherwise);
        let code = &mut self.code;
        let truncated = code.unary(Unary::FloatToWord, float);
        let whole = code.unary(Unary::WordToFloat, truncated);
        let (is_off, correction) = match routine {
            Routine::Floor => (code.compare(Comparison::FloatLess, float, whole), Binary::Subtract),
            Routine::Ceil => (code.compare(Comparison::FloatLess, whole, float), Binary::Add),
            _ => return truncated,
        };
        let one_if_off = code.unary(Unary::Extend, is_off);
        code.binary(correction, truncated, one_if_off)
    }
}
