//! Lengths and elements of lists, tuples, strings and bitsets.

use std::mem::offset_of;

use super::Expander;
use super::paths::Slow;
use crate::abi::layout::{CellKind, Counted, KIND_MASK, Sequence, Text, WIDE_TEXT};
use crate::abi::tag;
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::Kinds;

const LENGTH: i32 = offset_of!(Counted, length) as i32;
const ITEMS: i32 = offset_of!(Sequence, items) as i32;
const CAPACITY: i32 = offset_of!(Sequence, capacity) as i32;
const BITS: i32 = size_of::<Counted>() as i32;

/// Where one bit of a bitset is.
struct Bit {
    /// That of its byte, less [`BITS`].
    address: Value,
    mask: Value,
}

impl Expander<'_> {
    pub(super) fn length(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let container = self.args(call)[0];
        // A walk through a dictionary also counts the gaps in it.
        if routine == Routine::WalkEnd && self.facts(container).may_be(Kinds::DICTIONARY) {
            return None;
        }
        Some(self.paths(call, Type::Word, Slow::Fails, |this, paths| {
            let kinds = [CellKind::List, CellKind::Bitset];
            let cell = this.require_cell(container, Kinds::WITH_LENGTH, kinds, paths.slow);
            let length = this.code.load(Type::Word, cell, LENGTH);
            let result = if routine == Routine::Length { this.tag_integer(length) } else { length };
            this.finish(paths, result);
        }))
    }

    /// Whether the fast paths for lists and tuples cover every access that works.
    fn only_fast_access_works(&self, routine: Routine, container: Value, index: Value) -> Slow {
        let index = self.facts(index);
        let counts_forward =
            !index.may_be(Kinds::BOOLEAN | Kinds::OTHER_NUMBER) && index.range.low() >= 0;
        let is_sequence = !self.facts(container).may_be(Kinds::WITH_LENGTH - Kinds::SEQUENCE);
        Slow::fails_if(
            matches!(routine, Routine::ArrayElement | Routine::SetArrayElement)
                || is_sequence && counts_forward,
        )
    }

    /// The position that `index` gives in `cell`, a container of the new function.
    fn position(&mut self, routine: Routine, cell: Value, index: Value, otherwise: Block) -> Value {
        if routine == Routine::ItemAt {
            return self.held(index);
        }
        let (length, facts) = (self.code.load(Type::Word, cell, LENGTH), self.facts(index));
        let may_count_back = matches!(routine, Routine::Element | Routine::SetElement);
        if !(may_count_back && facts.is_small() && facts.range.high() < 0) {
            return self.require_below(index, length, otherwise);
        }
        let word = self.tagged(index);
        let from_end = self.untag_integer(word);
        let position = self.code.add(length, from_end);
        let is_inside = self.code.compare(Comparison::Below, position, length);
        self.code.require(is_inside, otherwise);
        position
    }

    /// Both are values of the new function.
    fn item_address(&mut self, sequence: Value, position: Value) -> Value {
        let items = self.code.load(Type::Word, sequence, ITEMS);
        let offset = self.code.binary_with(Binary::ShiftLeft, position, 3);
        self.code.add(items, offset)
    }

    fn require_list(&mut self, value: Value, otherwise: Block) -> Value {
        self.require_cell(value, Kinds::LIST, [CellKind::List; 2], otherwise)
    }

    fn bit(&mut self, routine: Routine, bitset: Value, index: Value, otherwise: Block) -> Bit {
        let cell = self.require_cell(bitset, Kinds::BITSET, [CellKind::Bitset; 2], otherwise);
        let position = self.position(routine, cell, index, otherwise);
        let code = &mut self.code;
        let byte = code.binary_with(Binary::ShiftRight, position, 3);
        let place = code.binary_with(Binary::And, position, 7);
        let one = code.word(1);
        let mask = code.binary(Binary::ShiftLeft, one, place);
        Bit { address: code.add(cell, byte), mask: code.unary(Unary::Truncate, mask) }
    }

    fn read_bit(&mut self, Bit { address, mask }: Bit) -> Value {
        let byte = self.code.load(Type::Byte, address, BITS);
        let bit = self.code.binary(Binary::And, byte, mask);
        let zero = self.code.constant(Type::Byte, 0);
        let is_set = self.code.compare(Comparison::Below, zero, bit);
        self.boolean_word(is_set)
    }

    /// `truth` is the word of a `BOOLEAN`, of the new function.
    fn write_bit(&mut self, Bit { address, mask }: Bit, truth: Value) {
        let code = &mut self.code;
        let byte = code.load(Type::Byte, address, BITS);
        let set = code.binary(Binary::Or, byte, mask);
        let cleared = code.binary(Binary::Xor, set, mask);
        let is_true = code.compare_with(Comparison::Equal, truth, tag::TRUE as i64);
        let changed = code.select(is_true, set, cleared);
        code.store(address, BITS, changed);
    }

    pub(super) fn element(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let &[container, index] = self.args(call) else { return None };
        let facts = self.facts(container);
        if !facts.may_be(Kinds::WITH_LENGTH - Kinds::DICTIONARY)
            || !self.facts(index).may_be(Kinds::INTEGER)
        {
            return None;
        }
        let slow = self.only_fast_access_works(routine, container, index);
        Some(self.paths(call, Type::Word, slow, |this, paths| {
            this.attempt(paths, facts.may_be(Kinds::SEQUENCE), |this, next| {
                let kinds = [CellKind::List, CellKind::Tuple];
                let cell = this.require_cell(container, Kinds::SEQUENCE, kinds, next);
                let position = this.position(routine, cell, index, paths.slow);
                let address = this.item_address(cell, position);
                this.code.load(Type::Word, address, 0)
            });
            this.attempt(paths, facts.may_be(Kinds::STRING), |this, next| {
                this.narrow_character(routine, container, index, next)
            });
            this.attempt(paths, facts.may_be(Kinds::BITSET), |this, next| {
                let bit = this.bit(routine, container, index, next);
                this.read_bit(bit)
            });
        }))
    }

    fn narrow_character(
        &mut self,
        routine: Routine,
        string: Value,
        index: Value,
        otherwise: Block,
    ) -> Value {
        let cell = self.require_any_cell(string, otherwise);
        let header = self.code.load_fixed(Type::Word, cell, 0);
        self.require_bits(header, KIND_MASK | WIDE_TEXT, CellKind::String as u64, otherwise);
        let position = self.position(routine, cell, index, otherwise);
        let distance = self.code.load_fixed(Type::Word, cell, offset_of!(Text, distance) as i32);
        let characters = self.code.add(cell, distance);
        let address = self.code.add(characters, position);
        let byte = self.code.load_fixed(Type::Byte, address, 0);
        let code = self.code.unary(Unary::Extend, byte);
        self.character_word(code)
    }

    pub(super) fn set_element(&mut self, routine: Routine, call: Value) -> Option<Value> {
        let &[container, index, value] = self.args(call) else { return None };
        let on_lists = self.facts(container).may_be(Kinds::LIST);
        let on_bitsets =
            self.facts(container).may_be(Kinds::BITSET) && self.facts(value).is(Kinds::BOOLEAN);
        if !(on_lists || on_bitsets) || !self.facts(index).may_be(Kinds::INTEGER) {
            return None;
        }
        let word = self.tagged(value);
        let slow = self.only_fast_access_works(routine, container, index);
        Some(self.paths(call, Type::Unit, slow, |this, paths| {
            this.attempt(paths, on_lists, |this, next| {
                let cell = this.require_list(container, next);
                let position = this.position(routine, cell, index, paths.slow);
                let address = this.item_address(cell, position);
                this.code.store(address, 0, word);
                word
            });
            this.attempt(paths, on_bitsets, |this, next| {
                let bit = this.bit(routine, container, index, next);
                this.write_bit(bit, word);
                word
            });
        }))
    }

    pub(super) fn append(&mut self, call: Value) -> Option<Value> {
        let &[list, value] = self.args(call) else { return None };
        let word = self.tagged(value);
        Some(self.paths(call, Type::Unit, Slow::MaySucceed, |this, paths| {
            let cell = this.require_list(list, paths.slow);
            let [length, capacity] =
                [LENGTH, CAPACITY].map(|field| this.code.load(Type::Word, cell, field));
            let has_room = this.code.compare(Comparison::Below, length, capacity);
            this.code.require(has_room, paths.slow);
            let address = this.item_address(cell, length);
            let longer = this.code.binary_with(Binary::Add, length, 1);
            this.code.store(address, 0, word);
            this.code.store(cell, LENGTH, longer);
            this.finish(paths, word);
        }))
    }

    pub(super) fn pop(&mut self, call: Value) -> Option<Value> {
        let list = self.args(call)[0];
        Some(self.paths(call, Type::Word, Slow::Fails, |this, paths| {
            let cell = this.require_list(list, paths.slow);
            let (length, zero) = (this.code.load(Type::Word, cell, LENGTH), this.code.word(0));
            let is_empty = this.code.compare(Comparison::Equal, length, zero);
            this.code.leave_if(is_empty, paths.slow);
            let shorter = this.code.binary_with(Binary::Add, length, -1);
            let address = this.item_address(cell, shorter);
            let last = this.code.load(Type::Word, address, 0);
            // The collector must not find it there.
            this.code.store(address, 0, zero);
            this.code.store(cell, LENGTH, shorter);
            this.finish(paths, last);
        }))
    }

    pub(super) fn new_sequence(&mut self, kind: CellKind, items: &[Value]) -> Value {
        /// An empty list is about to be appended to.
        const ROOM_IF_EMPTY: usize = 4;
        const HEAD: i32 = size_of::<Sequence>() as i32;
        let words: Vec<Value> = items.iter().map(|&item| self.tagged(item)).collect();
        let room = match kind {
            _ if !items.is_empty() => items.len(),
            CellKind::List => ROOM_IF_EMPTY,
            _ => 1,
        };
        let cell = self.allocate(size_of::<Sequence>() + 8 * room, kind as u64);
        let [length, capacity] = [items.len(), room].map(|count| self.code.word(count as i64));
        let inside = self.code.binary_with(Binary::Add, cell, HEAD.into());
        let head = [(LENGTH, length), (ITEMS, inside), (CAPACITY, capacity)];
        for (offset, word) in head.into_iter().chain((HEAD..).step_by(8).zip(words)) {
            self.code.store(cell, offset, word);
        }
        self.code.binary_with(Binary::Add, cell, tag::CELL as i64)
    }
}
