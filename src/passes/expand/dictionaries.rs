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
use crate::abi::tag;
use crate::ir::{
    AliasClass, Binary, Block, Comparison, DataId, Emit, Function, Global, Op, Program, Routine,
    Type, Value,
};
use crate::passes::analysis::infer::Kinds;

const LENGTH: i32 = offset_of!(DictionaryHead, length) as i32;
const ADDED: i32 = offset_of!(DictionaryHead, added) as i32;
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
    /// Whether indexing `container` can succeed only if it is a dictionary.
    pub(super) fn is_access_by_key(&self, container: Value, index: Value) -> bool {
        let (container, index) = (self.facts(container), self.facts(index));
        let others = Kinds::SEQUENCE | Kinds::STRING | Kinds::BITSET;
        container.may_be(Kinds::DICTIONARY)
            && !(container.may_be(others) && index.may_be(Kinds::WHOLE))
    }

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

    /// A step of a walk through what may be a dictionary. It takes no call if none of the keys was ever
    /// removed, since an entry's rank is then its position.
    pub(super) fn walk(&mut self, routine: Routine, call: Value) -> Held {
        let (args, never) = (self.args(call), self.code.block());
        self.one_of(self.natural_form(call), never, |this, paths| {
            this.attempt(paths, true, |this, not_a_dictionary| {
                let cell = this.require_cell(args[0], Kinds::DICTIONARY, not_a_dictionary);
                let [length, added] = [LENGTH, ADDED].map(|part| this.part_of(cell, part));
                if routine == Routine::WalkEnd {
                    return this.untag_integer(added).into();
                }
                this.attempt(paths, true, |this, next| {
                    let has_no_gaps = this.code.compare(Comparison::Equal, length, added);
                    this.code.require(has_no_gaps, next);
                    let position = this.machine(args[1]);
                    if routine == Routine::ItemAt {
                        let may_be_packed = this.facts(call).may_be(Kinds::TUPLE);
                        return this.key_at(cell, position, may_be_packed.then_some(next));
                    }
                    let size = this.machine(args[2]);
                    let size = this.tag_integer(size);
                    let is_unchanged = this.code.compare(Comparison::Equal, length, size);
                    this.code.require(is_unchanged, next);
                    position
                });
                this.call(call)
            });
            this.attempt(paths, !this.facts(args[0]).is(Kinds::DICTIONARY), |this, _| {
                let other = match routine {
                    Routine::WalkEnd => this.length(routine, call),
                    Routine::ItemAt => this.element(routine, call),
                    _ => Some(this.held(args[1])),
                };
                other.unwrap_or_else(|| this.call(call))
            });
        })
    }

    // The rest take values of the new function.

    fn part_of(&mut self, dictionary: Value, offset: i32) -> Value {
        self.code.load(AliasClass::Shared, Type::Word, dictionary, offset)
    }

    /// The key of an entry, which becomes the recent one.
    fn key_at(&mut self, dictionary: Value, position: Value, if_packed: Option<Block>) -> Value {
        let position = self.tag_integer(position);
        let (key, place) = self.entry_at(dictionary, position);
        if let Some(if_packed) = if_packed {
            let is_packed = self.has_bits(key, tag::COUNTED_MASK, tag::PACKED_KEY);
            self.code.leave_if(is_packed, if_packed);
        }
        self.code.store(AliasClass::Shared, dictionary, RECENT_KEY, key);
        self.code.store(AliasClass::Shared, dictionary, RECENT_PLACE, place);
        key
    }

    /// The key and the address of the value. `position` is a small integer's word.
    fn entry_at(&mut self, dictionary: Value, position: Value) -> (Value, Value) {
        let entries = self.part_of(dictionary, ENTRIES);
        let offset = self.code.binary_with(Binary::ShiftLeft, position, POSITION_SHIFT);
        let entry = self.code.add(entries, offset);
        let key = self.code.load(AliasClass::Shared, Type::Word, entry, KEY);
        (key, self.code.binary_with(Binary::Add, entry, VALUE))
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
        let (found, place) = self.entry_at(dictionary, position);
        let is_key = self.code.compare(Comparison::Equal, key, found);
        self.code.require(is_key, otherwise);
        place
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
