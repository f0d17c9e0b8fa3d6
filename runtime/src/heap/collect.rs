//! Collection: marks what can be reached, and lists the blocks that have room.
//!
//! Nothing is swept here. Allocation finds the free cells later, from the marks.
//!
//! A *minor* collection keeps the marks that earlier ones left, and so passes over old cells. An
//! immutable cell can refer only to older ones. With the old mutable cells as roots, it therefore needs
//! no write barrier, and it pays where most of the heap is immutable.

use super::blocks::{BLOCK, BlockInfo, Heap, Region, Sweep, Usage};
use super::schedule::{Collection, Live};
use super::{ADDRESS_MASK, Contents, free_cells, roots};
use crate::failure::out_of_memory;
use crate::{os, program};

/// Marking moves through memory roughly as allocation did, but too unevenly for the processor to
/// see that. So it asks for what lies this many bytes ahead.
const LOOKAHEAD: usize = 1024;

impl Heap {
    /// With a `record` that lists all the roots of generated code, it does not search the stack.
    #[inline(never)]
    pub fn collect(&mut self, collection: Collection, record: Option<u64>) {
        for run in Contents::ALL.into_iter().flat_map(free_cells) {
            run.cursor.set(0);
            run.limit.set(0);
        }
        if collection == Collection::Full {
            self.blocks().iter_mut().for_each(|block| block.marks = [0; _]);
        }
        let mut stack_bytes = 0;
        os::with_registers_on_stack(&mut |stack_pointer| {
            stack_bytes = program::STACK_TOP.get() - stack_pointer;
            let globals = program::globals();
            if collection == Collection::Minor {
                self.mark_from_mutable_cells();
            }
            match record.and_then(roots::listed) {
                None => self.mark_from(stack_pointer, stack_bytes),
                Some(lists) => lists.for_each(|words| {
                    self.mark_from(words as *const u64 as usize, 8 * words.len())
                }),
            }
            self.mark_from(globals.as_ptr() as usize, size_of_val(globals));
        });
        let live = self.list_blocks();
        let live = Live { all: live.all + stack_bytes, mutable: live.mutable + stack_bytes };
        self.budget = self.schedule.plan_next(collection, live, self.cells.committed) as isize;
        self.schedule.check_growth(collection, record.is_some());
    }

    fn mark_from_mutable_cells(&mut self) {
        let has_huge_floats = self.has_huge_floats;
        for index in 0..self.blocks().len() {
            let mut next = 0;
            while let block = &self.blocks()[index]
                && matches!(block.usage, Usage::Small | Usage::Large)
                && block.is_mutable()
                && let (cells, size) = (block.run(next, true), block.size)
                && !cells.is_empty()
            {
                let (first, searched) = (index * BLOCK, block.searched(has_huge_floats));
                // Cells that are searched whole are searched together.
                let count = if searched == size { cells.len() } else { 1 };
                self.mark_from(self.cells.start + first + cells.start * size, count * searched);
                next = cells.start + count;
            }
        }
    }

    #[inline(never)]
    fn mark_from(&mut self, start: usize, bytes: usize) {
        let mut stack = core::mem::replace(&mut self.mark_stack, Region::EMPTY);
        let mut marker = Marker {
            base: self.cells.start,
            has_huge_floats: self.has_huge_floats,
            blocks: self.blocks(),
            stack: &mut stack,
            depth: 0,
        };
        marker.search::<u64>(start, bytes);
        while let Some((offset, bytes)) = marker.pop() {
            let start = marker.base + offset;
            os::prefetch(start + LOOKAHEAD);
            #[cfg(target_pointer_width = "32")]
            if marker.blocks[offset / BLOCK].contents == Contents::Pointers {
                marker.search::<u32>(start, bytes);
                continue;
            }
            marker.search::<u64>(start, bytes);
        }
        self.mark_stack = stack;
    }

    /// Frees the blocks with no marks, links those with some room, and counts the live bytes.
    fn list_blocks(&mut self) -> Live {
        let (mut sweeps, mut live) = (Self::NO_SWEEPS, Live::default());
        let (has_huge_floats, blocks) = (self.has_huge_floats, self.blocks());
        // From the top, so that each list starts at its lowest block.
        for index in (0..blocks.len()).rev() {
            let block = &mut blocks[index];
            if !matches!(block.usage, Usage::Small | Usage::Large) {
                continue;
            }
            let live_cells = block.marked_cells();
            live.all += live_cells * block.size;
            if block.is_mutable() {
                live.mutable += live_cells * block.searched(has_huge_floats);
            }
            if live_cells == 0 {
                let count = block.size.div_ceil(BLOCK);
                blocks[index..index + count].iter_mut().for_each(|block| block.usage = Usage::Free);
            } else if block.usage == Usage::Small && live_cells < BLOCK / block.size {
                let sweep: &mut Sweep =
                    &mut sweeps[block.contents as usize][usize::from(block.class)];
                block.next = sweep.block.replace(index as u32);
            }
        }
        (self.sweeps, self.lowest_free, self.next_large) = (sweeps, 0, 0);
        live
    }
}

/// Marks with a stack of its own, so that a long chain cannot overflow the program's.
struct Marker<'a> {
    base: usize,
    has_huge_floats: bool,
    blocks: &'a mut [BlockInfo],
    /// Holds `depth` [`Pending`] cells.
    stack: &'a mut Region,
    depth: usize,
}

impl Marker<'_> {
    #[inline(always)]
    fn search<Word: Into<u64>>(&mut self, start: usize, bytes: usize) {
        // Backwards, so that cells come off the stack in the order they were probably allocated.
        for index in (0..bytes / size_of::<Word>()).rev() {
            // SAFETY: the range is a root or a cell. Being volatile, the read assumes nothing of
            // it.
            let word = unsafe { (start as *const Word).add(index).read_volatile() }.into();
            if let Ok(address) = usize::try_from(word & ADDRESS_MASK) {
                self.mark(address.wrapping_sub(self.base));
            }
        }
    }

    #[inline(always)]
    fn mark(&mut self, offset: usize) {
        // Most words are not addresses, and this spares them the division.
        if offset >= self.blocks.len() * BLOCK {
            return;
        }
        let index = offset / BLOCK;
        let block = &mut self.blocks[index];
        if block.usage == Usage::Small {
            let cell = (((offset % BLOCK) as u64 * u64::from(block.reciprocal)) >> 32) as usize;
            let start = cell * block.size;
            if start + block.size <= BLOCK && block.mark(cell) {
                let size = block.searched(self.has_huge_floats) as u16;
                self.push(Pending::new(index * BLOCK + start, size));
            }
        } else if !block.is_free() {
            let first = if block.usage == Usage::Continued { index - block.size } else { index };
            if self.blocks[first].mark(0) {
                self.push(Pending::new(first * BLOCK, 0));
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, cell: Pending) {
        const ENTRY: usize = size_of::<Pending>();
        if ENTRY * self.depth == self.stack.committed {
            self.stack.commit(ENTRY * (self.depth + 1)).unwrap_or_else(|| out_of_memory());
        }
        os::prefetch(self.base + cell.offset());
        // SAFETY: this entry is committed.
        unsafe { (self.stack.start as *mut Pending).add(self.depth).write(cell) };
        self.depth += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(usize, usize)> {
        self.depth = self.depth.checked_sub(1)?;
        // SAFETY: `push` wrote this entry.
        let cell = unsafe { (self.stack.start as *const Pending).add(self.depth).read() };
        let size = match cell.small_size() {
            0 => self.blocks[cell.offset() / BLOCK].searched(self.has_huge_floats),
            size => size,
        };
        Some((cell.offset(), size))
    }
}

/// A cell that is marked and not yet searched: its offset, and its size if it is small. So the search
/// need not wait for a look-up in the table of blocks.
#[derive(Clone, Copy)]
struct Pending(u64);

impl Pending {
    fn new(offset: usize, small_size: u16) -> Self {
        Self((offset as u64) << u16::BITS | u64::from(small_size))
    }

    fn offset(self) -> usize {
        (self.0 >> u16::BITS) as usize
    }

    fn small_size(self) -> usize {
        (self.0 as u16).into()
    }
}
