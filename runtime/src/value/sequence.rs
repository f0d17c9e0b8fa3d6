//! Lists, tuples and arrays: a length, and the address of the elements.

use core::cell::Cell;

use super::Value;
use crate::abi::layout::{self, CellKind};
use crate::failure::out_of_memory;
use crate::heap::{self, Contents};

#[derive(Clone, Copy)]
pub struct Sequence(pub(super) &'static layout::Sequence);

impl Sequence {
    /// One whose elements are all 0, if there is memory for it.
    pub fn try_zeroed(kind: CellKind, length: usize) -> Option<Self> {
        /// Longer ones get a cell of their own for the elements, which growing can then let go of.
        const MOST_INSIDE: usize = 60;
        const HEAD: usize = size_of::<layout::Sequence>();
        let inside = if length <= MOST_INSIDE { length } else { 0 };
        let cell = heap::try_allocate(HEAD + 8 * inside, Contents::References)?;
        let items = match length {
            // An address past the end would keep the next cell alive.
            0 => cell.as_ptr() as u64,
            1..=MOST_INSIDE => cell.as_ptr() as u64 + HEAD as u64,
            _ => heap::try_allocate(length.checked_mul(8)?, Contents::References)?.as_ptr() as u64,
        };
        // SAFETY: the cell is large enough, and zero bits are valid for every field.
        let head: &layout::Sequence = unsafe { cell.cast().as_ref() };
        head.header.set(kind as u64);
        head.length.set(length as u64);
        head.items.set(items);
        head.capacity.set(length as u64);
        Some(Self(head))
    }

    pub fn zeroed(kind: CellKind, length: usize) -> Self {
        Self::try_zeroed(kind, length).unwrap_or_else(|| out_of_memory())
    }

    /// The elements of `parts`, one after the other.
    pub fn joining(kind: CellKind, parts: &[&[Cell<Value>]]) -> Self {
        let joined = Self::zeroed(kind, parts.iter().map(|part| part.len()).sum());
        let mut rest = joined.items();
        for part in parts {
            copy(part, rest);
            rest = &rest[part.len()..];
        }
        joined
    }

    pub fn collect(kind: CellKind, values: impl IntoIterator<Item = Value>) -> Self {
        let sequence = Self::zeroed(kind, 0);
        values.into_iter().for_each(|value| sequence.push(value));
        sequence
    }

    pub fn repeated(self, times: usize) -> Self {
        let result = Self::zeroed(self.kind(), self.len().saturating_mul(times));
        match self.items() {
            [] => {}
            [only] if only.get() == Value::ZERO => {}
            [only] => {
                let value = only.get();
                result.items().iter().for_each(|item| item.set(value));
            }
            pattern => result.items().chunks(pattern.len()).for_each(|chunk| copy(pattern, chunk)),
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

    pub fn len(self) -> usize {
        self.0.length.get() as usize
    }

    pub fn items(self) -> &'static [Cell<Value>] {
        // SAFETY: that many values are at that address. If the list grows, the old cell stays.
        unsafe { core::slice::from_raw_parts(self.0.items.get() as *const _, self.len()) }
    }

    pub fn values(self) -> impl Iterator<Item = Value> {
        self.items().iter().map(Cell::get)
    }

    pub fn push(self, value: Value) {
        let length = self.len();
        if length as u64 == self.0.capacity.get() {
            let capacity = (length + length / 2 + 4).next_multiple_of(4);
            let (old, larger) = (self.items(), heap::words(capacity));
            self.0.items.set(larger.as_ptr() as u64);
            self.0.capacity.set(capacity as u64);
            copy(old, self.items());
            // Elements inside the list's own cell would otherwise stay alive with it.
            if old.as_ptr() as usize
                == core::ptr::from_ref(self.0) as usize + size_of::<layout::Sequence>()
            {
                old.iter().for_each(|item| item.set(Value::ZERO));
            }
        }
        self.0.length.set(length as u64 + 1);
        self.items()[length].set(value);
    }

    pub fn pop(self) -> Option<Value> {
        let last = self.items().last()?.replace(Value::ZERO);
        self.0.length.update(|length| length - 1);
        Some(last)
    }
}

/// Copies `from` to the start of `to`, which is elsewhere.
fn copy(from: &[Cell<Value>], to: &[Cell<Value>]) {
    let to = &to[..from.len()];
    // SAFETY: both have this length, and cells may be written through a shared reference.
    unsafe { core::ptr::copy(from.as_ptr(), to.as_ptr().cast_mut(), from.len()) };
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Self {
        Self::of_cell(sequence.0)
    }
}
