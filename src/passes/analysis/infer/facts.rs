//! What is known about a value: every kind, integer, container and class that it may be.

use std::ops::{BitAnd, BitOr, Sub};

use cranelift_entity::EntityRef;

use super::Range;
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::ClassId;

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
    /// Any word with the tag of that name. Above U+FFFF it has a length and an element.
    pub const CHARACTER: Self = Self::other(2);
    pub const WIDENED_CHARACTER: Self = Self::other(3);
    /// A string that has a cell.
    pub const STRING: Self = Self::other(4);
    pub const LIST: Self = Self::other(5);
    pub const TUPLE: Self = Self::other(6);
    pub const DICTIONARY: Self = Self::other(7);
    pub const BITSET: Self = Self::other(8);
    pub const OBJECT: Self = Self::other(9);
    pub const UNSET: Self = Self::other(10);
    pub const ALL: Self = Self(Self::other(11).0 - 1);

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
    pub const TEXT: Self = Self::of([Self::CHARACTER, Self::WIDENED_CHARACTER, Self::STRING]);
    pub const SEQUENCE: Self = Self::of([Self::LIST, Self::TUPLE]);
    /// What has elements that inference keeps track of.
    pub const CONTAINER: Self = Self::of([Self::SEQUENCE, Self::DICTIONARY]);
    pub const WITH_LENGTH: Self = Self::of([Self::CONTAINER, Self::STRING, Self::BITSET]);

    pub const fn number(ty: NumberType) -> Self {
        Self(1 << ty as u32)
    }

    /// The number types that mix with `ty` to give `ty`.
    pub const fn up_to(ty: NumberType) -> Self {
        Self(2 * Self::number(ty).0 - 1)
    }

    const fn other(index: usize) -> Self {
        Self(1 << (NumberType::ALL.len() + index))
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

/// Whether a value of several number types may have a sized one.
#[derive(Clone, Copy, PartialEq)]
pub enum Mixture {
    Plain,
    Sized,
}

/// Sets of sites and of classes have this many bits. In a program with more, some share a bit.
pub const SET_BITS: usize = u128::BITS as usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    pub kinds: Kinds,
    /// Which integers, if it is one.
    pub range: Range,
    /// Whether it may be a sized integer below zero.
    pub sized_negative: bool,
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
    pub const NOTHING: Self = Self {
        kinds: Kinds::NONE,
        range: Range::EMPTY,
        sized_negative: false,
        sites: 0,
        classes: 0,
    };
    pub const ANYTHING: Self =
        Self { kinds: Kinds::ALL, range: Range::ALL, sized_negative: true, sites: !0, classes: !0 };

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
            tag::WIDENED_CHARACTER => Kinds::WIDENED_CHARACTER,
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

    /// Its type, if it is always a number of one type that has an unboxed form.
    pub fn unboxed_type(self) -> Option<NumberType> {
        (self.kinds & Kinds::UNBOXABLE).number_types().find(|&ty| self.is(Kinds::number(ty)))
    }

    /// What it may be, if that is a number of one unboxed word, and also another, an `INTEGER` or `NIL`.
    pub fn mixture(self) -> Option<Mixture> {
        let unboxed = self.without(Kinds::INTEGER | Kinds::NIL);
        let mixture = if unboxed.is(Kinds::FLOAT) { Mixture::Plain } else { Mixture::Sized };
        (unboxed.is(Kinds::ONE_WORD) && self.unboxed_type().is_none()).then_some(mixture)
    }

    /// Whether it is a `FLOAT`, or else `NIL` or an integer whose word fits the payload of a NaN.
    pub fn suits_nan_boxing(self) -> bool {
        const LARGEST: i64 = (tag::NAN_PAYLOAD >> 2) as i64;
        self.mixture() == Some(Mixture::Plain)
            && self.range.is_within(Range::new(-LARGEST, LARGEST))
    }

    /// Whether its word fits in 32 unsigned bits. Extending a sign would make each load slower.
    pub fn is_narrow(self) -> bool {
        self.is(Kinds::INTEGER | Kinds::BOOLEAN | Kinds::NIL)
            && self.range.is_within(Range::new(0, i32::MAX))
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
            sized_negative: self.sized_negative || other.sized_negative,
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
            sized_negative: self.sized_negative && kept.may_be(Kinds::SIZED_INTEGER),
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

    /// With sized integers that have the signs of those in `range`.
    pub fn with_signs_of(self, range: Range) -> Self {
        Self { sized_negative: range.low() < 0, ..self }.only(self.kinds)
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

    /// The same, with its sized integers.
    pub fn whole_numbers(self) -> Range {
        let types = (self.kinds & Kinds::SIZED_INTEGER).number_types();
        let range = |(low, high)| Range::new(if self.sized_negative { low } else { 0 }, high);
        types.filter_map(NumberType::bounds).map(range).fold(self.as_operand(), Range::join)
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
