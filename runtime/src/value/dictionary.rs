//! Dictionaries that keep insertion order, with removal in constant time.
//!
//! Entries lie in the order they were added, and a removed one stays as a gap until the table is
//! next rebuilt: when it is full, or mostly gaps. An open-addressed index holds each entry's hash and
//! position in one word, so a look-up touches just that word and the entry.
//!
//! Rebuilding moves entries, so a loop keeps its place by rank: the number of entries that were
//! added before this one, removed ones included.

use alloc::vec;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::Value;
use super::equality::{Seeker, equal, hash};
use super::hashing::{hash_integer, scramble};
use crate::abi::layout::{self, CellKind, DictionaryHead, Length};
use crate::failure::out_of_memory;
use crate::heap;

#[repr(C)]
pub struct Dictionary {
    pub head: DictionaryHead,
    table: RefCell<Table>,
}

impl heap::Unpadded for Dictionary {}

type Entry = layout::Entry<Value>;

#[derive(Clone, Default)]
struct Table {
    /// A gap's value is a later position, before which there are only more gaps.
    entries: Vec<Entry>,
    /// Empty, or a power of two long and at most half full.
    slots: Vec<Slot>,
    /// The ranks of the entries that were there when gaps were last closed.
    ranks: Vec<usize>,
    /// How many gaps have been closed. The rank of any later entry is this plus its position.
    closed_gaps: usize,
    /// The position that was last found in `ranks`. A loop wants that one next, or the one after.
    recent_position: Cell<usize>,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// The entry's position plus one; 0 if the slot is empty.
    entry: u32,
}

pub fn new() -> Value {
    Dictionary::of(Table::default(), 0).into()
}

/// The slot to try after `index`. A few neighbours come first, as they share a cache line. Then double
/// hashing leaves what may be a long run of integers, by an odd number of groups so as to reach them all.
fn next_index(index: usize, hash: u32) -> usize {
    const GROUP: usize = 8;
    let next = index.wrapping_add(1);
    if !next.wrapping_sub(hash as usize).is_multiple_of(GROUP) {
        return next;
    }
    next.wrapping_add((scramble(hash.into()) as usize).wrapping_mul(2 * GROUP))
}

impl Table {
    #[inline(always)]
    fn probe(&self, key: Value, hash: u32) -> Option<usize> {
        let mask = self.slots.len().checked_sub(1)?;
        let mut index = hash as usize;
        loop {
            let slot = self.slots[index & mask];
            let position = (slot.entry as usize).checked_sub(1)?;
            if slot.hash == hash {
                let found = self.entries[position].key;
                if found == key || found != Value::UNSET && equal(found, key) {
                    return Some(position);
                }
            }
            index = next_index(index, hash);
        }
    }

    fn occupy(&mut self, slot: Slot) {
        let mask = self.slots.len() - 1;
        let mut index = slot.hash as usize;
        // A key that comes and goes takes its old slot back, or its chain would grow each time.
        let is_taken = |old: Slot| {
            old.entry != 0
                && (old.hash != slot.hash
                    || self.entries[old.entry as usize - 1].key != Value::UNSET)
        };
        while is_taken(self.slots[index & mask]) {
            index = next_index(index, slot.hash);
        }
        self.slots[index & mask] = slot;
    }

    fn is_gap(&self, position: usize) -> bool {
        self.entries.get(position).is_some_and(|entry| entry.key == Value::UNSET)
    }

    /// The first position from `start` on that is not a gap.
    fn skip_gaps(&self, start: usize) -> usize {
        let after = |gap: usize| self.entries[gap].value.get().as_small().unwrap() as usize;
        let mut position = start;
        while self.is_gap(position) {
            let next = after(position);
            // This halves the path, so that loops which stop early do not cross a long run anew.
            if self.is_gap(next) {
                self.entries[position].value.set(self.entries[next].value.get());
            }
            position = after(position);
        }
        position
    }

    fn rank_at(&self, position: usize) -> usize {
        self.ranks.get(position).copied().unwrap_or(self.closed_gaps + position)
    }

    /// The position of the first entry or gap whose rank is at least `rank`.
    fn position_of(&self, rank: usize) -> usize {
        if rank >= self.closed_gaps + self.ranks.len() {
            return rank - self.closed_gaps;
        }
        let recent = self.recent_position.get();
        let position = match self.ranks.get(recent..) {
            Some(&[this, ..]) if this == rank => recent,
            Some(&[this, next, ..]) if this < rank && rank <= next => recent + 1,
            _ => self.ranks.partition_point(|&earlier| earlier < rank),
        };
        self.recent_position.set(position);
        position
    }

    /// Whether closing the gaps is worth its cost, which the removals that made them have paid.
    fn is_mostly_gaps(&self, length: usize) -> bool {
        self.entries.len() > 4 * length + 16
    }

    /// Closes the gaps, and leaves room for at least half as many entries again.
    #[cold]
    fn rebuild(&mut self, length: usize) {
        let capacity = (length + length / 2).next_power_of_two().max(4);
        if u32::try_from(capacity).is_err() {
            out_of_memory();
        }
        if length < self.entries.len() {
            let kept = (0..self.entries.len()).filter(|&position| !self.is_gap(position));
            self.ranks = kept.map(|position| self.rank_at(position)).collect();
            self.closed_gaps += self.entries.len() - length;
        }
        let old = core::mem::take(self);
        (self.ranks, self.closed_gaps) = (old.ranks, old.closed_gaps);
        self.entries = Vec::with_capacity(capacity);
        self.slots = vec![Slot::default(); 2 * capacity];
        let taken = old.slots.iter().filter(|slot| slot.entry != 0);
        if length == old.entries.len() {
            self.entries.extend(old.entries);
            return taken.for_each(|&slot| self.occupy(slot));
        }
        let mut moved_to = Vec::with_capacity(old.entries.len());
        for entry in old.entries {
            let is_gap = entry.key == Value::UNSET;
            self.entries.extend((!is_gap).then_some(entry));
            moved_to.push(if is_gap { 0 } else { self.entries.len() as u32 });
        }
        for slot in taken {
            match moved_to[slot.entry as usize - 1] {
                0 => {}
                entry => self.occupy(Slot { entry, ..*slot }),
            }
        }
    }
}

impl Dictionary {
    fn of(table: Table, length: usize) -> &'static Self {
        heap::keep(Self {
            head: DictionaryHead {
                header: Cell::new(CellKind::Dictionary as u64),
                length: Cell::new(Length::new(length)),
                entries: Cell::new(table.entries.as_ptr() as u64),
                recent_key: Cell::new(Value::UNSET.0),
                recent_place: Cell::new(0),
            },
            table: table.into(),
        })
    }

    pub fn copy(&self) -> &'static Self {
        Self::of(self.table.borrow().clone(), self.len())
    }

    pub fn len(&self) -> usize {
        self.head.length.get().get()
    }

    /// The position of the entry for `key`, or else its hash.
    #[inline(always)]
    fn find(&self, key: Value, seeker: Seeker) -> Result<usize, u32> {
        let DictionaryHead { entries, recent_key, recent_place, .. } = &self.head;
        if recent_key.get() == key.0 {
            return Ok((recent_place.get() - entries.get()) as usize / size_of::<Entry>());
        }
        let (table, hash) = (self.table.borrow(), hash(key, seeker));
        let position = table.probe(key, hash).ok_or(hash)?;
        self.remember(key, &table.entries[position].value);
        Ok(position)
    }

    fn remember(&self, key: Value, place: &Cell<Value>) {
        self.head.recent_key.set(key.0);
        self.head.recent_place.set(place.as_ptr() as u64);
    }

    #[inline(always)]
    pub fn get(&self, key: Value) -> Option<Value> {
        self.get_for(key, Seeker::Index)
    }

    /// An integer's first slot usually settles it, and that takes no call.
    #[inline(always)]
    pub fn get_for(&self, key: Value, seeker: Seeker) -> Option<Value> {
        if let Some(integer) = key.as_small() {
            let Table { slots, entries, .. } = &*self.table.borrow();
            let slot = slots.get(hash_integer(integer) as usize & slots.len().wrapping_sub(1))?;
            let entry = entries.get((slot.entry as usize).wrapping_sub(1))?;
            if entry.key == key {
                self.remember(key, &entry.value);
                return Some(entry.value.get());
            }
        }
        self.search(key, seeker)
    }

    #[inline(never)]
    fn search(&self, key: Value, seeker: Seeker) -> Option<Value> {
        self.find(key, seeker)
            .ok()
            .map(|position| self.table.borrow().entries[position].value.get())
    }

    #[inline]
    pub fn set(&self, key: Value, value: Value) {
        // A bad key's message may show this very dictionary, so it is not yet borrowed to change.
        let found = self.find(key, Seeker::Index);
        let mut table = self.table.borrow_mut();
        let hash = match found {
            Ok(position) => return table.entries[position].value.set(value),
            Err(hash) => hash,
        };
        if 2 * table.entries.len() == table.slots.len() {
            table.rebuild(self.len());
        }
        table.entries.push(Entry { key, value: value.into() });
        self.remember(key, &table.entries[table.entries.len() - 1].value);
        self.head.entries.set(table.entries.as_ptr() as u64);
        let entry = table.entries.len() as u32;
        table.occupy(Slot { hash, entry });
        self.head.length.set(Length::new(self.len() + 1));
    }

    pub fn remove(&self, key: Value) -> Option<Value> {
        let position = self.find(key, Seeker::Remove).ok()?;
        let mut table = self.table.borrow_mut();
        self.head.recent_key.set(Value::UNSET.0);
        let gap = Entry { key: Value::UNSET, value: Value::from(position as i64 + 1).into() };
        let Entry { value, .. } = core::mem::replace(&mut table.entries[position], gap);
        self.head.length.set(Length::new(self.len() - 1));
        if table.is_mostly_gaps(self.len()) {
            table.rebuild(self.len());
            self.head.entries.set(table.entries.as_ptr() as u64);
            // It would keep the old entries alive.
            self.head.recent_place.set(0);
        }
        Some(value.get())
    }

    /// The rank that the next entry to be added will have.
    pub fn end(&self) -> usize {
        let table = self.table.borrow();
        table.closed_gaps + table.entries.len()
    }

    /// The lowest rank from `rank` on that an entry has, or else the [end](Self::end).
    pub fn next_rank(&self, rank: usize) -> usize {
        let table = self.table.borrow();
        table.rank_at(table.skip_gaps(table.position_of(rank)))
    }

    pub fn key_of_rank(&self, rank: usize) -> Value {
        let table = self.table.borrow();
        table.entries[table.position_of(rank)].key
    }

    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        let entry = |position: usize| {
            self.table.borrow().entries.get(position).map(|it| (it.key, it.value.get()))
        };
        (0..).map_while(entry).filter(|&(key, _)| key != Value::UNSET)
    }
}

impl From<&'static Dictionary> for Value {
    fn from(dictionary: &'static Dictionary) -> Self {
        Self::of_cell(dictionary)
    }
}
