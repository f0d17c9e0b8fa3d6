//! Sets of the kinds of dynamic value.

use std::ops::{BitAnd, BitOr, Sub};

use crate::abi::types::{BuiltinType, NumberType};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kinds(u32);

impl Kinds {
    pub const NONE: Self = Self(0);
    /// A plain integer of any size. Machine values count as these too.
    pub const INTEGER: Self = Self::number(NumberType::Integer);
    /// A plain float of any size.
    pub const FLOAT: Self = Self::number(NumberType::Float);
    pub const LONG_DOUBLE: Self = Self::number(NumberType::LongDoubleFloat);
    pub const COMPLEX: Self = Self::number(NumberType::Complex);
    pub const BOOLEAN: Self = Self::other(0);
    pub const NIL: Self = Self::other(1);
    /// Any word with the tag of that name. Above U+FFFF it is a `STRING`.
    pub const CHARACTER: Self = Self::other(2);
    pub const WIDENED_CHARACTER: Self = Self::other(3);
    pub const STRING_CELL: Self = Self::other(4);
    pub const LIST: Self = Self::other(5);
    pub const TUPLE: Self = Self::other(6);
    pub const DICTIONARY: Self = Self::other(7);
    pub const BITSET: Self = Self::other(8);
    pub const OBJECT: Self = Self::other(9);
    pub const UNSET: Self = Self::other(10);
    pub const SHORT_STRING: Self = Self::other(11);
    pub const ALL: Self = Self(Self::other(12).0 - 1);

    pub const NUMBER: Self = Self::of([Self::up_to(NumberType::Complex), Self::BOOLEAN]);
    /// `INTEGER` and its sized forms.
    pub const WHOLE: Self = Self::up_to(NumberType::LongerInteger);
    pub const SIZED_INTEGER: Self = Self(Self::WHOLE.0 - Self::INTEGER.0);
    /// The real numbers that machines can compute with.
    pub const REAL: Self = Self::up_to(NumberType::DoubleFloat);
    /// A sized integer, a sized float or a complex number.
    pub const OTHER_NUMBER: Self =
        Self(Self::up_to(NumberType::Complex).0 - Self::INTEGER.0 - Self::FLOAT.0);
    /// The numbers that have an unboxed form.
    pub const UNBOXABLE: Self = Self(Self::OTHER_NUMBER.0 - Self::LONG_DOUBLE.0 + Self::FLOAT.0);
    /// Those whose unboxed form is one word.
    pub const ONE_WORD: Self =
        Self(Self::REAL.0 - Self::INTEGER.0 - Self::number(NumberType::LongerInteger).0);
    /// A string that is not in a character's word.
    pub const STRING: Self = Self::of([Self::SHORT_STRING, Self::STRING_CELL]);
    pub const TEXT: Self = Self::of([Self::CHARACTER, Self::WIDENED_CHARACTER, Self::STRING]);
    pub const SEQUENCE: Self = Self::of([Self::LIST, Self::TUPLE]);
    /// What has elements that inference keeps track of.
    pub const CONTAINER: Self = Self::of([Self::SEQUENCE, Self::DICTIONARY]);
    /// The cells that have a length.
    pub const WITH_LENGTH: Self = Self::of([Self::CONTAINER, Self::STRING_CELL, Self::BITSET]);
    /// What is sure to be in a cell, if it is held as a word. Generated code loads from no other cell.
    pub const IN_A_CELL: Self = Self::of([Self::WITH_LENGTH, Self::OBJECT, Self::OTHER_NUMBER]);

    pub const fn number(ty: NumberType) -> Self {
        Self(1 << ty as u32)
    }

    /// The kinds whose values are all of a type, and those of which only some are.
    pub fn of_type(ty: BuiltinType) -> [Self; 2] {
        let all = match ty {
            BuiltinType::Character => return [Self::NONE, Self::CHARACTER],
            BuiltinType::WideCharacter => return [Self::WIDENED_CHARACTER, Self::CHARACTER],
            BuiltinType::String => return [Self::STRING, Self::CHARACTER],
            BuiltinType::Void => Self::NIL,
            BuiltinType::Boolean => Self::BOOLEAN,
            BuiltinType::Number(ty) => Self::number(ty),
            BuiltinType::List => Self::LIST,
            BuiltinType::Tuple => Self::TUPLE,
            BuiltinType::Dictionary => Self::DICTIONARY,
        };
        [all, Self::NONE]
    }

    /// The number types that mix with `ty` to give `ty`.
    pub const fn up_to(ty: NumberType) -> Self {
        Self(2 * Self::number(ty).0 - 1)
    }

    const fn other(index: usize) -> Self {
        Self(1 << (NumberType::ALL.len() + index))
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    /// The number types among these, in the order of promotion.
    pub fn number_types(self) -> impl DoubleEndedIterator<Item = NumberType> + Clone {
        NumberType::ALL.iter().copied().filter(move |&ty| self & Self::number(ty) != Self::NONE)
    }

    pub const fn of<const N: usize>(members: [Self; N]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < N {
            bits |= members[index].0;
            index += 1;
        }
        Self(bits)
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Kinds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
