//! The model of memory: where a load or a store goes, and which others it may touch.

use super::{Global, Group, Member};

/// A place in memory.
///
/// Without an `element`, it is at `offset` from its one operand, an address. With one, the operands
/// are `items, index, length`. The last two are small integers' words. The length says what makes the
/// access safe, so that a pass can test that where it moves the access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub class: AliasClass,
    pub offset: i32,
    pub element: Option<Element>,
    /// Whether it is safe only after a test, whose [proof](super::Claim) its first operand must be.
    pub is_refined: bool,
}

/// How much room each element of a sequence has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    /// The lower half of a `Word` whose upper half is 0.
    HalfWord,
    Words(u8),
}

impl Access {
    pub fn at(class: AliasClass, offset: i32) -> Self {
        Self { class, offset, element: None, is_refined: false }
    }

    pub fn is_indexed(self) -> bool {
        self.element.is_some()
    }

    pub fn is_half_word(self) -> bool {
        self.element == Some(Element::HalfWord)
    }

    /// The bytes from one element to the next, or 0.
    pub fn stride(self) -> u8 {
        match self.element {
            None => 0,
            Some(Element::HalfWord) => 4,
            Some(Element::Words(count)) => 8 * count,
        }
    }
}

/// A store can change only what is loaded with the same class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AliasClass {
    /// A part of a cell that never changes. A store of this class fills in a new cell.
    Fixed,
    /// A string's characters, or constant bytes. They never change either.
    Characters,
    /// What generated code shares with the runtime, which any call may change.
    Shared,
    /// A container's length, its capacity, and the address of its elements.
    Shape(Group),
    Items(Group),
    /// The bits of bitsets.
    Bits,
    Field(Member),
    Global(Global),
}

impl AliasClass {
    pub fn is_immutable(self) -> bool {
        matches!(self, Self::Fixed | Self::Characters)
    }
}
