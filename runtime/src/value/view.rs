//! Safe views of what a value is, and of the cell that it may point to.
//!
//! A view holds a `'static` reference, since holding it is what keeps the cell alive.

use super::Value;
use super::bitset::Bitset;
use super::boxed::BoxedNumber;
use super::dictionary::Dictionary;
use super::integer::Big;
use super::sequence::Sequence;
use super::text::{self, Chars, Text, TextCell, TextLike};
use crate::abi::layout::{self, CellKind};
use crate::abi::tag;
use crate::abi::types::BuiltinType;

#[derive(Clone, Copy)]
pub enum View {
    Small(i64),
    /// A float that needs no cell.
    Float(f64),
    Nil,
    Boolean(bool),
    /// Above U+FFFF this is a `STRING`; see [`Value::with_cell`].
    Character(char),
    Big(&'static Big),
    Number(BoxedNumber),
    Text(Text),
    List(Sequence),
    Tuple(Sequence),
    Dictionary(&'static Dictionary),
    Bitset(Bitset),
    /// Only generated code knows an object's attributes. This is its header.
    Object(u64),
}

impl Value {
    #[inline(always)]
    pub fn view(self) -> View {
        if let Some(integer) = self.as_small() {
            return View::Small(integer);
        }
        if self.0 & tag::CELL_MASK == tag::CELL {
            return self.view_cell();
        }
        if self.0 & tag::FLOAT_MASK == tag::FLOAT {
            return View::Float(f64::from_bits(
                self.0.rotate_right(tag::FLOAT_ROTATION).wrapping_sub(tag::FLOAT_BIAS),
            ));
        }
        if let Some(short) = self.as_short() {
            return View::Text(Text::Short(short));
        }
        let payload = (self.0 >> tag::PAYLOAD_SHIFT) as u32;
        match self.0 & tag::SHORT_MASK {
            tag::BOOLEAN => View::Boolean(payload != 0),
            tag::CHARACTER | tag::WIDENED_CHARACTER => View::Character(text::char_of(payload)),
            _ => View::Nil,
        }
    }

    #[inline(always)]
    fn view_cell(self) -> View {
        let cell = self.address() as *const u64;
        // SAFETY: a value with this tag points to a live cell, whose header's low byte is its kind.
        unsafe {
            match core::mem::transmute::<u8, CellKind>((*cell & layout::KIND_MASK) as u8) {
                CellKind::List => View::List(Sequence(&*cell.cast())),
                CellKind::Tuple => View::Tuple(Sequence(&*cell.cast())),
                CellKind::String => View::Text(Text::Cell(TextCell(&*cell.cast()))),
                CellKind::Dictionary => View::Dictionary(&*cell.cast()),
                CellKind::Bitset => View::Bitset(Bitset(&*cell.cast())),
                CellKind::Object => View::Object(*cell),
                CellKind::Integer => View::Big(&*cell.cast()),
                CellKind::Number => View::Number(BoxedNumber(cell)),
            }
        }
    }

    /// The same value, with a cell if it is a `STRING` in a character's word. What treats strings and
    /// characters differently starts with this.
    #[inline]
    pub fn with_cell(self) -> Self {
        match self.as_character() {
            Some(code @ 0x10000..) => Text::new(Chars::Wide(&[code])).into(),
            _ => self,
        }
    }

    /// Its type, unless it is a bitset or an object.
    pub fn builtin_type(self) -> Option<BuiltinType> {
        Some(match self.view() {
            View::Nil => BuiltinType::Void,
            View::Boolean(_) => BuiltinType::Boolean,
            View::Small(_) | View::Big(_) => BuiltinType::INTEGER,
            View::Float(_) => BuiltinType::FLOAT,
            View::Number(number) => BuiltinType::Number(number.kind()),
            View::Character('\u{10000}'..) | View::Text(_) => BuiltinType::String,
            View::Character(_) if self.is_wide_character() => BuiltinType::WideCharacter,
            View::Character(_) => BuiltinType::Character,
            View::List(_) => BuiltinType::List,
            View::Tuple(_) => BuiltinType::Tuple,
            View::Dictionary(_) => BuiltinType::Dictionary,
            View::Bitset(_) | View::Object(_) => return None,
        })
    }

    /// For a method that is used as a value, its header and its receiver.
    pub fn as_bound_method(self) -> Option<[u64; 2]> {
        let is_bound = matches!(self.view(), View::Object(header) if header & layout::BOUND != 0);
        // SAFETY: such an object has one attribute after its header.
        is_bound.then(|| unsafe { *(self.address() as *const [u64; 2]) })
    }

    #[inline]
    pub fn as_text(self) -> Option<TextLike> {
        match self.view() {
            View::Text(text) => Some(TextLike::Text(text)),
            View::Character(character) => Some(
                u8::try_from(character)
                    .map_or(TextLike::Wide([character.into()]), |byte| TextLike::Narrow([byte])),
            ),
            _ => None,
        }
    }

    /// For a value that generated code knows to be a string.
    #[inline]
    pub fn expect_text(self) -> Text {
        let View::Text(text) = self.view() else { unreachable!() };
        text
    }
}
