//! A dictionary's entries, in the order they were added, and their index.
//!
//! A removed entry stays as a gap until the table is next rebuilt: when it is full, or mostly gaps.

use alloc::vec::Vec;

use super::index::{Index, SMALL};
use super::keys::{self, Seeker};
use super::ranks::Ranks;
use crate::abi::layout;
use crate::failure::out_of_memory;
use crate::value::Value;

pub type Entry = layout::Entry<Value>;

#[derive(Default)]
pub struct Table {
    /// A gap's value is a later position, before which there are only more gaps. The capacity is that
    /// of the index.
    pub entries: Vec<Entry>,
    pub index: Index,
    ranks: Option<&'static Ranks>,
}

impl Clone for Table {
    fn clone(&self) -> Self {
        let mut entries = Vec::with_capacity(self.entries.capacity());
        entries.extend_from_slice(&self.entries);
        Self { entries, index: self.index.clone(), ranks: self.ranks }
    }
}

impl Table {
    /// The position of the entry for a `key` that is packed if it can be.
    #[inline(always)]
    pub fn find(&self, key: Value, hash: u32) -> Option<usize> {
        self.index.find(hash, |position| {
            let found = self.entries[position].key;
            found != Value::UNSET && keys::same(found, key)
        })
    }

    /// Adds a key that is not among the `length` that it has.
    #[inline]
    pub fn add(&mut self, entry: Entry, hash: u32, length: usize) {
        const FIRST_CAPACITY: usize = SMALL / 2;
        match self.entries.capacity() {
            0 => self.entries = Vec::with_capacity(FIRST_CAPACITY),
            capacity if capacity == self.entries.len() => self.rebuild(length),
            _ => {}
        }
        let Self { entries, index, .. } = self;
        index.insert(hash, entries.len(), |position| entries[position].key == Value::UNSET);
        entries.push(entry);
    }

    /// Leaves `length` entries.
    pub fn remove(&mut self, position: usize, length: usize) -> Value {
        let gap = Entry { key: Value::UNSET, value: Value::from(position as i64 + 1).into() };
        let Entry { value, .. } = core::mem::replace(&mut self.entries[position], gap);
        // The removals that made this many gaps have paid for closing them.
        if self.entries.len() > 4 * length + 16 {
            self.rebuild(length);
        }
        value.get()
    }

    fn is_gap(&self, position: usize) -> bool {
        self.entries.get(position).is_some_and(|entry| entry.key == Value::UNSET)
    }

    /// The first position from `start` on that is not a gap.
    pub fn skip_gaps(&self, start: usize) -> usize {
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

    pub fn rank_at(&self, position: usize) -> usize {
        self.ranks.map_or(position, |ranks| ranks.at(position))
    }

    pub fn position_of(&self, rank: usize) -> usize {
        self.ranks.map_or(rank, |ranks| ranks.position_of(rank))
    }

    /// Closes the gaps, and leaves room for at least half as many entries again.
    #[cold]
    fn rebuild(&mut self, length: usize) {
        let capacity = (length + length / 2).next_power_of_two().max(SMALL);
        if u32::try_from(capacity).is_err() {
            out_of_memory();
        }
        let count = self.entries.len();
        let mut moved_to = Vec::new();
        if length < count {
            let kept = Vec::from_iter((0..count).filter(|&position| !self.is_gap(position)));
            moved_to.resize(count, None);
            (0_u32..).zip(&kept).for_each(|(new, &old)| moved_to[old] = Some(new));
            let ranks = kept.into_iter().map(|position| self.rank_at(position)).collect();
            self.ranks = Some(Ranks::new(ranks, self.rank_at(count)));
        }
        let old = core::mem::replace(&mut self.entries, Vec::with_capacity(capacity));
        self.entries.extend(old.into_iter().filter(|entry| entry.key != Value::UNSET));
        if length == count && capacity == SMALL {
            return;
        }
        let old = core::mem::replace(&mut self.index, Index::with_capacity(capacity));
        let Some(hashes) = old.into_hashes() else {
            for (position, entry) in self.entries.iter().enumerate() {
                self.index.insert(keys::hash(entry.key, Seeker::Index), position, |_| false);
            }
            return;
        };
        for (hash, old) in hashes {
            if let Some(position) = moved_to.get(old).copied().unwrap_or(Some(old as u32)) {
                self.index.insert(hash, position as usize, |_| false);
            }
        }
    }
}
