//! What is in the cells that generated code reads and writes.

use core::cell::Cell;

use super::types::NumberType;

/// The low byte of a cell's header. The kinds up to `Bitset` have a length after the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum CellKind {
    /// A [`List`]. ZTOALC L's arrays are these too.
    List,
    /// The length is followed by the elements, which cannot change. There is always room for one.
    Tuple,
    /// A [`Text`], for a string that is not [short](super::tag::SHORT_STRING).
    String,
    Dictionary,
    /// The length is followed by the bits, eight to a byte, bit 0 first.
    Bitset,
    /// The header is followed by the attributes. Functions and classes are objects without any.
    Object,
    /// An integer that is not small.
    Integer,
    /// Any other number that does not fit in a word. The header has its type.
    Number,
}

pub const KIND_MASK: u64 = 0xff;

/// In a string's header: each character takes four bytes, because one is above U+00FF.
pub const WIDE_TEXT: u64 = 1 << 8;
/// In a sequence's header: it will never hold the address of a cell.
pub const POINTER_FREE: u64 = 1 << 12;
/// In an integer's header: more than one place may hold it, so it must not change.
pub const SHARED: u64 = 1 << 8;
/// In an object's header: it counts as true.
pub const TRUTHY: u64 = 1 << 8;
/// In an object's header: it stands for a function, a method or a class.
pub const CALLABLE: u64 = 1 << 9;
/// In an object's header: it is a method with its receiver, which is its one attribute.
pub const BOUND: u64 = 1 << 10;
/// In an object's header: it stands for a class.
pub const STANDS_FOR_CLASS: u64 = 1 << 11;
/// An object's class is the rest of its header.
pub const CLASS_SHIFT: u32 = 16;

/// The name of a class, given how its objects are printed.
pub fn class_in(printed: &str) -> &str {
    printed.trim_start_matches('<').trim_end_matches(" object>")
}

/// Where a number type is in a header: that of a number, or of a sequence whose elements are all of
/// that type and unboxed. `INTEGER`, which is zero there, stands for tagged elements.
const NUMBER_TYPE_SHIFT: u32 = 16;

pub const fn header_with_type(kind: CellKind, ty: NumberType) -> u64 {
    kind as u64 | (ty as u64) << NUMBER_TYPE_SHIFT
}

/// The number type in the header of a number or a sequence.
#[inline]
pub fn type_in(header: u64) -> NumberType {
    NumberType::ALL[usize::from((header >> NUMBER_TYPE_SHIFT) as u8)]
}

/// A count, held as a small integer's word so that generated code compares it with an index as is.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(transparent)]
pub struct Length(u64);

impl Length {
    pub const fn new(count: usize) -> Self {
        Self(super::tag::small(count as i64))
    }

    pub const fn get(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// The cell of a sized number or a complex one, other than a `LONG DOUBLE FLOAT`.
#[repr(C)]
pub struct FixedWidthNumber {
    pub header: u64,
    /// Its unboxed form. The low half of a 128-bit integer is first, as is a real part. A `SINGLE
    /// FLOAT` is in the first four bytes.
    pub words: [u64; 2],
}

#[repr(C)]
pub struct List {
    pub counted: Counted,
    /// The address of the first element, which follows in the same cell until the list grows.
    pub items: Cell<u64>,
    pub capacity: Cell<Length>,
}

#[repr(C)]
pub struct Text {
    /// The runtime caches the hash in the upper half.
    pub header: Cell<u64>,
    /// In characters.
    pub length: Length,
    /// From this cell to the first character. Being relative, a constant needs no relocation.
    pub distance: u64,
}

/// The start of a dictionary.
#[repr(C)]
pub struct DictionaryHead {
    pub header: Cell<u64>,
    pub length: Cell<Length>,
    /// How many keys have ever been added. While that is the `length`, the entries have no gaps.
    pub added: Cell<Length>,
    /// The address of its entries. There are at least `length` of them.
    pub entries: Cell<u64>,
    /// The key that was last found or added, or else unset.
    pub recent_key: Cell<u64>,
    /// The address of that key's value.
    pub recent_place: Cell<u64>,
}

/// One of a dictionary's entries. The key is [packed](super::tag::PACKED_KEY) if it can be, and unset
/// once it is removed.
#[derive(Clone)]
#[repr(C)]
pub struct Entry<Word: Copy = u64> {
    pub key: Word,
    pub value: Cell<Word>,
}

/// The start of every cell that has a length.
#[repr(C)]
pub struct Counted {
    pub header: Cell<u64>,
    pub length: Cell<Length>,
}

/// The bytes before the elements that a list or a tuple is made with.
pub const fn sequence_head(kind: CellKind) -> usize {
    if matches!(kind, CellKind::List) { size_of::<List>() } else { size_of::<Counted>() }
}

/// One entry of an attribute's directory, which lists the classes that have it, in order. It is
/// bytes, so that it reads the same on every target.
#[derive(Clone, Copy)]
pub struct FieldEntry {
    pub class: u32,
    /// From the start of the object's cell.
    pub offset: u32,
}

impl FieldEntry {
    pub fn to_bytes(self) -> [u8; 8] {
        (u64::from(self.class) << 32 | u64::from(self.offset)).to_le_bytes()
    }

    pub fn from_bytes(bytes: [u8; 8]) -> Self {
        let word = u64::from_le_bytes(bytes);
        Self { class: (word >> 32) as u32, offset: word as u32 }
    }
}
