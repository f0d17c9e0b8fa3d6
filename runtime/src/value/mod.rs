//! The dynamic value, and safe views of the cells that it can point to.
//!
//! A view holds a `'static` reference, since holding it is what keeps the cell alive.

pub mod bitset;
pub mod boxed;
pub mod dictionary;
pub mod display;
pub mod equality;
pub mod integer;
pub mod sequence;
pub mod text;

use bitset::Bitset;
use boxed::BoxedNumber;
use dictionary::Dictionary;
use integer::Big;
use sequence::Sequence;
use text::Text;

use crate::abi::layout::{self, CellKind};
use crate::abi::tag;
use crate::number::Number;

/// Two are `==` if they are the same word. The language's equality is in [`equality`].
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Value(u64);

#[derive(Clone, Copy)]
pub enum View {
    Small(i64),
    /// A float that needs no cell.
    Float(f64),
    Nil,
    Boolean(bool),
    Character(char),
    Big(&'static Big),
    Number(&'static Number),
    Text(Text),
    List(Sequence),
    Tuple(Sequence),
    Dictionary(&'static Dictionary),
    Bitset(Bitset),
    /// Only generated code knows an object's attributes. This is its header.
    Object(u64),
}

impl Value {
    pub const NIL: Self = Self(tag::NIL);
    pub const UNSET: Self = Self(tag::UNSET);
    pub const ZERO: Self = Self(tag::small(0));

    pub fn boolean(truth: bool) -> Self {
        Self(if truth { tag::TRUE } else { tag::FALSE })
    }

    /// The narrowest value for this character: above U+FFFF, that is a string.
    pub fn character(code: u32) -> Self {
        if code > 0xffff {
            Text::new(text::Chars::Wide(&[code])).into()
        } else {
            Self(tag::character(code))
        }
    }

    pub fn wide_character(code: u16) -> Self {
        Self(u64::from(code) << tag::PAYLOAD_SHIFT | tag::WIDE_CHARACTER)
    }

    pub fn is_wide_character(self) -> bool {
        self.0 & tag::SHORT_MASK == tag::WIDE_CHARACTER
    }

    /// `cell` must start with a header that tells its type.
    fn of_cell<T>(cell: *const T) -> Self {
        Self(cell as u64 + tag::CELL)
    }

    fn address(self) -> usize {
        (self.0 - tag::CELL) as usize
    }

    /// A word that no other live value has, unless it is the same one.
    pub fn identity(self) -> u64 {
        self.0
    }

    /// For a method that is used as a value, its header and its receiver.
    pub fn as_bound_method(self) -> Option<[u64; 2]> {
        let is_bound = matches!(self.view(), View::Object(header) if header & layout::BOUND != 0);
        // SAFETY: such an object has one attribute after its header.
        is_bound.then(|| unsafe { *(self.address() as *const [u64; 2]) })
    }

    /// A shallow copy of an object.
    pub fn duplicate(self) -> Self {
        Self::of_cell(crate::heap::duplicate(self.address()) as *const u64)
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 as i64 >> 1)
    }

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
        let payload = (self.0 >> tag::PAYLOAD_SHIFT) as u32;
        match self.0 & tag::SHORT_MASK {
            tag::BOOLEAN => View::Boolean(payload != 0),
            tag::CHARACTER | tag::WIDE_CHARACTER => View::Character(text::char_of(payload)),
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
                CellKind::String => View::Text(Text(&*cell.cast())),
                CellKind::Dictionary => View::Dictionary(&*cell.cast()),
                CellKind::Bitset => View::Bitset(Bitset(&*cell.cast())),
                CellKind::Object => View::Object(*cell),
                CellKind::Integer => View::Big(&*cell.cast()),
                CellKind::Number => View::Number(&(*cell.cast::<BoxedNumber>()).number),
            }
        }
    }
}
