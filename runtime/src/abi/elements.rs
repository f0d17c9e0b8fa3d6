//! How a sequence holds its elements, and how its header says so.

use super::layout::{CellKind, header_with_type, type_in};
use super::types::NumberType;

/// Flags in a sequence's header. Without them, its number type decides.
const HALF_WORDS: u64 = 1 << 9;
const MIXED: u64 = 1 << 10;
const UNSIGNED: u64 = 1 << 11;

#[derive(Clone, Copy, PartialEq)]
pub enum Elements {
    Tagged,
    /// Tagged words whose upper halves are 0, and are left out. They are no shorter, since some
    /// processors make a load wait for any store to the same four bytes.
    HalfWords,
    /// A float and then a word: see [`mixed`](super::tag::mixed).
    Mixed,
    /// `INTEGER`s from 0 to below 2^64, without tags.
    Unsigned,
    /// Numbers of one type. A `FLOAT` may have another value in the payload of a NaN.
    Unboxed(NumberType),
}

impl Elements {
    pub const fn header(self, kind: CellKind) -> u64 {
        match self {
            Self::Tagged => kind as u64,
            Self::HalfWords => kind as u64 | HALF_WORDS,
            Self::Mixed => kind as u64 | MIXED,
            Self::Unsigned => kind as u64 | UNSIGNED,
            Self::Unboxed(ty) => header_with_type(kind, ty),
        }
    }

    #[inline]
    pub fn in_header(header: u64) -> Self {
        match type_in(header) {
            NumberType::Integer if header & (HALF_WORDS | MIXED | UNSIGNED) == 0 => Self::Tagged,
            NumberType::Integer if header & HALF_WORDS != 0 => Self::HalfWords,
            NumberType::Integer if header & MIXED != 0 => Self::Mixed,
            NumberType::Integer => Self::Unsigned,
            ty => Self::Unboxed(ty),
        }
    }

    /// The size of one.
    pub fn bytes(self) -> usize {
        match self {
            Self::Tagged | Self::Unsigned => size_of::<u64>(),
            Self::HalfWords => size_of::<u32>(),
            Self::Mixed => size_of::<[u64; 2]>(),
            Self::Unboxed(ty) => size_of::<u64>() * ty.words(),
        }
    }
}
