//! What is known about a value: every kind, integer, container and class that it may be.

use std::ops::{BitAnd, BitOr, Sub};

use cranelift_entity::EntityRef;

use super::Range;
use crate::abi::tag;
use crate::ir::ClassId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kinds(u16);

impl Kinds {
    pub const NONE: Self = Self(0);
    /// A plain integer of any size. Machine values count as these too.
    pub const INTEGER: Self = Self(1);
    /// A plain float of any size.
    pub const FLOAT: Self = Self(1 << 1);
    /// A sized integer, a sized float or a complex number.
    pub const OTHER_NUMBER: Self = Self(1 << 2);
    pub const BOOLEAN: Self = Self(1 << 3);
    pub const NIL: Self = Self(1 << 4);
    pub const CHARACTER: Self = Self(1 << 5);
    pub const WIDE_CHARACTER: Self = Self(1 << 6);
    pub const STRING: Self = Self(1 << 7);
    pub const LIST: Self = Self(1 << 8);
    pub const TUPLE: Self = Self(1 << 9);
    pub const DICTIONARY: Self = Self(1 << 10);
    pub const BITSET: Self = Self(1 << 11);
    pub const OBJECT: Self = Self(1 << 12);
    pub const UNSET: Self = Self(1 << 13);
    pub const ALL: Self = Self((1 << 14) - 1);

    pub const NUMBER: Self =
        Self::of([Self::INTEGER, Self::FLOAT, Self::OTHER_NUMBER, Self::BOOLEAN]);
    pub const TEXT: Self = Self::of([Self::CHARACTER, Self::WIDE_CHARACTER, Self::STRING]);
    pub const SEQUENCE: Self = Self::of([Self::LIST, Self::TUPLE]);
    /// What has elements that inference keeps track of.
    pub const CONTAINER: Self = Self::of([Self::SEQUENCE, Self::DICTIONARY]);
    pub const WITH_LENGTH: Self = Self::of([Self::CONTAINER, Self::STRING, Self::BITSET]);

    const fn of<const N: usize>(members: [Self; N]) -> Self {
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

/// Sets of sites and of classes have this many bits. In a program with more, some share a bit.
pub const SET_BITS: usize = u128::BITS as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    pub kinds: Kinds,
    /// Which integers, if it is one.
    pub range: Range,
    /// The instructions that may have made it, if it is a container.
    pub sites: u128,
    /// Its possible classes, if it is an object.
    pub classes: u128,
}

impl Default for Facts {
    fn default() -> Self {
        Self::NOTHING
    }
}

impl Facts {
    /// No value ever gets here.
    pub const NOTHING: Self =
        Self { kinds: Kinds::NONE, range: Range::EMPTY, sites: 0, classes: 0 };
    pub const ANYTHING: Self =
        Self { kinds: Kinds::ALL, range: Range::ALL, sites: !0, classes: !0 };

    pub fn of(kinds: Kinds) -> Self {
        Self::ANYTHING.only(kinds)
    }

    pub fn integer(range: Range) -> Self {
        Self::of(Kinds::INTEGER).with_range(range)
    }

    /// A machine `Bool`.
    pub fn condition(may_be_true: bool, may_be_false: bool) -> Self {
        Self::integer(Range::new(!may_be_false, may_be_true))
    }

    pub fn object(class: ClassId) -> Self {
        Self { classes: class_bit(class), ..Self::of(Kinds::OBJECT) }
    }

    /// A dynamic constant.
    pub fn of_word(word: u64) -> Self {
        Self::of(match word & tag::SHORT_MASK {
            _ if word & 1 == 0 => {
                return Self::integer(Range::new(word as i64 >> 1, word as i64 >> 1));
            }
            tag::NIL => Kinds::NIL,
            tag::UNSET => Kinds::UNSET,
            tag::BOOLEAN => Kinds::BOOLEAN,
            tag::CHARACTER => Kinds::CHARACTER,
            tag::WIDE_CHARACTER => Kinds::WIDE_CHARACTER,
            _ => Kinds::FLOAT,
        })
    }

    pub fn is_nothing(self) -> bool {
        self.kinds == Kinds::NONE
    }

    pub fn may_be(self, kinds: Kinds) -> bool {
        self.kinds & kinds != Kinds::NONE
    }

    /// Whether it is sure to be one of `kinds`.
    pub fn is(self, kinds: Kinds) -> bool {
        !self.is_nothing() && !self.may_be(Kinds::ALL - kinds)
    }

    pub fn is_small(self) -> bool {
        self.is(Kinds::INTEGER) && self.range.is_small()
    }

    pub fn may_be_of(self, class: ClassId) -> bool {
        self.classes & class_bit(class) != 0
    }

    pub fn join(self, other: Self) -> Self {
        let (kinds, range) = (self.kinds | other.kinds, self.range.join(other.range));
        Self {
            kinds,
            range,
            sites: self.sites | other.sites,
            classes: self.classes | other.classes,
        }
    }

    /// These facts if `condition` holds, else nothing.
    pub fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NOTHING }
    }

    pub fn only(self, kinds: Kinds) -> Self {
        let kept = Self { kinds: self.kinds & kinds, ..self };
        Self {
            kinds: kept.kinds,
            range: if kept.may_be(Kinds::INTEGER) { self.range } else { Range::EMPTY },
            sites: if kept.may_be(Kinds::CONTAINER) { self.sites } else { 0 },
            classes: if kept.may_be(Kinds::OBJECT) { self.classes } else { 0 },
        }
    }

    pub fn without(self, kinds: Kinds) -> Self {
        self.only(Kinds::ALL - kinds)
    }

    /// With fewer integers, or none.
    pub fn with_range(self, range: Range) -> Self {
        Self { range, ..self }.without(if range.is_empty() { Kinds::INTEGER } else { Kinds::NONE })
    }

    /// With fewer classes, or none.
    pub fn with_classes(self, classes: u128) -> Self {
        let classes = self.classes & classes;
        Self { classes, ..self }.without(if classes == 0 { Kinds::OBJECT } else { Kinds::NONE })
    }

    /// The integers that it may count as in arithmetic.
    pub fn as_operand(self) -> Range {
        let range_if =
            |kinds, high| if self.may_be(kinds) { Range::new(0, high) } else { Range::EMPTY };
        self.range.join(range_if(Kinds::BOOLEAN, 1)).join(range_if(Kinds::NIL, 0))
    }
}

pub fn class_bit(class: ClassId) -> u128 {
    1 << (class.index() % SET_BITS)
}

/// The numbers of the bits that are set.
pub fn members(set: u128) -> impl Iterator<Item = u8> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as u8)
}
