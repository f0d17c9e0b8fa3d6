//! Tests of a value's type.

use super::Expander;
use crate::abi::layout::{CellKind, KIND_MASK};
use crate::abi::tag;
use crate::abi::types::BuiltinType;
use crate::ir::{Block, Emit, Type, Value};
use crate::passes::analysis::infer::Kinds;

impl Expander<'_> {
    pub(super) fn has_type(&mut self, value: Value, ty: BuiltinType) -> Value {
        let (facts, [all, some]) = (self.facts(value), Kinds::of_type(ty));
        let codes = match ty {
            _ if facts.is(all) || !facts.may_be(all | some) => {
                return self.code.boolean(facts.is(all));
            }
            BuiltinType::Void => return self.is_word(value, Kinds::NIL, tag::NIL),
            BuiltinType::Number(ty) if all != Kinds::INTEGER => return self.is_number(value, ty),
            BuiltinType::Character => [0, 0xff],
            BuiltinType::WideCharacter => [0x100, 0xffff],
            _ => [0x1_0000, char::MAX.into()],
        };
        let never = self.code.block();
        let answer = self.one_of(Type::Bool.into(), never, |this, paths| {
            let [no, yes] = [false, true].map(|truth| this.code.boolean(truth));
            this.attempt(paths, all == Kinds::INTEGER, |this, next| {
                this.require_small([value], next);
                yes
            });
            for kind in [all & Kinds::SHORT_STRING, all - Kinds::SHORT_STRING] {
                this.attempt(paths, facts.may_be(kind), |this, next| {
                    this.require_kind(value, kind, next);
                    yes
                });
            }
            this.attempt(paths, facts.may_be(some), |this, next| {
                let word = this.require_character(value, next);
                this.code.is_between(word, codes.map(|code| tag::character(code) as i64))
            });
            this.attempt(paths, true, |_, _| no);
        });
        answer.first()
    }

    /// An `INTEGER` must be a large one.
    fn require_kind(&mut self, value: Value, kind: Kinds, otherwise: Block) {
        let low_byte = match kind {
            Kinds::BOOLEAN => tag::BOOLEAN,
            Kinds::WIDENED_CHARACTER => tag::WIDENED_CHARACTER,
            Kinds::SHORT_STRING => {
                self.require_short(value, otherwise);
                return;
            }
            Kinds::INTEGER if self.facts(value).range.is_small() => {
                return self.code.jump(otherwise, &[]);
            }
            Kinds::INTEGER => {
                let word = self.require_any_cell(value, otherwise);
                let header = self.header_of_any(value, word);
                return self.require_bits(header, KIND_MASK, CellKind::Integer as u64, otherwise);
            }
            _ => {
                self.require_cell(value, kind, otherwise);
                return;
            }
        };
        let word = self.tagged(value);
        self.require_bits(word, tag::SHORT_MASK, low_byte, otherwise);
    }
}
