//! The heap's memory: one range of addresses, cut into blocks. A block holds cells of one size, or
//! part of one large cell.

use core::ops::Range;

use super::schedule::{LEAST_BUDGET, Schedule};
use super::{CLASSES, Contents};
use crate::abi::CELL_SIZES;
use crate::abi::layout::List;
use crate::{os, program};

/// With an odd number of cache lines, each block starts in another set of the cache. The column of a
/// matrix would otherwise fall in a few sets, and keep evicting itself.
pub const BLOCK: usize = (16 << 10) + 5 * 64;
const MARK_WORDS: usize = (BLOCK / CELL_SIZES[0]).div_ceil(64);
/// Memory is committed in steps of a huge page.
const STEP: usize = 2 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Usage {
    /// Never used, and so still zero. Fresh memory for the table reads as this.
    Fresh = 0,
    Free,
    Small,
    /// The first block of a large cell.
    Large,
    /// A later block of a large cell.
    Continued,
}

#[repr(C)]
pub struct BlockInfo {
    pub usage: Usage,
    pub contents: Contents,
    pub class: u8,
    /// 2^32 divided by the size of a small cell, rounded up.
    pub reciprocal: u32,
    /// The bytes of each cell; for a continued block, how many blocks back its cell starts.
    pub size: usize,
    /// The next block of this size class that has free cells.
    pub next: Option<u32>,
    /// A bit for each cell that was live at the last collection.
    pub marks: [u64; MARK_WORDS],
}

impl BlockInfo {
    pub fn is_free(&self) -> bool {
        matches!(self.usage, Usage::Fresh | Usage::Free)
    }

    /// Marks a cell, and says whether it has yet to be searched.
    #[inline(always)]
    pub fn mark(&mut self, cell: usize) -> bool {
        let (word, bit) = (&mut self.marks[cell / 64], 1 << (cell % 64));
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new && self.contents != Contents::Plain
    }

    /// How many bytes at the start of each cell may hold references.
    #[inline(always)]
    pub fn searched(&self, has_huge_floats: bool) -> usize {
        match self.contents {
            Contents::Numbers if !has_huge_floats => self.size.min(size_of::<List>()),
            _ => self.size,
        }
    }

    /// Whether its cells may come to refer to younger ones.
    pub fn is_mutable(&self) -> bool {
        !matches!(self.contents, Contents::Plain | Contents::Immutable)
    }

    pub fn marked_cells(&self) -> usize {
        self.marks.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The next run of cells from `from` on whose marks are `marked`. It is empty if there is none.
    pub fn run(&self, from: usize, marked: bool) -> Range<usize> {
        let first = self.find(from, marked);
        first..self.find(first, !marked)
    }

    /// The first cell from `from` on whose mark is `marked`, or else the number of cells.
    fn find(&self, from: usize, marked: bool) -> usize {
        let (cells, mut cell) = ((BLOCK / self.size).max(1), from);
        while cell < cells {
            let word =
                if marked { self.marks[cell / 64] } else { !self.marks[cell / 64] } >> (cell % 64);
            if word != 0 {
                return cells.min(cell + word.trailing_zeros() as usize);
            }
            cell = (cell / 64 + 1) * 64;
        }
        cells
    }
}

/// Addresses that are reserved, and become memory from the low end as they are needed.
pub struct Region {
    pub start: usize,
    pub committed: usize,
    pub size: usize,
}

impl Region {
    pub const EMPTY: Self = Self { start: 0, committed: 0, size: 0 };

    pub fn commit(&mut self, bytes: usize) -> Option<()> {
        let wanted = bytes.next_multiple_of(os::GRANULE);
        if wanted > self.committed {
            let end = (self.start + self.committed) as *mut u8;
            // SAFETY: the range is within the reservation, and was not in use.
            (wanted <= self.size && unsafe { os::commit(end, wanted - self.committed) })
                .then_some(())?;
            self.committed = wanted;
        }
        Some(())
    }
}

/// How far the search for free cells of one size class has come.
#[derive(Clone, Copy)]
pub struct Sweep {
    pub block: Option<u32>,
    pub cell: usize,
}

pub struct Heap {
    pub cells: Region,
    table: Region,
    pub mark_stack: Region,
    pub sweeps: [[Sweep; CLASSES]; Contents::ALL.len()],
    /// No block below this is free.
    pub lowest_free: usize,
    /// Where the search for several free blocks goes on, so that it passes each hole only once.
    pub next_large: usize,
    /// How many more bytes may be allocated before the next collection.
    pub budget: isize,
    pub schedule: Schedule,
    pub has_huge_floats: bool,
}

impl Heap {
    pub const NO_SWEEPS: [[Sweep; CLASSES]; Contents::ALL.len()] =
        [[Sweep { block: None, cell: 0 }; _]; _];
    pub const EMPTY: Self = Self {
        cells: Region::EMPTY,
        table: Region::EMPTY,
        mark_stack: Region::EMPTY,
        sweeps: Self::NO_SWEEPS,
        lowest_free: 0,
        next_large: 0,
        budget: 0,
        schedule: Schedule::FIRST,
        has_huge_floats: false,
    };

    /// One entry for each committed block.
    pub fn blocks(&mut self) -> &mut [BlockInfo] {
        // SAFETY: `grow` commits the table first, and zero bits are a valid entry. Until the heap
        // is reserved, nothing asks for the table.
        unsafe {
            core::slice::from_raw_parts_mut(
                self.table.start as *mut BlockInfo,
                self.cells.committed / BLOCK,
            )
        }
    }

    /// Takes addresses for as much memory as the program can hope to get.
    pub fn reserve(&mut self) -> Option<()> {
        // Some addresses stay for the streams, and a third of the rest go to the mark stack.
        let addresses = os::address_limit() / 16 * 15 - program::stack_size();
        let most = (os::memory_limit() / 4 * 3).min(addresses / 3 * 2);
        let sizes = core::iter::successors(Some(most), |size| Some(size / 8 * 7));
        sizes.map(|size| size / STEP * STEP).take_while(|&size| size > 0).find_map(|size| {
            let table_size = (size / BLOCK * size_of::<BlockInfo>()).next_multiple_of(os::GRANULE);
            // The mark stack has a word for every cell that there could be.
            let sizes = [size, table_size, size / CELL_SIZES[0] * size_of::<usize>()];
            let mut start = (os::reserve(STEP + sizes.iter().sum::<usize>())?.as_ptr() as usize)
                .next_multiple_of(STEP);
            [self.cells, self.table, self.mark_stack] = sizes.map(|size| {
                start += size;
                Region { start: start - size, committed: 0, size }
            });
            // SAFETY: the range was just reserved. Small programs stay within the first step.
            unsafe { os::prefer_huge_pages((self.cells.start + STEP) as *mut u8, size - STEP) };
            self.budget = LEAST_BUDGET as isize;
            Some(())
        })
    }

    pub fn grow(&mut self, blocks: usize) -> Option<()> {
        let bytes = blocks
            .checked_mul(BLOCK)
            .filter(|&bytes| bytes <= self.cells.size)?
            .next_multiple_of(STEP);
        self.table.commit(bytes / BLOCK * size_of::<BlockInfo>())?;
        self.cells.commit(bytes)
    }

    /// The size of the cell that starts at `address`, if that is in the heap.
    pub fn cell_size(&mut self, address: usize) -> Option<usize> {
        let offset = address.wrapping_sub(self.cells.start);
        (offset < self.cells.committed).then(|| self.blocks()[offset / BLOCK].size)
    }
}
