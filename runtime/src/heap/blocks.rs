//! The heap's memory: one range of addresses, cut into blocks. A block holds cells of one size, or
//! part of one large cell.

use core::ops::Range;

use super::collect::{Collection, LEAST_BUDGET, Schedule};
use super::{CLASSES, COLLECTION_IS_DUE, COLLECTS_WHEN_ASKED, Contents, free_cells};
use crate::abi::CELL_SIZES;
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
    size: usize,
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
    fn reserve(&mut self) -> Option<()> {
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

    fn grow(&mut self, blocks: usize) -> Option<()> {
        let bytes = blocks
            .checked_mul(BLOCK)
            .filter(|&bytes| bytes <= self.cells.size)?
            .next_multiple_of(STEP);
        self.table.commit(bytes / BLOCK * size_of::<BlockInfo>())?;
        self.cells.commit(bytes)
    }

    /// Runs `attempt`, after a collection if one is due or if it fails without.
    fn with_room<T>(
        &mut self,
        bytes: usize,
        mut attempt: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<T> {
        if self.cells.size == 0 {
            self.reserve()?;
        }
        if bytes > self.cells.size {
            return None;
        }
        // A cell that takes most of the budget often replaces one like it, whose room it could have.
        let is_due = self.budget / 2 < bytes as isize || program::description().collect_always != 0;
        if COLLECTS_WHEN_ASKED {
            COLLECTION_IS_DUE.set(COLLECTION_IS_DUE.get() || is_due);
            return attempt(self);
        }
        if self.budget / 8 < bytes as isize {
            program::state().collection_is_wanted.set(1);
        }
        let is_minor = is_due && self.schedule.next == Collection::Minor;
        if is_minor {
            self.collect(Collection::Minor, None);
        }
        // A large cell may be what the heap was allowed to grow by.
        if (!is_due || is_minor && self.budget / 2 >= bytes as isize)
            && let Some(result) = attempt(self)
        {
            return Some(result);
        }
        self.collect(Collection::Full, None);
        attempt(self)
    }

    /// The first of the lowest `count` free blocks in a row.
    fn find_free(&mut self, count: usize) -> Option<usize> {
        let (mut lowest, next_large) = (self.lowest_free, self.next_large);
        let blocks = self.blocks();
        lowest += blocks[lowest..].iter().take_while(|block| !block.is_free()).count();
        let mut first = if count > 1 { lowest.max(next_large) } else { lowest };
        // Looking from the far end of a candidate range skips the most.
        while let Some(used) =
            (first..blocks.len().min(first + count)).rev().find(|&index| !blocks[index].is_free())
        {
            first = used + 1;
        }
        self.lowest_free = lowest;
        self.grow(first + count)?;
        if count > 1 {
            self.next_large = first + count;
        }
        Some(first)
    }

    /// Gives the size class a new run of free cells.
    #[cold]
    pub fn refill(&mut self, class: usize, contents: Contents) -> Option<()> {
        let (start, mut bytes) = self.with_room(BLOCK, |heap| heap.next_run(class, contents))?;
        if program::description().collect_always != 0 {
            bytes = CELL_SIZES[class];
        }
        if contents != Contents::Plain {
            // SAFETY: these cells are free.
            unsafe { (start as *mut u8).write_bytes(0, bytes) };
        }
        self.budget -= bytes as isize;
        let run = &free_cells(contents)[class];
        run.cursor.set(start as u64);
        run.limit.set((start + bytes) as u64);
        Some(())
    }

    fn next_run(&mut self, class: usize, contents: Contents) -> Option<(usize, usize)> {
        let size = CELL_SIZES[class];
        let mut sweep = self.sweeps[contents as usize][class];
        loop {
            let Some(index) = sweep.block else {
                let index = self.find_free(1)?;
                let reciprocal = (1_u64 << 32).div_ceil(size as u64) as u32;
                let (usage, class) = (Usage::Small, class as u8);
                self.blocks()[index] = BlockInfo {
                    usage,
                    contents,
                    class,
                    reciprocal,
                    size,
                    next: None,
                    marks: [0; _],
                };
                sweep = Sweep { block: Some(index as u32), cell: 0 };
                continue;
            };
            let block = &self.blocks()[index as usize];
            let Range { start: first, end } = block.run(sweep.cell, false);
            if first < end {
                self.sweeps[contents as usize][class] = Sweep { cell: end, ..sweep };
                return Some((
                    self.cells.start + index as usize * BLOCK + first * size,
                    (end - first) * size,
                ));
            }
            sweep = Sweep { block: block.next, cell: 0 };
        }
    }

    #[inline(never)]
    pub fn allocate_large(&mut self, bytes: usize, contents: Contents) -> Option<usize> {
        let count = bytes.div_ceil(BLOCK);
        let first = self.with_room(bytes, |heap| heap.find_free(count))?;
        let start = self.cells.start + first * BLOCK;

        for (index, block) in self.blocks()[first..first + count].iter_mut().enumerate() {
            if contents != Contents::Plain && block.usage != Usage::Fresh {
                // SAFETY: the block is free.
                unsafe {
                    ((start + index * BLOCK) as *mut u8)
                        .write_bytes(0, BLOCK.min(bytes.next_multiple_of(8) - index * BLOCK))
                };
            }
            (block.usage, block.size) =
                if index == 0 { (Usage::Large, bytes) } else { (Usage::Continued, index) };
            (block.contents, block.marks[0]) = (contents, 0);
        }
        self.budget -= (count * BLOCK) as isize;
        Some(start)
    }

    pub fn free_large(&mut self, address: usize) {
        let first = (address - self.cells.start) / BLOCK;
        let count = self.blocks()[first].size.div_ceil(BLOCK);
        self.blocks()[first..first + count].iter_mut().for_each(|block| block.usage = Usage::Free);
        self.lowest_free = self.lowest_free.min(first);
        self.next_large = self.next_large.min(first);
        self.budget += (count * BLOCK) as isize;
    }

    /// The size of the cell that starts at `address`, if that is in the heap.
    pub fn cell_size(&mut self, address: usize) -> Option<usize> {
        let offset = address.wrapping_sub(self.cells.start);
        (offset < self.cells.committed).then(|| self.blocks()[offset / BLOCK].size)
    }
}
