//! The strings that have a cell.
//!
//! Most hold their characters. A long result of joining is a view of the start of a buffer with room to
//! spare: the string that ends where the buffer's contents end can be extended in place, unseen by the others.

use core::cell::Cell;

use super::{Chars, Short};
use crate::abi::layout::{self, CellKind, Length, WIDE_TEXT};
use crate::heap::{self, Contents};

/// In a string's header: it is a [`Prefix`].
const IN_BUFFER: u64 = 1 << 9;
const HASH_SHIFT: u32 = 32;
const HEAD: usize = size_of::<layout::Text>();

#[derive(Clone, Copy)]
pub struct TextCell(pub(in crate::value) &'static layout::Text);

#[repr(C)]
struct Prefix {
    text: layout::Text,
    buffer: &'static Buffer,
}

/// The characters follow. Both sizes are in bytes.
#[repr(C)]
struct Buffer {
    used: Cell<usize>,
    capacity: usize,
}

impl TextCell {
    /// The parts have `length` characters in all, and the widest has `width`.
    #[inline(always)]
    pub fn joining<'a>(
        parts: impl Iterator<Item = Chars<'a>>,
        length: usize,
        width: usize,
    ) -> Self {
        let cell =
            heap::allocate(length.saturating_mul(width).saturating_add(HEAD), Contents::Plain);
        let mut end = cell.as_ptr() as usize + HEAD;
        // SAFETY: the cell is new, with room for the head and the characters.
        unsafe {
            for part in parts {
                part.write(end, width);
                end += part.len() * width;
            }
            cell.cast().write(head(length, width, 0, HEAD));
            Self(cell.cast().as_ref())
        }
    }

    #[inline]
    pub fn filled(length: usize, fill: impl FnOnce(&mut [u8])) -> Self {
        let cell = heap::allocate(length.saturating_add(HEAD), Contents::Plain);
        // SAFETY: the cell is new, with room for the head and the characters.
        unsafe {
            fill(core::slice::from_raw_parts_mut(cell.add(HEAD).as_ptr(), length));
            cell.cast().write(head(length, 1, 0, HEAD));
            Self(cell.cast().as_ref())
        }
    }

    /// `first`, which is narrow, and then `last`.
    #[inline(always)]
    pub fn ending_in(first: &[u8], last: Short) -> Self {
        let cell = heap::allocate(HEAD + first.len() + size_of::<Short>(), Contents::Plain);
        // SAFETY: the cell is new, with room for the head, `first` and a whole word.
        unsafe {
            cell.add(HEAD).as_ptr().copy_from_nonoverlapping(first.as_ptr(), first.len());
            cell.add(HEAD + first.len()).cast().write(last.padded());
            cell.cast().write(head(first.len() + last.len(), 1, 0, HEAD));
            Self(cell.cast().as_ref())
        }
    }

    #[inline]
    pub fn chars(self) -> Chars<'static> {
        let start = (core::ptr::from_ref(self.0) as usize).wrapping_add(self.0.distance as usize);
        // SAFETY: the head says where the characters are, how many and how wide. They never change.
        unsafe {
            match self.0.header.get() & WIDE_TEXT {
                0 => Chars::Narrow(core::slice::from_raw_parts(start as *const _, self.len())),
                _ => Chars::Wide(core::slice::from_raw_parts(start as *const _, self.len())),
            }
        }
    }

    pub fn len(self) -> usize {
        self.0.length.get()
    }

    #[inline]
    pub fn hash(self) -> u32 {
        let header = &self.0.header;
        if header.get() >> HASH_SHIFT == 0 {
            header.update(|header| header | u64::from(self.chars().hash()) << HASH_SHIFT);
        }
        (header.get() >> HASH_SHIFT) as u32
    }

    fn buffer(self) -> Option<&'static Buffer> {
        let cell = core::ptr::from_ref(self.0) as usize;
        // SAFETY: the flag is set only in a `Prefix`.
        (self.0.header.get() & IN_BUFFER != 0).then(|| unsafe { (*(cell as *const Prefix)).buffer })
    }

    /// This followed by `more`, in a buffer.
    pub fn extended(self, more: Chars) -> Self {
        let chars = self.chars();
        let (length, width) = (chars.len() + more.len(), chars.width().max(more.width()));
        let (old_bytes, bytes) = (chars.len() * width, length * width);
        let has_room = |buffer: &&Buffer| {
            width == chars.width() && buffer.used.get() == old_bytes && bytes <= buffer.capacity
        };
        let buffer = self.buffer().filter(has_room).unwrap_or_else(|| {
            // A string that is being extended for the second time will probably be again.
            let is_growing =
                self.buffer().is_some_and(|buffer| buffer.used.get() == chars.bytes().len());
            Buffer::holding(chars, width, bytes + if is_growing { bytes / 2 } else { 16 })
        });
        // SAFETY: the buffer has room after its used part, which no string sees yet.
        unsafe { more.write(buffer.start() + old_bytes, width) };
        buffer.used.set(bytes);

        let cell = heap::allocate(size_of::<Prefix>(), Contents::RUST_VALUE);
        let text =
            head(length, width, IN_BUFFER, buffer.start().wrapping_sub(cell.as_ptr() as usize));
        // SAFETY: the cell is new and has that size.
        unsafe {
            cell.cast().write(Prefix { text, buffer });
            Self(cell.cast().as_ref())
        }
    }
}

fn head(length: usize, width: usize, flags: u64, distance: usize) -> layout::Text {
    let header = CellKind::String as u64 | flags | if width > 1 { WIDE_TEXT } else { 0 };
    layout::Text {
        header: Cell::new(header),
        length: Length::new(length),
        distance: distance as u64,
    }
}

impl Buffer {
    fn holding(chars: Chars, width: usize, capacity: usize) -> &'static Self {
        let cell = heap::allocate(size_of::<Self>() + capacity, Contents::Plain).cast::<Self>();
        // SAFETY: the cell is new, and the capacity is enough for the characters.
        unsafe {
            cell.write(Self { used: Cell::new(chars.len() * width), capacity });
            chars.write(cell.as_ref().start(), width);
            cell.as_ref()
        }
    }

    fn start(&self) -> usize {
        core::ptr::from_ref(self) as usize + size_of::<Self>()
    }
}
