//! Immutable strings that can be indexed in constant time and appended to in linear time.
//!
//! A string has one byte for each character, or four if any is above U+00FF. A short one holds its
//! characters. A long result of joining is a view of the start of a buffer with room to spare: the
//! string that ends where the buffer's contents end can be extended in place, unseen by the others.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;
use core::cmp::Ordering;
use core::ops::Range;

use super::Value;
use super::hashing::scramble;
use crate::abi::layout::{self, CellKind, Length, WIDE_TEXT};

use crate::heap::{self, Contents};

/// In a string's header: it is a [`Prefix`].
const IN_BUFFER: u64 = 1 << 9;
const HASH_SHIFT: u32 = 32;
/// Up to this many bytes, copying is cheaper than keeping a buffer.
const MOST_COPIED: usize = 104;

#[derive(Clone, Copy)]
pub struct Text(pub(super) &'static layout::Text);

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

/// Some characters. `Wide` ones include one above U+00FF, so equal text has equal width.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chars<'a> {
    Narrow(&'a [u8]),
    Wide(&'a [u32]),
}

/// No value holds a surrogate, so the fallback is never seen.
pub fn char_of(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

impl<'a> Chars<'a> {
    pub fn len(self) -> usize {
        match self {
            Self::Narrow(codes) => codes.len(),
            Self::Wide(codes) => codes.len(),
        }
    }

    pub fn width(self) -> usize {
        if matches!(self, Self::Wide(_)) { 4 } else { 1 }
    }

    pub fn code(self, index: usize) -> u32 {
        match self {
            Self::Narrow(codes) => codes[index].into(),
            Self::Wide(codes) => codes[index],
        }
    }

    pub fn codes(self) -> impl DoubleEndedIterator<Item = u32> + use<'a> {
        (0..self.len()).map(move |index| self.code(index))
    }

    /// The characters as they lie in memory.
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Self::Narrow(bytes) => bytes,
            // SAFETY: any integer can be read as bytes.
            Self::Wide(codes) => unsafe {
                core::slice::from_raw_parts(codes.as_ptr().cast(), size_of_val(codes))
            },
        }
    }

    pub fn utf8(self) -> Cow<'a, str> {
        match self {
            Self::Narrow(bytes) if bytes.is_ascii() => {
                // SAFETY: ASCII is UTF-8.
                Cow::Borrowed(unsafe { str::from_utf8_unchecked(bytes) })
            }
            _ => Cow::Owned(self.codes().map(char_of).collect::<String>()),
        }
    }

    pub fn order(self, other: Chars) -> Ordering {
        match (self, other) {
            (Chars::Narrow(left), Chars::Narrow(right)) => left.cmp(right),
            _ => self.codes().cmp(other.codes()),
        }
    }

    /// Never 0, which stands for a hash not yet computed.
    pub fn hash(self) -> u32 {
        let bytes = self.bytes();
        // Reads that overlap take the odd bytes without a loop.
        let last = match (bytes, bytes.first_chunk().zip(bytes.last_chunk())) {
            _ if let Some(&word) = bytes.last_chunk() => u64::from_ne_bytes(word),
            (_, Some((&first, &last))) => {
                u64::from(u32::from_ne_bytes(first)) << 32 | u64::from(u32::from_ne_bytes(last))
            }
            (&[first, .., last], _) => u64::from_le_bytes([first, bytes[1], last, 0, 0, 0, 0, 0]),
            _ => bytes.first().map_or(0, |&only| only.into()),
        };
        let words = bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word)).chain([last]);
        (words.fold(scramble(bytes.len() as u64), |hash, word| scramble(hash ^ word)) as u32).max(1)
    }

    /// Where `part` next occurs, from the character `from` on.
    #[inline]
    pub fn find(self, part: Chars, from: usize) -> Option<usize> {
        match (self, part) {
            (Chars::Narrow(bytes), Chars::Narrow(&[only])) => {
                Some(from + memchr::memchr(only, bytes.get(from..)?)?)
            }
            _ => self.find_substring(part, from),
        }
    }

    /// It is kept apart, since it needs a large frame.
    #[inline(never)]
    fn find_substring(self, part: Chars, from: usize) -> Option<usize> {
        let widened: Vec<u32>;
        let needle = match (self, part) {
            (Chars::Narrow(_), Chars::Wide(_)) => return None,
            (Chars::Wide(_), Chars::Narrow(_)) => {
                widened = part.codes().collect();
                Chars::Wide(&widened).bytes()
            }
            _ => part.bytes(),
        };
        let mut start = from * self.width();
        loop {
            start += memchr::memmem::find(self.bytes().get(start..)?, needle)?;
            if start.is_multiple_of(self.width()) {
                return Some(start / self.width());
            }
            start += 1;
        }
    }

    /// Writes the characters with `width` bytes each, which is no less than they have.
    ///
    /// # Safety
    /// `to` must have room for them, and be aligned to `width`.
    #[inline(always)]
    unsafe fn write(self, to: usize, width: usize) {
        // SAFETY: the caller promises room and alignment.
        unsafe {
            if width == self.width() {
                (to as *mut u8).copy_from_nonoverlapping(self.bytes().as_ptr(), self.bytes().len());
            } else {
                self.codes()
                    .enumerate()
                    .for_each(|(index, code)| (to as *mut u32).add(index).write(code));
            }
        }
    }
}

impl Text {
    pub fn new(chars: Chars) -> Self {
        Self::joining([chars].into_iter(), chars.len(), chars.width())
    }

    pub fn of_utf8(text: &str) -> Self {
        if text.is_ascii() {
            Self::new(Chars::Narrow(text.as_bytes()))
        } else {
            Self::of_codes(&text.chars().map(u32::from).collect::<Vec<_>>())
        }
    }

    pub fn of_codes(codes: &[u32]) -> Self {
        match codes.iter().map(|&code| u8::try_from(code)).collect::<Result<Vec<_>, _>>() {
            Ok(bytes) => Self::new(Chars::Narrow(&bytes)),
            Err(_) => Self::new(Chars::Wide(codes)),
        }
    }

    /// The parts have `length` characters in all, and the widest has `width`.
    #[inline(always)]
    fn joining<'a>(parts: impl Iterator<Item = Chars<'a>>, length: usize, width: usize) -> Self {
        const HEAD: usize = size_of::<layout::Text>();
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

    pub fn repeated(chars: Chars, times: usize) -> Self {
        match chars.len().saturating_mul(times) {
            0 => Self::new(Chars::Narrow(&[])),
            length => Self::joining(core::iter::repeat_n(chars, times), length, chars.width()),
        }
    }

    pub fn slice(chars: Chars, range: Range<usize>) -> Self {
        match chars {
            Chars::Narrow(bytes) => Self::new(Chars::Narrow(&bytes[range])),
            Chars::Wide(codes) => Self::of_codes(&codes[range]),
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

    pub fn utf8(self) -> Cow<'static, str> {
        self.chars().utf8()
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

    pub fn of_pair(first: Chars, second: Chars) -> Self {
        match (first, second) {
            // The common case, on its own so that it compiles to two plain copies.
            (Chars::Narrow(a), Chars::Narrow(b)) => Self::joining(
                [Chars::Narrow(a), Chars::Narrow(b)].into_iter(),
                a.len() + b.len(),
                1,
            ),
            _ => Self::joining([first, second].into_iter(), first.len() + second.len(), 4),
        }
    }

    #[inline]
    pub fn followed_by(self, more: Chars) -> Self {
        let chars = self.chars();
        if chars.bytes().len() + more.bytes().len() <= MOST_COPIED {
            Self::of_pair(chars, more)
        } else {
            self.extended(more)
        }
    }

    fn extended(self, more: Chars) -> Self {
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

impl From<Text> for Value {
    fn from(text: Text) -> Self {
        Self::of_cell(text.0)
    }
}

/// A string, or a character that stands in for one.
#[derive(Clone, Copy)]
pub enum TextLike {
    Text(Text),
    Narrow([u8; 1]),
    Wide([u32; 1]),
}

impl TextLike {
    #[inline]
    pub fn chars(&self) -> Chars<'_> {
        match self {
            Self::Text(text) => text.chars(),
            Self::Narrow(code) => Chars::Narrow(code),
            Self::Wide(code) => Chars::Wide(code),
        }
    }

    #[inline]
    pub fn followed_by(self, more: Chars) -> Text {
        if let Self::Text(text) = self {
            text.followed_by(more)
        } else {
            Text::of_pair(self.chars(), more)
        }
    }

    pub fn to_text(self) -> Text {
        if let Self::Text(text) = self { text } else { Text::new(self.chars()) }
    }
}
