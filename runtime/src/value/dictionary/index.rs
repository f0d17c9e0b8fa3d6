//! From a key's hash to the positions of the entries that may have it.
//!
//! A small table has a byte of each entry's hash, and they are all compared at once. A large one has
//! open-addressed slots with an entry's hash and position, so a look-up touches one slot and the entry.

use alloc::vec;
use alloc::vec::Vec;

use crate::heap;
use crate::value::hashing::scramble;

/// The most entries that a small table has.
pub const SMALL: usize = size_of::<u64>();
const LOW_BITS: u64 = 0x0101_0101_0101_0101;
/// Set in the byte of each entry of a small table.
const PRESENT: u8 = 0x80;

#[derive(Default)]
pub struct Index {
    bytes: [u8; SMALL],
    slots: Option<&'static mut Slots>,
}

/// A power of two long, and at most half full.
#[derive(Clone)]
struct Slots(Vec<Slot>);

impl heap::Unpadded for Slots {}

#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    /// The entry's position plus one; 0 if the slot is empty.
    entry: u32,
}

/// The slot to try after `index`. A few neighbours come first, as they share a cache line. Then double
/// hashing leaves what may be a long run of integers, by an odd number of groups so as to reach them all.
fn next_index(index: usize, hash: u32) -> usize {
    const GROUP: usize = 8;
    let next = index.wrapping_add(1);
    if !next.wrapping_sub(hash as usize).is_multiple_of(GROUP) {
        return next;
    }
    next.wrapping_add((scramble(hash.into()) as usize).wrapping_mul(2 * GROUP))
}

impl Clone for Index {
    fn clone(&self) -> Self {
        Self { bytes: self.bytes, slots: self.slots.as_deref().cloned().map(heap::keep) }
    }
}

impl Index {
    pub fn with_capacity(capacity: usize) -> Self {
        let slots = || heap::keep(Slots(vec![Slot::default(); 2 * capacity]));
        Self { bytes: [0; _], slots: (capacity > SMALL).then(slots) }
    }

    /// The first position that may have this `hash` and `is_wanted`. It may be a gap.
    #[inline(always)]
    pub fn find(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let Some(Slots(slots)) = self.slots.as_deref() else {
            let differences =
                u64::from_le_bytes(self.bytes) ^ (LOW_BITS * u64::from(hash as u8 | PRESENT));
            let mut matches = differences.wrapping_sub(LOW_BITS) & !differences & LOW_BITS << 7;
            while matches != 0 {
                let position = matches.trailing_zeros() as usize / 8;
                if is_wanted(position) {
                    return Some(position);
                }
                matches &= matches - 1;
            }
            return None;
        };
        let mut index = hash as usize;
        loop {
            let slot = slots.get(index & slots.len().wrapping_sub(1))?;
            let position = (slot.entry as usize).checked_sub(1)?;
            if slot.hash == hash && is_wanted(position) {
                return Some(position);
            }
            index = next_index(index, hash);
        }
    }

    #[inline]
    pub fn insert(&mut self, hash: u32, position: usize, is_gap: impl Fn(usize) -> bool) {
        let Some(Slots(slots)) = self.slots.as_deref_mut() else {
            self.bytes[position] = hash as u8 | PRESENT;
            return;
        };
        let (mask, mut index) = (slots.len() - 1, hash as usize);
        // A key that comes and goes takes its old slot back, or its chain would grow each time.
        let is_taken =
            |old: Slot| old.entry != 0 && !(old.hash == hash && is_gap(old.entry as usize - 1));
        while is_taken(slots[index & mask]) {
            index = next_index(index, hash);
        }
        slots[index & mask] = Slot { hash, entry: position as u32 + 1 };
    }

    /// The hash and position of each entry and of some gaps, unless the table is small.
    pub fn into_hashes(self) -> Option<impl Iterator<Item = (u32, usize)>> {
        let slots = core::mem::take(&mut self.slots?.0).into_iter();
        Some(slots.filter_map(|slot| Some((slot.hash, (slot.entry as usize).checked_sub(1)?))))
    }
}
