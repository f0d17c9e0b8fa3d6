//! The dynamic value as a tagged word.

use crate::abi::tag;

/// Two are `==` if they are the same word. The language's equality is in [`super::equality`].
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(pub(super) u64);

impl Value {
    pub const NIL: Self = Self(tag::NIL);
    pub const UNSET: Self = Self(tag::UNSET);
    pub const ZERO: Self = Self(tag::small(0));

    pub fn boolean(truth: bool) -> Self {
        Self(if truth { tag::TRUE } else { tag::FALSE })
    }

    /// This character, in the smallest type that has it.
    pub fn character(code: u32) -> Self {
        Self(tag::character(code))
    }

    pub fn wide_character(code: u16) -> Self {
        match code {
            ..256 => Self(u64::from(code) << tag::PAYLOAD_SHIFT | tag::WIDENED_CHARACTER),
            _ => Self::character(code.into()),
        }
    }

    /// The code in a word that [`Self::character`] made.
    #[inline]
    pub(super) fn as_character(self) -> Option<u32> {
        (self.0 & tag::SHORT_MASK == tag::CHARACTER)
            .then_some((self.0 >> tag::PAYLOAD_SHIFT) as u32)
    }

    pub fn is_wide_character(self) -> bool {
        self.0 & tag::SHORT_MASK == tag::WIDENED_CHARACTER
            || matches!(self.as_character(), Some(0x100..=0xffff))
    }

    /// `cell` must start with a header that tells its type.
    pub(super) fn of_cell<T>(cell: *const T) -> Self {
        Self(cell as u64 + tag::CELL)
    }

    pub fn address(self) -> usize {
        (self.0 - tag::CELL) as usize
    }

    /// A word that no other live value has, unless it is the same one.
    pub fn identity(self) -> u64 {
        self.0
    }

    /// A shallow copy of an object.
    pub fn duplicate(self) -> Self {
        Self::of_cell(crate::heap::duplicate(self.address()) as *const u64)
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }
}
