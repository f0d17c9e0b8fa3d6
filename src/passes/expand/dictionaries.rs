//! The entries of dictionaries that can be reached without a call.
//!
//! Programs test a key and then use it, so a dictionary remembers the entry that it last found or added.
//! They also use dictionaries as records, which are all filled in one order. So a literal key has an
//! *inline cache*: the position where it was last found, in whichever dictionary.

use std::mem::offset_of;

use rustc_hash::FxHashMap;

use super::Expander;
use super::representation::{Form, Held};
use crate::abi::layout::{DictionaryHead, Entry};
use crate::ir::{
    AliasClass, Binary, Block, Comparison, DataId, Emit, Function, Global, Op, Program, Routine,
    Type, Value,
};
use crate::passes::analysis::infer::Kinds;

const LENGTH: i32 = offset_of!(DictionaryHead, length) as i32;
const ENTRIES: i32 = offset_of!(DictionaryHead, entries) as i32;
const RECENT_KEY: i32 = offset_of!(DictionaryHead, recent_key) as i32;
const RECENT_PLACE: i32 = offset_of!(DictionaryHead, recent_place) as i32;
const KEY: i32 = offset_of!(Entry, key) as i32;
const VALUE: i64 = offset_of!(Entry, value) as i64;
/// From a position, which is a small integer's word, to the offset of its entry.
const POSITION_SHIFT: i64 = size_of::<Entry>().ilog2() as i64 - 1;

/// Adds a global to the program for each literal that it uses as a key.
pub fn declare_caches(program: &mut Program) -> FxHashMap<DataId, Global> {
    let mut caches = FxHashMap::default();
    for function in program.functions.values() {
        for key in function.instructions().filter_map(|value| literal_key(function, value)) {
            caches.entry(key).or_insert_with(|| program.tables.globals.push(Type::Word));
        }
    }
    caches
}

fn literal_key(function: &Function, access: Value) -> Option<DataId> {
    let is_access =
        matches!(function[access].op, Op::Runtime(Routine::Element | Routine::SetElement));
    match function[*function[access].args.get(1)?].op {
        Op::Data(key) if is_access => Some(key),
        _ => None,
    }
}

impl Expander<'_> {
    /// `Element` or `SetElement`.
    pub(super) fn entry(&mut self, routine: Routine, call: Value) -> Held {
        let (args, never) = (self.args(call), self.code.block());
        let cache = literal_key(self.old, call).map(|key| self.conventions.key_caches[&key]);
        let reads = routine == Routine::Element;
        let form = if reads { Form::TAGGED } else { Type::Unit.into() };
        self.one_of(form, never, |this, paths| {
            this.attempt(paths, true, |this, not_a_dictionary| {
                let cell = this.require_cell(args[0], Kinds::DICTIONARY, not_a_dictionary);
                this.attempt(paths, true, |this, next| {
                    let key = this.tagged(args[1]);
                    let place = match cache {
                        Some(cache) => this.cached_place(cell, key, cache, next),
                        None => this.recent_place(cell, key, next),
                    };
                    if reads {
                        return this.code.load(AliasClass::Shared, Type::Word, place, 0).into();
                    }
                    let word = this.tagged(args[2]);
                    this.code.store(AliasClass::Shared, place, 0, word);
                    this.nothing()
                });
                let result = this.call(call);
                if let Some(cache) = cache {
                    this.fill_cache(cell, cache);
                }
                result
            });
            this.attempt(paths, true, |this, _| this.call(call));
        })
    }

    // The rest take values of the new function.

    fn part_of(&mut self, dictionary: Value, offset: i32) -> Value {
        self.code.load(AliasClass::Shared, Type::Word, dictionary, offset)
    }

    /// The address of the value for `key`, if that is the recent one.
    fn recent_place(&mut self, dictionary: Value, key: Value, otherwise: Block) -> Value {
        let recent = self.part_of(dictionary, RECENT_KEY);
        let is_recent = self.code.compare(Comparison::Equal, key, recent);
        self.code.require(is_recent, otherwise);
        self.part_of(dictionary, RECENT_PLACE)
    }

    /// The address of the value for `key`, if that is where its `cache` says.
    fn cached_place(
        &mut self,
        dictionary: Value,
        key: Value,
        cache: Global,
        otherwise: Block,
    ) -> Value {
        let position = self.code.emit_typed(Op::LoadGlobal(cache), &[], Type::Word);
        let length = self.part_of(dictionary, LENGTH);
        let is_inside = self.code.compare(Comparison::Below, position, length);
        self.code.require(is_inside, otherwise);
        let entries = self.part_of(dictionary, ENTRIES);
        let offset = self.code.binary_with(Binary::ShiftLeft, position, POSITION_SHIFT);
        let entry = self.code.add(entries, offset);
        let found = self.code.load(AliasClass::Shared, Type::Word, entry, KEY);
        let is_key = self.code.compare(Comparison::Equal, key, found);
        self.code.require(is_key, otherwise);
        self.code.binary_with(Binary::Add, entry, VALUE)
    }

    /// Notes the position of the recent entry.
    fn fill_cache(&mut self, dictionary: Value, cache: Global) {
        let [place, entries] = [RECENT_PLACE, ENTRIES].map(|part| self.part_of(dictionary, part));
        let entry = self.code.binary_with(Binary::Subtract, place, VALUE);
        let offset = self.code.subtract(entry, entries);
        let position = self.code.binary_with(Binary::ShiftRight, offset, POSITION_SHIFT);
        self.code.emit(Op::StoreGlobal(cache), &[position]);
    }
}
