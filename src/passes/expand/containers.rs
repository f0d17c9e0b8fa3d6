//! Lengths and elements of lists, tuples and bitsets.

use std::mem::offset_of;

use super::Expander;
use super::conventions::SequenceLayout;
use super::paths::Slow;
use super::representation::{Form, Held, tagged_bounds};
use crate::abi::layout::{CellKind, Counted, KIND_MASK, List, sequence_head};
use crate::abi::{References, tag};
use crate::ir::{
    Access, AliasClass, Binary, Block, Comparison, Emit, Global, Interval, Op, Routine, Type,
    Unary, Use, Value,
};
use crate::passes::analysis::infer::{Facts, Kinds};

const LENGTH: i32 = offset_of!(Counted, length) as i32;
const ITEMS: i32 = offset_of!(List, items) as i32;
const CAPACITY: i32 = offset_of!(List, capacity) as i32;
const BITS: i32 = size_of::<Counted>() as i32;
const ONE: i64 = tag::small(1) as i64;

/// A cell of the new function, and what is known about it.
pub struct Container {
    pub cell: Value,
    pub facts: Facts,
}

/// Where one bit of a bitset is.
struct Bit {
    /// That of its byte, less [`BITS`].
    address: Value,
    mask: Value,
}

impl Expander<'_> {
    pub(super) fn require_container(
        &mut self,
        value: Value,
        kinds: Kinds,
        otherwise: Block,
    ) -> Container {
        let cell = self.require_cell(value, kinds, otherwise);
        Container { cell, facts: self.facts(value).only(kinds) }
    }

    fn require_list(&mut self, value: Value, otherwise: Block) -> Container {
        self.require_container(value, Kinds::LIST, otherwise)
    }

    fn shape_class(&self, container: &Facts) -> AliasClass {
        let containers = &self.conventions.containers;
        match containers.group(container) {
            _ if container.may_be(Kinds::DICTIONARY) => AliasClass::Shared,
            Some(group) if containers.is_resized(container) => AliasClass::Shape(group),
            _ => AliasClass::Fixed,
        }
    }

    pub(super) fn layout(&self, sequence: &Facts) -> SequenceLayout {
        let group = self.conventions.containers.group(sequence);
        group.map_or_else(SequenceLayout::default, |group| self.conventions.sequences[group])
    }

    fn shared_length(&self, container: &Facts) -> Option<Global> {
        let is_fixed = container.only(Kinds::WITH_LENGTH).is(Kinds::SEQUENCE)
            && !self.conventions.containers.is_resized(container);
        self.conventions.shared_lengths.of(container).filter(|_| is_fixed)
    }

    /// If `call` makes sequences that share a length, notes that of the one that it has `made`.
    pub(super) fn share_length(&mut self, call: Value, made: Value) {
        if let Op::Runtime(Routine::NewArray | Routine::Multiply) = self.old[call].op
            && let Some(global) = self.conventions.shared_lengths.of(self.facts(call))
        {
            let length =
                self.code.load(AliasClass::Fixed, Type::Word, made, LENGTH - tag::CELL as i32);
            self.code.emit(Op::StoreGlobal(global), &[length]);
        }
    }

    /// Says what the runtime may have changed for `call`.
    pub(super) fn clobber(&mut self, call: Value) {
        let (Op::Runtime(routine), Some(_)) = (self.old[call].op, self.known) else { return };
        let Some(target) = routine.target() else { return };
        let (container, resizes) =
            (self.facts(self.args(call)[target]), routine.uses()[target] == Use::Resized);
        let group = self.conventions.containers.group(&container.only(Kinds::LIST));
        let shape = group.filter(|_| resizes).map(AliasClass::Shape);
        let bits = container.may_be(Kinds::BITSET).then_some(AliasClass::Bits);
        for class in [group.map(AliasClass::Items), shape, bits].into_iter().flatten() {
            self.code.emit(Op::Clobber(class), &[]);
        }
    }

    /// A length is a small integer's word.
    pub(super) fn length_of(&mut self, Container { cell, facts }: &Container) -> Value {
        let lengths = self.conventions.containers.length(facts);
        let (length, lengths) = match self.shared_length(facts) {
            _ if let Some(only) = lengths.single() => return self.code.word(ONE * only),
            // This load has no proof, so it may move to where no sequence has been made yet.
            Some(global) => (
                self.code.emit_typed(Op::LoadGlobal(global), &[], Type::Word),
                lengths.join(Interval::new(0, 0)),
            ),
            None => (self.code.load(self.shape_class(facts), Type::Word, *cell, LENGTH), lengths),
        };
        let bounds = tagged_bounds(lengths);
        self.code.function().ranges.extend(bounds.map(|bounds| (length, bounds)));
        length
    }

    pub(super) fn length(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let value = self.args(call)[0];
        let facts = self.facts(value);
        if !facts.may_be(Kinds::WITH_LENGTH | Kinds::SHORT_STRING | Kinds::CHARACTER) {
            return None;
        }
        let slow = Slow::fails_if(!facts.may_be(Kinds::WIDENED_CHARACTER));
        let result = |this: &mut Self, length| match routine {
            Routine::Length => length,
            _ => this.untag_integer(length),
        };
        Some(self.paths(call, Type::Word, slow, |this, paths| {
            let on_others = facts.may_be(Kinds::WITH_LENGTH - Kinds::STRING);
            this.attempt(paths, on_others, |this, next| {
                let container = this.require_container(value, Kinds::WITH_LENGTH, next);
                let length = this.length_of(&container);
                result(this, length)
            });
            this.attempt(paths, facts.may_be(Kinds::STRING), |this, next| {
                let string = this.require_string(value, next);
                result(this, string.length)
            });
            this.attempt(paths, facts.may_be(Kinds::CHARACTER), |this, next| {
                this.require_character(value, next);
                let one = this.code.word(ONE);
                result(this, one)
            });
        }))
    }

    /// Whether the fast paths for lists and tuples cover every access that works.
    fn only_fast_access_works(&self, routine: Routine, container: Value, index: Value) -> Slow {
        let is_plain = !self.facts(index).may_be(Kinds::BOOLEAN | Kinds::OTHER_NUMBER);
        let others = (Kinds::WITH_LENGTH - Kinds::SEQUENCE) | Kinds::TEXT;
        let is_sequence = !self.facts(container).may_be(others);
        Slow::fails_if(
            matches!(routine, Routine::ArrayElement | Routine::SetArrayElement)
                || is_sequence && (is_plain || routine == Routine::ItemAt),
        )
    }

    /// The words of the position that `index` gives, and of the `length` that it is below, which is of
    /// the new function.
    pub(super) fn position(
        &mut self,
        routine: Routine,
        length: Value,
        index: Value,
        otherwise: Block,
    ) -> [Value; 2] {
        if routine == Routine::ItemAt {
            let position = self.machine(index);
            return [self.tag_integer(position), length];
        }
        let (given, facts) = (self.require_index(index, otherwise), self.facts(index));
        let inside = |this: &mut Self, counts_back: bool, otherwise: Block| {
            let position = if counts_back { this.code.add(length, given) } else { given };
            let is_inside = this.code.compare(Comparison::Below, position, length);
            this.code.require(is_inside, otherwise);
            position
        };
        let range = facts.only(Kinds::WHOLE).whole_numbers();
        let position = match routine {
            Routine::Element | Routine::SetElement if range.high() < 0 => {
                inside(self, true, otherwise)
            }
            Routine::Element | Routine::SetElement if range.low() < 0 => {
                let forward = |this: &mut Self, back| inside(this, false, back).into();
                let back = |this: &mut Self| inside(this, true, otherwise).into();
                self.usually(Form::TAGGED, forward, back).first()
            }
            _ => inside(self, false, otherwise),
        };
        [position, length]
    }

    /// An address and the offset from it of the first element, if `sequence` is of this `kind`.
    fn items(&mut self, sequence: &Container, kind: CellKind) -> (Value, i32) {
        match self.shape_class(&sequence.facts) {
            // Only a list that grows moves its elements out of its cell.
            shape if shape != AliasClass::Fixed && kind == CellKind::List => {
                (self.code.load(shape, Type::Word, sequence.cell, ITEMS), 0)
            }
            _ => (self.cell_word(sequence.cell), sequence_head(kind) as i32 - tag::CELL as i32),
        }
    }

    /// The access to an element of `sequence`, and its operands.
    fn item(
        &mut self,
        sequence: &Container,
        [position, length]: [Value; 2],
    ) -> (Access, [Value; 3]) {
        let (items, offset) = match Kinds::SEQUENCE & sequence.facts.kinds {
            Kinds::SEQUENCE => {
                // A tuple has room for the word that this may load.
                let [of_list, of_tuple] = [CellKind::List, CellKind::Tuple].map(|kind| {
                    let (items, offset) = self.items(sequence, kind);
                    self.code.binary_with(Binary::Add, items, offset.into())
                });
                let header = self.header(sequence.cell);
                let is_list = self.has_bits(header, KIND_MASK, CellKind::List as u64);
                (self.code.select(is_list, of_list, of_tuple), 0)
            }
            Kinds::TUPLE => self.items(sequence, CellKind::Tuple),
            _ => self.items(sequence, CellKind::List),
        };
        let group = self.conventions.containers.group(&sequence.facts);
        let class = AliasClass::Items(group.expect("a sequence is made somewhere"));
        (self.layout(&sequence.facts).access(class, offset), [items, position, length])
    }

    fn load_item(&mut self, sequence: &Container, position: [Value; 2]) -> Held {
        let (access, place) = self.item(sequence, position);
        let item = self.load(access, &place, self.layout(&sequence.facts).form);
        if let Some(inferred) = self.conventions.inferred {
            self.state_range(item, &inferred.items(&sequence.facts));
        }
        item
    }

    fn store_item(&mut self, sequence: &Container, position: [Value; 2], item: Held) -> Held {
        let (access, place) = self.item(sequence, position);
        self.store(access, &place, item);
        self.nothing()
    }

    fn bit(&mut self, routine: Routine, bitset: Value, index: Value, otherwise: Block) -> Bit {
        let bitset = self.require_container(bitset, Kinds::BITSET, otherwise);
        let length = self.length_of(&bitset);
        let [position, _] = self.position(routine, length, index, otherwise);
        let position = self.untag_integer(position);
        let code = &mut self.code;
        let byte = code.binary_with(Binary::ShiftRight, position, 3);
        let place = code.binary_with(Binary::And, position, 7);
        let one = code.word(1);
        let mask = code.binary(Binary::ShiftLeft, one, place);
        Bit { address: code.add(bitset.cell, byte), mask: code.unary(Unary::Truncate, mask) }
    }

    fn read_bit(&mut self, Bit { address, mask }: Bit) -> Value {
        let byte = self.code.load(AliasClass::Bits, Type::Byte, address, BITS);
        let bit = self.code.binary(Binary::And, byte, mask);
        let zero = self.code.constant(Type::Byte, 0);
        let is_set = self.code.compare(Comparison::Below, zero, bit);
        self.boolean_word(is_set)
    }

    /// `truth` is the word of a `BOOLEAN`, of the new function.
    fn write_bit(&mut self, Bit { address, mask }: Bit, truth: Value) -> Held {
        let code = &mut self.code;
        let byte = code.load(AliasClass::Bits, Type::Byte, address, BITS);
        let set = code.binary(Binary::Or, byte, mask);
        let cleared = code.binary(Binary::Xor, set, mask);
        let is_true = code.compare_with(Comparison::Equal, truth, tag::TRUE as i64);
        let changed = code.select(is_true, set, cleared);
        code.store(AliasClass::Bits, address, BITS, changed);
        self.nothing()
    }

    /// The form for the result of `call`, which is an element of a container.
    fn taken_form(&self, call: Value) -> Form {
        match self.layout(self.facts(self.args(call)[0])).form {
            Form::TAGGED => Form::TAGGED,
            Form::NanBoxed => Form::stored(Type::Dyn, self.facts(call)),
            _ => self.natural_form(call),
        }
    }

    pub(super) fn element(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let &[container, index] = self.args(call) else { return None };
        let facts = self.facts(container);
        let on_characters = routine == Routine::ItemAt && facts.may_be(Kinds::CHARACTER);
        if !(on_characters || facts.may_be(Kinds::SEQUENCE | Kinds::STRING | Kinds::BITSET))
            || !self.facts(index).may_be(Kinds::WHOLE)
        {
            return None;
        }
        let slow = self.only_fast_access_works(routine, container, index);
        Some(self.paths(call, self.taken_form(call), slow, |this, paths| {
            let has_items = this
                .conventions
                .inferred
                .is_some_and(|inferred| !inferred.items(facts).is_nothing());
            this.attempt(paths, facts.may_be(Kinds::SEQUENCE) && has_items, |this, next| {
                let sequence = this.require_container(container, Kinds::SEQUENCE, next);
                let length = this.length_of(&sequence);
                let position = this.position(routine, length, index, paths.slow);
                let item = this.load_item(&sequence, position);
                this.as_part(item, call)
            });
            this.attempt(paths, facts.may_be(Kinds::STRING), |this, next| {
                let string = this.require_string(container, next);
                let [position, _] = this.position(routine, string.length, index, paths.slow);
                this.character_at(&string, position)
            });
            this.attempt(paths, facts.may_be(Kinds::BITSET), |this, next| {
                let bit = this.bit(routine, container, index, next);
                this.read_bit(bit)
            });
            this.attempt(paths, on_characters, |this, next| {
                this.require_character(container, next)
            });
        }))
    }

    pub(super) fn set_element(&mut self, routine: Routine, call: Value) -> Option<Held> {
        let &[container, index, value] = self.args(call) else { return None };
        let facts = self.facts(container);
        let on_lists = facts.may_be(Kinds::LIST);
        let on_bitsets = facts.may_be(Kinds::BITSET) && self.facts(value).is(Kinds::BOOLEAN);
        if !(on_lists || on_bitsets) || !self.facts(index).may_be(Kinds::WHOLE) {
            return None;
        }
        let item = self.in_form(value, self.layout(facts).form);
        let slow = self.only_fast_access_works(routine, container, index);
        Some(self.paths(call, Type::Unit, slow, |this, paths| {
            this.attempt(paths, on_lists, |this, next| {
                let list = this.require_list(container, next);
                let length = this.length_of(&list);
                let position = this.position(routine, length, index, paths.slow);
                this.store_item(&list, position, item)
            });
            this.attempt(paths, on_bitsets, |this, next| {
                let bit = this.bit(routine, container, index, next);
                this.write_bit(bit, item.first())
            });
        }))
    }

    pub(super) fn append(&mut self, call: Value) -> Option<Held> {
        let &[list, value] = self.args(call) else { return None };
        let facts = Some(self.facts(list)).filter(|facts| facts.may_be(Kinds::LIST))?;
        let item = self.in_form(value, self.layout(facts).form);
        Some(self.path(call, Type::Unit, Slow::MaySucceed, |this, slow| {
            let list = this.require_list(list, slow);
            let (length, shape) = (this.length_of(&list), this.shape_class(&list.facts));
            let capacity = this.code.load(shape, Type::Word, list.cell, CAPACITY);
            let has_room = this.code.compare(Comparison::Below, length, capacity);
            this.code.require(has_room, slow);
            let longer = this.code.binary_with(Binary::Add, length, ONE);
            this.code.store(shape, list.cell, LENGTH, longer);
            this.store_item(&list, [length, capacity], item)
        }))
    }

    pub(super) fn pop(&mut self, call: Value) -> Option<Held> {
        let list = self.args(call)[0];
        Some(self.path(call, self.taken_form(call), Slow::Fails, |this, slow| {
            let list = this.require_list(list, slow);
            let length = this.length_of(&list);
            let is_empty = this.code.compare_with(Comparison::Equal, length, 0);
            this.code.leave_if(is_empty, slow);
            let shorter = this.code.binary_with(Binary::Add, length, -ONE);
            let last = this.load_item(&list, [shorter, length]);
            if let SequenceLayout { form: Form::TAGGED, may_refer: true, .. } =
                this.layout(&list.facts)
            {
                // The collector must not find it there.
                let zero = this.code.word(0);
                this.store_item(&list, [shorter, length], zero.into());
            }
            this.code.store(this.shape_class(&list.facts), list.cell, LENGTH, shorter);
            last
        }))
    }

    pub(super) fn new_sequence(&mut self, new: Value, kind: CellKind) -> Value {
        /// An empty list is about to be appended to.
        const ROOM_IF_EMPTY: usize = 4;
        let (items, facts) = (self.args(new), self.facts(new));
        let (layout, head) = (self.layout(facts), sequence_head(kind));
        let items = Vec::from_iter(items.iter().map(|&item| self.in_form(item, layout.form)));
        let room = match kind {
            _ if !items.is_empty() => items.len(),
            CellKind::List => ROOM_IF_EMPTY,
            _ => 1,
        };
        let (containers, is_list) = (&self.conventions.containers, kind == CellKind::List);
        let references = match layout.may_refer {
            _ if is_list && (self.known.is_none() || containers.is_resized(facts)) => {
                References::Changing
            }
            true if is_list && containers.is_changed(facts) => References::Changing,
            true => References::Fixed,
            false => References::None,
        };
        let bytes = head + layout.elements.bytes() * room;
        let cell = self.allocate(bytes, layout.header(kind), references);
        let [length, capacity] =
            [items.len(), room].map(|count| self.code.word(ONE * count as i64));
        self.code.store(AliasClass::Fixed, cell, LENGTH, length);
        if is_list {
            let inside = self.code.binary_with(Binary::Add, cell, head as i64);
            self.code.store(AliasClass::Fixed, cell, ITEMS, inside);
            self.code.store(AliasClass::Fixed, cell, CAPACITY, capacity);
        }
        for (index, item) in (0..).zip(items) {
            let place = [cell, self.code.word(ONE * index), length];
            self.store(layout.access(AliasClass::Fixed, head as i32), &place, item);
        }
        self.cell_word(cell)
    }
}
