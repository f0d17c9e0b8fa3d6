//! The model of memory: where a load or a store goes, and which others it may touch.

use super::{Global, Group, Member};

/// A place in memory.
///
/// Without a `stride`, it is at `offset` from its one operand, an address. With one, it is in an
/// element, and the operands are `items, index, length`. The last two are small integers' words. The
/// length says what makes the access safe, so that a pass can test that where it moves the access.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub class: AliasClass,
    pub offset: i32,
    /// The bytes from one element to the next, or 0.
    pub stride: u8,
}

impl Access {
    /// No less, since some processors make a load wait for any store to the same four bytes.
    pub const NARROW_STRIDE: u8 = 4;

    pub fn at(class: AliasClass, offset: i32) -> Self {
        Self { class, offset, stride: 0 }
    }

    pub fn is_indexed(self) -> bool {
        self.stride > 0
    }

    /// Whether it is of a `Word` whose upper half is 0, and is not kept.
    pub fn is_narrow(self) -> bool {
        self.stride == Self::NARROW_STRIDE
    }
}

/// A store can change only what is loaded with the same class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
