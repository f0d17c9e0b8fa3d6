//! Bitsets. The bits past the length are always clear.

use core::cell::Cell;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::Value;
use crate::abi::layout::{CellKind, Counted, Length};
use crate::heap::{self, Contents};

#[derive(Clone, Copy)]
pub struct Bitset(pub(super) &'static Counted);

impl Bitset {
    /// The bits of `number`, unless it has more than `length`.
    pub fn of(number: &UBig, length: usize) -> Option<Self> {
        if number.bit_len() > length {
            return None;
        }
        let cell = heap::allocate(size_of::<Counted>() + length.div_ceil(8), Contents::Plain)
            .cast::<Counted>();
        // SAFETY: the cell is new, with room for the head and the bits.
        let bitset = unsafe {
            cell.write(Counted {
                header: Cell::new(CellKind::Bitset as u64),
                length: Cell::new(Length::new(length)),
            });
            cell.add(1).cast::<u8>().write_bytes(0, length.div_ceil(8));
            Self(cell.as_ref())
        };
        bitset.bytes().iter().zip(number.to_le_bytes()).for_each(|(byte, bits)| byte.set(bits));
        Some(bitset)
    }

    pub fn len(self) -> usize {
        self.0.length.get().get()
    }

    pub fn bytes(self) -> &'static [Cell<u8>] {
        // The cell is larger than the head, so its address is taken afresh.
        let start = core::ptr::from_ref(self.0) as usize + size_of::<Counted>();
        // SAFETY: this many bytes follow the head.
        unsafe { core::slice::from_raw_parts(start as *const _, self.len().div_ceil(8)) }
    }

    pub fn get(self, index: usize) -> bool {
        self.bytes()[index / 8].get() >> (index % 8) & 1 == 1
    }

    pub fn set(self, index: usize, bit: bool) {
        self.bytes()[index / 8]
            .update(|byte| byte & !(1 << (index % 8)) | u8::from(bit) << (index % 8));
    }

    pub fn to_number(self) -> UBig {
        UBig::from_le_bytes(&self.bytes().iter().map(Cell::get).collect::<alloc::vec::Vec<_>>())
    }
}

impl From<Bitset> for Value {
    fn from(bitset: Bitset) -> Self {
        Self::of_cell(bitset.0)
    }
}
