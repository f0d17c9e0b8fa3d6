//! The entry that a dictionary last found or added. Programs test a key and then use it, so only the
//! first of those needs a call.

use std::mem::offset_of;

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::layout::{CellKind, DictionaryHead};
use crate::ir::{AliasClass, Block, Comparison, Emit, Routine, Type, Value};
use crate::passes::analysis::infer::Kinds;

const RECENT_KEY: i32 = offset_of!(DictionaryHead, recent_key) as i32;
const RECENT_PLACE: i32 = offset_of!(DictionaryHead, recent_place) as i32;

impl Expander<'_> {
    /// `Element` or `SetElement`.
    pub(super) fn entry(&mut self, routine: Routine, call: Value) -> Held {
        let (args, never) = (self.args(call), self.code.block());
        let reads = routine == Routine::Element;
        let form = if reads { Form::TAGGED } else { Type::Unit.into() };
        self.one_of(form, never, |this, paths| {
            this.attempt(paths, true, |this, next| {
                let place = this.recent_place(args[0], args[1], next);
                if reads {
                    return this.code.load(AliasClass::Shared, Type::Word, place, 0).into();
                }
                let word = this.tagged(args[2]);
                this.code.store(AliasClass::Shared, place, 0, word);
                this.nothing()
            });
            this.attempt(paths, true, |this, _| this.call(call));
        })
    }

    /// The address of the value for `key`, if that is the recent one.
    fn recent_place(&mut self, dictionary: Value, key: Value, otherwise: Block) -> Value {
        let cell =
            self.require_cell(dictionary, Kinds::DICTIONARY, [CellKind::Dictionary; 2], otherwise);
        let key = self.tagged(key);
        let recent = self.code.load(AliasClass::Shared, Type::Word, cell, RECENT_KEY);
        let is_recent = self.code.compare(Comparison::Equal, key, recent);
        self.code.require(is_recent, otherwise);
        self.code.load(AliasClass::Shared, Type::Word, cell, RECENT_PLACE)
    }
}
