//! Finds room for new cells, and collects when that is due.

use core::ops::Range;

use super::blocks::{BLOCK, BlockInfo, Heap, Sweep, Usage};
use super::schedule::Collection;
use super::{COLLECTION_IS_DUE, COLLECTS_WHEN_ASKED, Contents, free_cells};
use crate::abi::CELL_SIZES;
use crate::program;

impl Heap {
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
}
