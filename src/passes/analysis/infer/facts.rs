//! What is known about a value: every kind, integer, container and class that it may be.

use std::borrow::Borrow;

use cranelift_entity::entity_impl;

use super::Kinds;
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::{ClassId, Interval};
use crate::passes::analysis::set::Set;

/// An allocation site: it stands for all the containers that one instruction makes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Site(u32);
entity_impl!(Site, "site");

/// Whether a value of several number types may have a sized one.
#[derive(Clone, Copy, PartialEq)]
pub enum Mixture {
    Plain,
    Sized,
}

/// A value that may have more classes is taken to have any.
pub const MOST_CLASSES: usize = 128;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    pub kinds: Kinds,
    /// Which integers, if it is one.
    pub range: Interval,
    /// Whether it may be a sized integer below zero.
    pub sized_negative: bool,
    /// The instructions that may have made it, if it is a container.
    pub sites: Set<Site>,
    /// Its possible classes, if it is an object.
    pub classes: Set<ClassId>,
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
        range: Interval::EMPTY,
        sized_negative: false,
        sites: Set::Empty,
        classes: Set::Empty,
    };
    pub const ANYTHING: &Self = &Self {
        kinds: Kinds::ALL,
        range: Interval::ALL,
        sized_negative: true,
        sites: Set::All,
        classes: Set::All,
    };

    pub fn of(kinds: Kinds) -> Self {
        Self::ANYTHING.only(kinds)
    }

    pub fn integer(range: Interval) -> Self {
        Self::of(Kinds::INTEGER).with_range(range)
    }

    /// The same for what masks and shifts give, which may be worth holding as an unsigned word.
    pub fn bits(range: Interval) -> Self {
        Self { range: Interval::UNSIGNED, ..Self::of(Kinds::INTEGER) }.with_range(range)
    }

    /// A machine `Bool`.
    pub fn condition(may_be_true: bool, may_be_false: bool) -> Self {
        Self::integer(Interval::new(!may_be_false, may_be_true))
    }

    pub fn object(class: ClassId) -> Self {
        Self { classes: Set::One(class), ..Self::of(Kinds::OBJECT) }
    }

    /// A dynamic constant.
    pub fn of_word(word: u64) -> Self {
        Self::of(match word & tag::SHORT_MASK {
            _ if word & 1 == 0 => {
                return Self::integer(Interval::new(word as i64 >> 1, word as i64 >> 1));
            }
            tag::NIL => Kinds::NIL,
            tag::UNSET => Kinds::UNSET,
            tag::BOOLEAN => Kinds::BOOLEAN,
            tag::CHARACTER => Kinds::CHARACTER,
            tag::WIDENED_CHARACTER => Kinds::WIDENED_CHARACTER,
            _ => Kinds::FLOAT,
        })
    }

    pub fn is_nothing(&self) -> bool {
        self.kinds == Kinds::NONE
    }

    pub fn may_be(&self, kinds: Kinds) -> bool {
        self.kinds & kinds != Kinds::NONE
    }

    /// Whether it is sure to be one of `kinds`.
    pub fn is(&self, kinds: Kinds) -> bool {
        !self.is_nothing() && !self.may_be(Kinds::ALL - kinds)
    }

    /// Its type, if it is always a number of one type that has an unboxed form.
    pub fn unboxed_type(&self) -> Option<NumberType> {
        (self.kinds & Kinds::UNBOXABLE).number_types().find(|&ty| self.is(Kinds::number(ty)))
    }

    /// What it may be, if that is a number of one unboxed word, and also another, an `INTEGER` or `NIL`.
    pub fn mixture(&self) -> Option<Mixture> {
        let unboxed = self.without(Kinds::INTEGER | Kinds::NIL);
        let mixture = if unboxed.is(Kinds::FLOAT) { Mixture::Plain } else { Mixture::Sized };
        (unboxed.is(Kinds::ONE_WORD) && self.unboxed_type().is_none()).then_some(mixture)
    }

    /// Whether it is a `FLOAT`, or else `NIL` or an integer whose word fits the payload of a NaN.
    pub fn suits_nan_boxing(&self) -> bool {
        const LARGEST: i64 = (tag::NAN_PAYLOAD >> 2) as i64;
        self.mixture() == Some(Mixture::Plain)
            && self.range.is_within(Interval::new(-LARGEST, LARGEST))
    }

    /// Whether its word fits in 32 unsigned bits. Extending a sign would make each load slower.
    pub fn fits_half_word(&self) -> bool {
        self.is(Kinds::INTEGER | Kinds::BOOLEAN | Kinds::NIL)
            && self.range.is_within(Interval::new(0, i32::MAX))
    }

    /// Whether its word may be the address of a cell.
    pub fn may_have_cell(&self) -> bool {
        self.may_be(Kinds::IN_A_CELL | Kinds::FLOAT) || !self.range.is_small()
    }

    pub fn is_small(&self) -> bool {
        self.is(Kinds::INTEGER) && self.range.is_small()
    }

    /// Whether it is an `INTEGER` from 0 to below 2^64.
    pub fn is_unsigned(&self) -> bool {
        self.is(Kinds::INTEGER) && self.range.is_within(Interval::UNSIGNED)
    }

    /// The sites that may have made it. Only inference lists them.
    pub fn sites(&self) -> impl Iterator<Item = Site> + Clone {
        self.sites.listed().expect("inference has run").iter().copied()
    }

    /// Whether it may be the same cells as `other`, of those that generated code loads from.
    pub fn has_same_cells(&self, other: &Self) -> bool {
        self.kinds & Kinds::IN_A_CELL == other.kinds & Kinds::IN_A_CELL
            && self.classes == other.classes
    }

    pub fn join(&self, other: impl Borrow<Self>) -> Self {
        let other = other.borrow();
        Self {
            kinds: self.kinds | other.kinds,
            range: self.range.join(other.range),
            sized_negative: self.sized_negative || other.sized_negative,
            sites: self.sites.union(&other.sites),
            classes: self.classes.union(&other.classes).capped(MOST_CLASSES),
        }
    }

    pub fn join_all(all: impl IntoIterator<Item: Borrow<Self>>) -> Self {
        all.into_iter().fold(Self::NOTHING, |joined, facts| joined.join(facts))
    }

    /// These facts if `condition` holds, else nothing.
    pub fn when(&self, condition: bool) -> Self {
        if condition { self.clone() } else { Self::NOTHING }
    }

    pub fn only(&self, kinds: Kinds) -> Self {
        let keeps = |some: Kinds| self.may_be(kinds & some);
        Self {
            kinds: self.kinds & kinds,
            range: if keeps(Kinds::INTEGER) { self.range } else { Interval::EMPTY },
            sized_negative: self.sized_negative && keeps(Kinds::SIZED_INTEGER),
            sites: if keeps(Kinds::CONTAINER) { self.sites.clone() } else { Set::Empty },
            classes: if keeps(Kinds::OBJECT) { self.classes.clone() } else { Set::Empty },
        }
    }

    pub fn without(&self, kinds: Kinds) -> Self {
        self.only(Kinds::ALL - kinds)
    }

    /// With fewer integers, or none. Only constants and unsigned words keep a bound that is not small.
    pub fn with_range(&self, range: Interval) -> Self {
        let lost = if range.is_empty() { Kinds::INTEGER } else { Kinds::NONE };
        let is_unsigned = self.range.join(range).is_within(Interval::UNSIGNED);
        let is_kept = is_unsigned || range.single_natural().is_some();
        Self {
            range: if is_kept { range } else { range.small_or_unbounded() },
            ..self.without(lost)
        }
    }

    /// With sized integers that have the signs of those in `range`.
    pub fn with_signs_of(&self, range: Interval) -> Self {
        Self { sized_negative: range.low() < 0, ..self.clone() }.only(self.kinds)
    }

    /// With fewer classes, or none.
    pub fn with_classes(&self, classes: Set<ClassId>) -> Self {
        let lost = if classes == Set::Empty { Kinds::OBJECT } else { Kinds::NONE };
        Self { classes, ..self.without(lost) }
    }

    /// The integers that it may count as in arithmetic.
    pub fn as_operand(&self) -> Interval {
        let range_if =
            |kinds, high| if self.may_be(kinds) { Interval::new(0, high) } else { Interval::EMPTY };
        self.range.join(range_if(Kinds::BOOLEAN, 1)).join(range_if(Kinds::NIL, 0))
    }

    /// The same, with its sized integers.
    pub fn whole_numbers(&self) -> Interval {
        let types = (self.kinds & Kinds::SIZED_INTEGER).number_types();
        let range = |(low, high)| Interval::new(if self.sized_negative { low } else { 0 }, high);
        types.filter_map(NumberType::bounds).map(range).fold(self.as_operand(), Interval::join)
    }
}
