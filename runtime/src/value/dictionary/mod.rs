//! Dictionaries that keep insertion order, with removal in constant time.
//!
//! Programs test a key and then use it. So a dictionary remembers the key that it last found, and the one
//! that it last missed.

mod index;
mod keys;
mod ranks;
mod table;

use core::cell::{Cell, RefCell};

pub use keys::{Seeker, unpacked};
use table::{Entry, Table};

use super::Value;
use crate::abi::layout::{CellKind, DictionaryHead, Length};
use crate::heap;

#[repr(C)]
pub struct Dictionary {
    pub head: DictionaryHead,
    /// A key that it lacks, or else unset.
    absent_key: Cell<Value>,
    absent_hash: Cell<u64>,
    table: RefCell<Table>,
}

impl heap::Unpadded for Dictionary {}

pub fn new() -> Value {
    Dictionary::of(Table::default(), 0, 0).into()
}

impl Dictionary {
    #[inline]
    fn of(table: Table, length: usize, added: usize) -> &'static Self {
        heap::keep(Self {
            head: DictionaryHead {
                header: Cell::new(CellKind::Dictionary as u64),
                length: Cell::new(Length::new(length)),
                added: Cell::new(Length::new(added)),
                entries: Cell::new(table.entries.as_ptr() as u64),
                recent_key: Cell::new(Value::UNSET.0),
                recent_place: Cell::new(0),
            },
            absent_key: Cell::new(Value::UNSET),
            absent_hash: Cell::new(0),
            table: table.into(),
        })
    }

    pub fn copy(&self) -> &'static Self {
        Self::of(self.table.borrow().clone(), self.len(), self.end())
    }

    pub fn len(&self) -> usize {
        self.head.length.get().get()
    }

    /// The position of the entry for `key`. The first candidate usually settles it for a key that is a
    /// word, and that takes no call.
    #[inline(always)]
    fn find(&self, key: Value, seeker: Seeker) -> Option<(usize, Value)> {
        if let Some(hash) = keys::quick_hash(key) {
            let table = self.table.borrow();
            match table.index.find(hash, |_| true) {
                Some(position) if table.entries.get(position).is_none_or(|it| it.key != key) => {}
                outcome => return self.note(&table, key, hash, outcome),
            }
        }
        self.search(key, seeker)
    }

    #[inline(never)]
    fn search(&self, key: Value, seeker: Seeker) -> Option<(usize, Value)> {
        let (DictionaryHead { entries, recent_key, recent_place, .. }, table) =
            (&self.head, self.table.borrow());
        if recent_key.get() == key.0 {
            let position = (recent_place.get() - entries.get()) as usize / size_of::<Entry>();
            return Some((position, table.entries[position].value.get()));
        }
        let stored = keys::packed(key);
        let hash = keys::hash(stored, seeker);
        self.note(&table, key, hash, table.find(stored, hash))
    }

    /// Remembers how a search came out, and gives the entry's position and value.
    #[inline(always)]
    fn note(
        &self,
        table: &Table,
        key: Value,
        hash: u32,
        position: Option<usize>,
    ) -> Option<(usize, Value)> {
        let Some(position) = position else {
            self.absent_key.set(key);
            self.absent_hash.set(hash.into());
            return None;
        };
        self.remember(key, &table.entries[position]);
        Some((position, table.entries[position].value.get()))
    }

    fn remember(&self, key: Value, entry: &Entry) {
        self.head.recent_key.set(key.0);
        self.head.recent_place.set(entry.value.as_ptr() as u64);
    }

    #[inline(always)]
    pub fn get(&self, key: Value) -> Option<Value> {
        self.get_for(key, Seeker::Index)
    }

    #[inline(always)]
    pub fn get_for(&self, key: Value, seeker: Seeker) -> Option<Value> {
        self.find(key, seeker).map(|(_, value)| value)
    }

    #[inline]
    pub fn set(&self, key: Value, value: Value) {
        // A bad key's message may show this very dictionary, so it is not yet borrowed to change.
        if self.absent_key.get() != key
            && let Some((position, _)) = self.find(key, Seeker::Index)
        {
            return self.table.borrow().entries[position].value.set(value);
        }
        let mut table = self.table.borrow_mut();
        let entry = Entry { key: keys::packed(key), value: value.into() };
        table.add(entry, self.absent_hash.get() as u32, self.len());
        self.absent_key.set(Value::UNSET);
        self.remember(key, &table.entries[table.entries.len() - 1]);
        self.head.entries.set(table.entries.as_ptr() as u64);
        self.head.length.set(Length::new(self.len() + 1));
        self.head.added.set(Length::new(self.end() + 1));
    }

    pub fn remove(&self, key: Value) -> Option<Value> {
        let (position, _) = self.find(key, Seeker::Remove)?;
        let mut table = self.table.borrow_mut();
        self.head.length.set(Length::new(self.len() - 1));
        let value = table.remove(position, self.len());
        self.head.entries.set(table.entries.as_ptr() as u64);
        self.head.recent_key.set(Value::UNSET.0);
        // It would keep entries alive that have moved.
        self.head.recent_place.set(0);
        Some(value)
    }

    /// The [rank](ranks) that the next entry to be added will have.
    pub fn end(&self) -> usize {
        self.head.added.get().get()
    }

    /// The lowest rank from `rank` on that an entry has, or else the [end](Self::end).
    pub fn next_rank(&self, rank: usize) -> usize {
        let table = self.table.borrow();
        table.rank_at(table.skip_gaps(table.position_of(rank)))
    }

    pub fn key_of_rank(&self, rank: usize) -> Value {
        let table = self.table.borrow();
        let entry = &table.entries[table.position_of(rank)];
        let key = unpacked(entry.key);
        self.remember(key, entry);
        key
    }

    pub fn entries(&self) -> Entries<'_> {
        Entries { dictionary: self, position: 0 }
    }
}

/// The keys and values, in order.
pub struct Entries<'a> {
    dictionary: &'a Dictionary,
    position: usize,
}

impl Iterator for Entries<'_> {
    type Item = (Value, Value);

    fn next(&mut self) -> Option<Self::Item> {
        let table = self.dictionary.table.borrow();
        loop {
            let entry = table.entries.get(self.position)?;
            self.position += 1;
            if entry.key != Value::UNSET {
                return Some((unpacked(entry.key), entry.value.get()));
            }
        }
    }
}

impl From<&'static Dictionary> for Value {
    fn from(dictionary: &'static Dictionary) -> Self {
        Self::of_cell(dictionary)
    }
}
