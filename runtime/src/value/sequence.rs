//! Lists, tuples and arrays: a length, and the address of the elements.
//!
//! The elements are tagged values, unless the compiler has found them all to be numbers of one type.
//! The header then says which, they are unboxed, and a sequence that is made from this one is alike.
//! Unboxed floats may have integers among them, in the payloads of NaNs.

use core::cell::Cell;
use core::ops::Range;

use super::Value;
use super::boxed::box_words;
use super::numeric::unbox_words;
use super::unboxed::type_in;
use crate::abi::layout::{self, CellKind, Length};
use crate::failure::out_of_memory;
use crate::heap::{self, Contents};
use crate::number::NumberType;

/// Stands for tagged elements in a header.
const TAGGED: NumberType = NumberType::Integer;
const HEAD: usize = size_of::<layout::Sequence>();

#[derive(Clone, Copy)]
pub struct Sequence(pub(super) &'static layout::Sequence);

impl Sequence {
    /// One whose elements are all 0, if there is memory for it.
    pub fn try_zeroed(kind: CellKind, length: usize) -> Option<Self> {
        Self::try_of_type(kind, TAGGED, length, length)
    }

    pub fn empty(kind: CellKind) -> Self {
        Self::of_type(kind, TAGGED, 0)
    }

    fn try_of_type(kind: CellKind, ty: NumberType, length: usize, words: usize) -> Option<Self> {
        /// More words get a cell of their own, which growing can then let go of.
        const MOST_INSIDE: usize = 60;
        let inside = if words <= MOST_INSIDE { words } else { 0 };
        let cell = heap::try_allocate(HEAD + 8 * inside, Contents::References)?;
        let items = match words {
            // An address past the end would keep the next cell alive.
            0 => cell.as_ptr() as u64,
            1..=MOST_INSIDE => cell.as_ptr() as u64 + HEAD as u64,
            _ => heap::try_allocate(words.checked_mul(8)?, Contents::References)?.as_ptr() as u64,
        };
        // SAFETY: the cell is large enough, and zero bits are valid for every field.
        let head: &layout::Sequence = unsafe { cell.cast().as_ref() };
        head.header.set(layout::header_with_type(kind, ty));
        head.length.set(Length::new(length));
        head.items.set(items);
        head.capacity.set(Length::new(length));
        Some(Self(head))
    }

    fn of_type(kind: CellKind, ty: NumberType, length: usize) -> Self {
        Self::try_of_type(kind, ty, length, length.saturating_mul(ty.words()))
            .unwrap_or_else(|| out_of_memory())
    }

    pub fn collect(kind: CellKind, values: impl IntoIterator<Item = Value>) -> Self {
        let sequence = Self::empty(kind);
        values.into_iter().for_each(|value| sequence.push(value));
        sequence
    }

    /// A copy of the elements from `start` on.
    pub fn tail(self, kind: CellKind, start: usize) -> Self {
        let start = start.min(self.len());
        let tail = Self::of_type(kind, self.element_type(), self.len() - start);
        copy(self.words_of(start..self.len()), tail.words());
        tail
    }

    /// The compiler gives two sequences that may be joined the same type of element.
    pub fn followed_by(self, more: Self) -> Self {
        let joined = Self::of_type(self.kind(), self.element_type(), self.len() + more.len());
        copy(self.words(), joined.words());
        copy(more.words(), &joined.words()[self.words().len()..]);
        joined
    }

    pub fn repeated(self, times: usize) -> Self {
        let length = self.len().saturating_mul(times);
        let result = Self::of_type(self.kind(), self.element_type(), length);
        match self.words() {
            pattern if pattern.iter().all(|word| word.get() == 0) => {}
            [only] => {
                let word = only.get();
                result.words().iter().for_each(|item| item.set(word));
            }
            pattern => result.words().chunks(pattern.len()).for_each(|chunk| copy(pattern, chunk)),
        }
        result
    }

    pub fn kind(self) -> CellKind {
        if self.0.header.get() & layout::KIND_MASK == CellKind::List as u64 {
            CellKind::List
        } else {
            CellKind::Tuple
        }
    }

    pub fn header(self) -> &'static Cell<u64> {
        &self.0.header
    }

    fn element_type(self) -> NumberType {
        type_in(self.0.header.get())
    }

    pub fn len(self) -> usize {
        self.0.length.get().get()
    }

    /// The words of all the elements.
    fn words(self) -> &'static [Cell<u64>] {
        let count = self.len() * self.element_type().words();
        // SAFETY: that many words are at that address. If the list grows, the old cell stays.
        unsafe { core::slice::from_raw_parts(self.0.items.get() as *const _, count) }
    }

    fn words_of(self, elements: Range<usize>) -> &'static [Cell<u64>] {
        let width = self.element_type().words();
        &self.words()[elements.start * width..elements.end * width]
    }

    /// The elements of a sequence that the compiler never unboxes, such as an array.
    pub fn tagged_items(self) -> &'static [Cell<Value>] {
        // SAFETY: at least that many words are at that address, and any word is a `Value`.
        unsafe { core::slice::from_raw_parts(self.0.items.get() as *const _, self.len()) }
    }

    #[inline]
    pub fn get(self, index: usize) -> Value {
        match self.element_type() {
            TAGGED => self.tagged_items()[index].get(),
            ty => {
                let words = self.words_of(index..index + 1);
                box_words(ty, [words[0].get(), words[words.len() - 1].get()])
            }
        }
    }

    #[inline]
    pub fn set(self, index: usize, value: Value) {
        if self.element_type() == TAGGED {
            return self.tagged_items()[index].set(value);
        }
        let places = self.words_of(index..index + 1);
        places.iter().zip(unbox_words(value)).for_each(|(place, word)| place.set(word));
    }

    pub fn values(self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(move |index| self.get(index))
    }

    pub fn push(self, value: Value) {
        let length = self.len();
        if length == self.0.capacity.get().get() {
            self.grow((length + length / 2 + 4).next_multiple_of(4));
        }
        self.0.length.set(Length::new(length + 1));
        self.set(length, value);
    }

    fn grow(self, capacity: usize) {
        let (old, bytes) = (self.words(), 8 * capacity * self.element_type().words());
        let larger = heap::allocate(bytes, Contents::References);
        self.0.items.set(larger.as_ptr() as u64);
        self.0.capacity.set(Length::new(capacity));
        copy(old, self.words());
        // Elements inside the list's own cell would otherwise stay alive with it.
        if old.as_ptr() as usize == core::ptr::from_ref(self.0) as usize + HEAD {
            old.iter().for_each(|word| word.set(0));
        }
    }

    pub fn pop(self) -> Option<Value> {
        let shorter = self.len().checked_sub(1)?;
        let last = self.get(shorter);
        self.words_of(shorter..shorter + 1).iter().for_each(|word| word.set(0));
        self.0.length.set(Length::new(shorter));
        Some(last)
    }
}

/// Copies `from` to the start of `to`, which is elsewhere.
fn copy(from: &[Cell<u64>], to: &[Cell<u64>]) {
    let to = &to[..from.len()];
    // SAFETY: both have this length, and cells may be written through a shared reference.
    unsafe { core::ptr::copy(from.as_ptr(), to.as_ptr().cast_mut(), from.len()) };
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Self {
        Self::of_cell(sequence.0)
    }
}
