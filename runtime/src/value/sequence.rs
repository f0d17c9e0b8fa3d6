//! Lists, tuples and arrays.
//!
//! The header says how it holds its [`Elements`]. A sequence that is made from this one is alike.

use core::cell::Cell;
use core::ops::Range;

use super::boxed::box_words;
use super::numeric::{box_unsigned, low_word, unbox_words};
use super::unboxed::Words;
use super::{Value, mixed};
use crate::abi::elements::Elements;
use crate::abi::layout::{self, CellKind, Counted, KIND_MASK, Length, POINTER_FREE, sequence_head};
use crate::abi::tag;
use crate::failure::out_of_memory;
use crate::heap::{self, Contents};
use crate::number::NumberType;

#[derive(Clone, Copy)]
pub struct Sequence(pub(super) &'static Counted);

fn kind_in(header: u64) -> CellKind {
    if header & KIND_MASK == CellKind::List as u64 { CellKind::List } else { CellKind::Tuple }
}

/// What the collector is to take the elements of a sequence for.
fn contents_for(header: u64) -> Contents {
    match Elements::in_header(header) {
        Elements::Tagged | Elements::Mixed if header & POINTER_FREE == 0 => Contents::References,
        _ => Contents::Numbers,
    }
}

impl Sequence {
    /// One whose elements are all 0, if there is memory for it. They are in its own cell, where
    /// generated code counts on finding them if the sequence never grows.
    #[inline]
    pub fn try_zeroed(header: u64, length: usize) -> Option<Self> {
        Self::try_new(header, length, contents_for(header))
    }

    #[inline(always)]
    fn try_new(header: u64, length: usize, contents: Contents) -> Option<Self> {
        let head = sequence_head(kind_in(header));
        let bytes = length.checked_mul(Elements::in_header(header).bytes())?;
        let room = if kind_in(header) == CellKind::Tuple { bytes.max(1) } else { bytes };
        let cell = heap::try_allocate(room.checked_add(head)?, contents)?;
        // SAFETY: the cell is large enough, and any bits are valid for every field.
        let sequence = Self(unsafe { cell.cast().as_ref() });
        sequence.0.header.set(header);
        sequence.0.length.set(Length::new(length));
        if let Some(list) = sequence.as_list() {
            // An address past the end would keep the next cell alive.
            list.items.set(cell.as_ptr() as u64 + if length == 0 { 0 } else { head as u64 });
            list.capacity.set(Length::new(length));
        }
        Some(sequence)
    }

    pub fn zeroed(header: u64, length: usize) -> Self {
        Self::try_zeroed(header, length).unwrap_or_else(|| out_of_memory())
    }

    /// A tuple with tagged elements.
    pub fn of_small_integers(integers: impl ExactSizeIterator<Item = i64>) -> Self {
        let tuple = Self::try_new(CellKind::Tuple as u64, integers.len(), Contents::Plain)
            .unwrap_or_else(|| out_of_memory());
        tuple.parts().iter().zip(integers).for_each(|(place, it)| place.set(tag::small(it)));
        tuple
    }

    /// A new sequence that holds its elements as this one does. It must be filled in at once.
    #[inline]
    fn alike(self, kind: CellKind, length: usize) -> Self {
        let header = self.0.header.get() & !KIND_MASK | kind as u64;
        let contents =
            if kind == CellKind::List { contents_for(header) } else { Contents::Immutable };
        Self::try_new(header, length, contents).unwrap_or_else(|| out_of_memory())
    }

    #[inline]
    fn as_list(self) -> Option<&'static layout::List> {
        // SAFETY: the kind says which layout the cell has.
        (self.kind() == CellKind::List).then(|| unsafe { &*(self.address() as *const _) })
    }

    fn address(self) -> usize {
        core::ptr::from_ref(self.0) as usize
    }

    /// A copy of the elements from `start` on.
    pub fn tail(self, kind: CellKind, start: usize) -> Self {
        self.slice(kind, start.min(self.len())..self.len())
    }

    pub fn slice(self, kind: CellKind, range: Range<usize>) -> Self {
        let slice = self.alike(kind, range.len());
        copy(self.bytes_of(range), slice.bytes());
        slice
    }

    pub fn reversed(self) -> Self {
        let reversed = self.alike(self.kind(), self.len());
        let [from, to] = [self, reversed].map(|it| it.bytes().chunks_exact(it.elements().bytes()));
        from.rev().zip(to).for_each(|(element, place)| copy(element, place));
        reversed
    }

    /// Moves one element, and those up to its new place by one toward its old one.
    pub fn move_element(self, from: usize, to: usize) {
        let room = [const { Cell::new(0) }; size_of::<Words>()];
        let moved = &room[..self.elements().bytes()];
        copy(self.bytes_of(from..from + 1), moved);
        let (others, start) = if from < to { (from + 1..to + 1, from) } else { (to..from, to + 1) };
        copy(self.bytes_of(others), self.bytes_of(start..self.len()));
        copy(moved, self.bytes_of(to..to + 1));
    }

    /// The compiler gives two sequences that may be joined the same type of element.
    pub fn followed_by(self, more: Self) -> Self {
        let joined = self.alike(self.kind(), self.len() + more.len());
        copy(self.bytes(), joined.bytes());
        copy(more.bytes(), &joined.bytes()[self.bytes().len()..]);
        joined
    }

    pub fn repeated(self, times: usize) -> Self {
        /// Copies double until they are this long, so that their source stays in the cache.
        const LONG_COPY: usize = 4096;
        let result = self.alike(self.kind(), self.len().saturating_mul(times));
        let (all, mut pattern) = (result.bytes(), self.bytes());
        if pattern.iter().any(|byte| byte.get() != 0) {
            let mut filled = 0;
            while filled < all.len() {
                copy(&pattern[..pattern.len().min(all.len() - filled)], &all[filled..]);
                filled += pattern.len();
                if pattern.len() < LONG_COPY {
                    pattern = &all[..filled.min(all.len())];
                }
            }
        }
        result
    }

    #[inline]
    pub fn kind(self) -> CellKind {
        kind_in(self.0.header.get())
    }

    pub fn header(self) -> &'static Cell<u64> {
        &self.0.header
    }

    #[inline]
    pub fn elements(self) -> Elements {
        Elements::in_header(self.0.header.get())
    }

    pub fn len(self) -> usize {
        self.0.length.get().get()
    }

    /// All the elements, cut into parts that are no larger than one.
    #[inline]
    fn parts<T: AnyBits>(self) -> &'static [Cell<T>] {
        let count = self.len() * self.elements().bytes() / size_of::<T>();
        let first = match self.as_list() {
            Some(list) => list.items.get() as usize,
            None => self.address() + sequence_head(CellKind::Tuple),
        };
        // SAFETY: that many bytes are at that address, which is aligned to a word. If the list grows,
        // the old cell stays.
        unsafe { core::slice::from_raw_parts(first as *const _, count) }
    }

    fn bytes(self) -> &'static [Cell<u8>] {
        self.parts()
    }

    fn bytes_of(self, range: Range<usize>) -> &'static [Cell<u8>] {
        let size = self.elements().bytes();
        &self.bytes()[range.start * size..range.end * size]
    }

    fn words_of(self, ty: NumberType, index: usize) -> &'static [Cell<u64>] {
        &self.parts()[index * ty.words()..][..ty.words()]
    }

    /// A quick test that finds most equal sequences to be so.
    pub fn has_same_bytes(self, other: Self) -> bool {
        self.0.header == other.0.header && self.parts::<u32>() == other.parts()
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Value {
        match self.elements() {
            Elements::Tagged => Value(self.parts()[index].get()),
            Elements::HalfWords => Value(self.parts::<u32>()[index].get().into()),
            Elements::Mixed => {
                let [float, word] = self.parts::<[u64; 2]>()[index].get();
                mixed::value_of(f64::from_bits(float), word as i64)
            }
            Elements::Unsigned => box_unsigned(self.parts::<u64>()[index].get() as i64),
            Elements::Unboxed(ty) => self.boxed(ty, index),
        }
    }

    #[inline(never)]
    fn boxed(self, ty: NumberType, index: usize) -> Value {
        let words = self.words_of(ty, index);
        box_words(ty, [words[0].get(), words[words.len() - 1].get()])
    }

    #[inline]
    pub fn set(self, index: usize, value: Value) {
        match self.elements() {
            Elements::Tagged => self.parts()[index].set(value.0),
            Elements::HalfWords => self.parts()[index].set(value.0 as u32),
            Elements::Mixed => {
                let (float, word) = mixed::parts(value);
                self.parts()[index].set([float.to_bits(), word]);
            }
            Elements::Unsigned => self.parts()[index].set(low_word(value) as u64),
            Elements::Unboxed(ty) => {
                let places = self.words_of(ty, index).iter();
                places.zip(unbox_words(value)).for_each(|(place, word)| place.set(word));
            }
        }
    }

    pub fn values(self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub fn push(self, value: Value) {
        let (list, length) = (self.as_list().expect("only a list grows"), self.len());
        if length == list.capacity.get().get() {
            self.grow(list, (length + length / 2 + 4).next_multiple_of(4));
        }
        self.0.length.set(Length::new(length + 1));
        self.set(length, value);
    }

    fn grow(self, list: &layout::List, capacity: usize) {
        let (old, contents) = (self.bytes(), contents_for(self.0.header.get()));
        let larger = heap::allocate(capacity * self.elements().bytes(), contents);
        list.items.set(larger.as_ptr() as u64);
        list.capacity.set(Length::new(capacity));
        copy(old, self.bytes());
        // Elements inside the list's own cell would otherwise stay alive with it.
        if old.as_ptr() as usize == self.address() + sequence_head(CellKind::List) {
            clear(old);
        }
    }

    pub fn pop(self) -> Option<Value> {
        let shorter = self.len().checked_sub(1)?;
        let last = self.get(shorter);
        clear(&self.bytes()[shorter * self.elements().bytes()..]);
        self.0.length.set(Length::new(shorter));
        Some(last)
    }
}

/// A type of which any bits are a value.
trait AnyBits {}

impl AnyBits for u8 {}
impl AnyBits for u32 {}
impl AnyBits for u64 {}
impl AnyBits for [u64; 2] {}

fn clear(bytes: &[Cell<u8>]) {
    bytes.iter().for_each(|byte| byte.set(0));
}

/// Copies `from` to the start of `to`. They may overlap.
fn copy(from: &[Cell<u8>], to: &[Cell<u8>]) {
    let to = &to[..from.len()];
    // SAFETY: both have this length, and cells may be written through a shared reference.
    unsafe { core::ptr::copy(from.as_ptr(), to.as_ptr().cast_mut(), from.len()) };
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Self {
        Self::of_cell(sequence.0)
    }
}
