//! Borrowed characters, of either width.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::value::hashing::{hash_character, scramble};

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
        if self.len() == 1 {
            return hash_character(self.code(0));
        }
        let bytes = self.bytes();
        // Reads that overlap take the odd bytes without a loop.
        let last = match (bytes, bytes.first_chunk().zip(bytes.last_chunk())) {
            _ if let Some(&word) = bytes.last_chunk() => u64::from_ne_bytes(word),
            (_, Some((&first, &last))) => {
                u64::from(u32::from_ne_bytes(first)) << 32 | u64::from(u32::from_ne_bytes(last))
            }
            (&[first, .., last], _) => u64::from_le_bytes([first, bytes[1], last, 0, 0, 0, 0, 0]),
            _ => 0,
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
    pub(super) unsafe fn write(self, to: usize, width: usize) {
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
