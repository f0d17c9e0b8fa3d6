//! Immutable strings that can be indexed in constant time and appended to in linear time.
//!
//! A string has one byte for each character, or four if any is above U+00FF. One that can be short always
//! is, so a short string equals no other.

mod cell;
mod chars;
mod short;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

pub use cell::TextCell;
pub use chars::{Chars, char_of};
pub use short::Short;

use super::Value;
use crate::abi::tag;

/// Up to this many bytes, copying is cheaper than keeping a buffer.
const MOST_COPIED: usize = 104;

#[derive(Clone, Copy)]
pub enum Text {
    Short(Short),
    Cell(TextCell),
}

impl Text {
    #[inline]
    pub fn new(chars: Chars) -> Self {
        Short::new(chars).map_or_else(|| Self::in_cell(chars), Self::Short)
    }

    fn in_cell(chars: Chars) -> Self {
        Self::Cell(TextCell::joining([chars].into_iter(), chars.len(), chars.width()))
    }

    /// A narrow string, whose characters `fill` writes.
    #[inline]
    pub fn filled(length: usize, fill: impl FnOnce(&mut [u8])) -> Self {
        if let Some(room) = [0; tag::MOST_COUNTED].get_mut(..length) {
            fill(room);
            return Self::new(Chars::Narrow(room));
        }
        Self::Cell(TextCell::filled(length, fill))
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

    pub fn repeated(chars: Chars, times: usize) -> Self {
        match chars.len().saturating_mul(times) {
            0 => Self::new(Chars::Narrow(&[])),
            length @ ..=tag::MOST_COUNTED if let Chars::Narrow(bytes) = chars => {
                Self::filled(length, |room| {
                    room.chunks_mut(bytes.len()).for_each(|it| it.copy_from_slice(bytes))
                })
            }
            length => {
                let parts = core::iter::repeat_n(chars, times);
                Self::Cell(TextCell::joining(parts, length, chars.width()))
            }
        }
    }

    #[inline]
    pub fn slice(chars: Chars, range: Range<usize>) -> Self {
        match chars {
            Chars::Narrow(bytes) => Self::new(Chars::Narrow(&bytes[range])),
            Chars::Wide(codes) => Self::of_codes(&codes[range]),
        }
    }

    #[inline]
    pub fn chars(&self) -> Chars<'_> {
        match self {
            Self::Short(short) => Chars::Narrow(short.bytes()),
            Self::Cell(cell) => cell.chars(),
        }
    }

    #[inline]
    pub fn len(self) -> usize {
        match self {
            Self::Short(short) => short.len(),
            Self::Cell(cell) => cell.len(),
        }
    }

    pub fn utf8(&self) -> Cow<'_, str> {
        self.chars().utf8()
    }

    pub fn of_pair(first: Chars, second: Chars) -> Self {
        let length = first.len() + second.len();
        if length <= tag::MOST_COUNTED
            && let Some(short) =
                Short::new(first).and_then(|it| it.followed_by(Short::new(second)?))
        {
            return Self::Short(short);
        }
        Self::Cell(match (first, second) {
            // The common case, on its own so that it compiles to two plain copies.
            (Chars::Narrow(a), Chars::Narrow(b)) => {
                TextCell::joining([Chars::Narrow(a), Chars::Narrow(b)].into_iter(), length, 1)
            }
            _ => TextCell::joining([first, second].into_iter(), length, 4),
        })
    }

    /// The same as [`Self::followed_by`], for the commonest case.
    #[inline(always)]
    pub fn followed_by_short(self, more: Short) -> Self {
        match (self, self.chars()) {
            (Self::Short(short), _) if let Some(both) = short.followed_by(more) => {
                Self::Short(both)
            }
            (_, Chars::Narrow(first))
                if more.len() > 0 && first.len() + more.len() <= MOST_COPIED =>
            {
                Self::Cell(TextCell::ending_in(first, more))
            }
            _ => self.followed_by(Chars::Narrow(more.bytes())),
        }
    }

    #[inline(always)]
    pub fn followed_by(&self, more: Chars) -> Self {
        match self {
            Self::Cell(cell) if cell.chars().bytes().len() + more.bytes().len() > MOST_COPIED => {
                Self::Cell(cell.extended(more))
            }
            _ => Self::of_pair(self.chars(), more),
        }
    }
}

impl From<Text> for Value {
    #[inline]
    fn from(text: Text) -> Self {
        match text {
            Text::Short(short) => Self(short.word()),
            Text::Cell(cell) => Self::of_cell(cell.0),
        }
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
    pub fn followed_by(&self, more: Chars) -> Text {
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
