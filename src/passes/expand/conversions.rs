//! The casts between integers, floats and characters.

use super::Expander;
use super::floats::Integers;
use super::paths::Slow;
use crate::abi::tag;
use crate::abi::types::BuiltinType;
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::Kinds;

impl Expander<'_> {
    pub(super) fn cast(&mut self, call: Value) -> Option<Value> {
        let &[value, code] = self.args(call) else { return None };
        match BuiltinType::from_code(self.old.as_constant(code)?) {
            BuiltinType::INTEGER => self.rounded(Routine::Cast, call),
            BuiltinType::Character if self.facts(value).may_be(Kinds::INTEGER) => {
                Some(self.paths(call, Type::Word, Slow::MaySucceed, |this, paths| {
                    let bound = this.code.word(256);
                    let code = this.require_below(value, bound, paths.slow);
                    let character = this.character_word(code);
                    this.finish(paths, character);
                }))
            }
            _ => None,
        }
    }

    /// `Floor`, `Ceil`, or a `Cast` to an integer, which rounds toward zero and takes characters
    /// too.
    pub(super) fn rounded(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let value = self.args(call)[0];
        let facts = self.facts(value);
        let on_characters = routine == Routine::Cast && facts.may_be(Kinds::CHARACTER);
        (on_characters || facts.may_be(Kinds::INTEGER | Kinds::FLOAT)).then(|| {
            self.paths(call, Type::Word, Slow::MaySucceed, |this, paths| {
                this.attempt(paths, facts.may_be(Kinds::INTEGER), |this, next| {
                    this.require_small([value], next)[0]
                });
                this.attempt(paths, facts.may_be(Kinds::FLOAT), |this, next| {
                    this.round_float(routine, value, next)
                });
                this.attempt(paths, on_characters, |this, next| {
                    let word = this.require_character(value, next);
                    let code =
                        this.code.binary_with(Binary::ShiftRight, word, tag::PAYLOAD_SHIFT.into());
                    this.tag_integer(code)
                });
            })
        })
    }

    fn round_float(&mut self, routine: Routine, value: Value, otherwise: Block) -> Value {
        let float = self.require_float(value, Integers::MustBeExact, otherwise);
        let code = &mut self.code;
        let size = code.unary(Unary::FloatAbs, float);
        let limit = code.float((tag::SMALL_MAX / 2) as f64);
        let fits = code.compare(Comparison::FloatLess, size, limit);
        code.require(fits, otherwise);
        let truncated = code.unary(Unary::FloatToWord, float);
        let whole = code.unary(Unary::WordToFloat, truncated);
        let (is_off, correction) = match routine {
            Routine::Floor => (code.compare(Comparison::FloatLess, float, whole), Binary::Subtract),
            Routine::Ceil => (code.compare(Comparison::FloatLess, whole, float), Binary::Add),
            _ => (code.boolean(false), Binary::Add),
        };
        let one_if_off = code.unary(Unary::Extend, is_off);
        let integer = code.binary(correction, truncated, one_if_off);
        self.tag_integer(integer)
    }
}
