//! Collection: marks what can be reached, and lists the blocks that have room.
//!
//! Nothing is swept here. Allocation finds the free cells later, from the marks.

use super::blocks::{BLOCK, BlockInfo, Heap, Region, Sweep, Usage};
use super::{ADDRESS_MASK, Contents, free_cells};
use crate::failure::out_of_memory;
use crate::{os, program};

/// The fewest bytes that are allocated between two collections.
const LEAST_BUDGET: usize = 4 << 20;
/// Marking moves through memory roughly as allocation did, but too unevenly for the processor to
/// see that. So it asks for what lies this many bytes ahead.
const LOOKAHEAD: usize = 1024;

impl Heap {
    /// Letting the heap double between collections keeps their cost in proportion to allocation.
    /// Each also visits every block, which matters once a large heap has emptied.
    pub fn set_budget(&mut self, live_bytes: usize) {
        self.budget = live_bytes.max(LEAST_BUDGET).max(self.cells.committed / 8) as isize;
    }

    pub fn collect(&mut self) {
        for run in Contents::ALL.into_iter().flat_map(free_cells) {
            run.cursor.set(0);
            run.limit.set(0);
        }
        self.blocks().iter_mut().for_each(|block| block.marks = [0; _]);
        let mut stack_bytes = 0;
        os::with_registers_on_stack(&mut |stack_pointer| {
            stack_bytes = program::STACK_TOP.get() - stack_pointer;
            let globals = program::globals();
            self.mark_from([
                (stack_pointer, stack_bytes),
                (globals.as_ptr() as usize, size_of_val(globals)),
            ]);
        });
        let live_bytes = self.list_blocks();
        self.set_budget(live_bytes + stack_bytes);
    }

    #[inline(never)]
    fn mark_from(&mut self, roots: [(usize, usize); 2]) {
        let mut stack = core::mem::replace(&mut self.mark_stack, Region::EMPTY);
        let mut marker =
            Marker { base: self.cells.start, blocks: self.blocks(), stack: &mut stack, depth: 0 };
        for (start, bytes) in roots {
            marker.search::<u64>(start, bytes);
            while let Some((start, bytes, contents)) = marker.pop() {
                os::prefetch(start + LOOKAHEAD);
                match contents {
                    #[cfg(target_pointer_width = "32")]
                    Contents::Pointers => marker.search::<u32>(start, bytes),
                    _ => marker.search::<u64>(start, bytes),
                }
            }
        }
        self.mark_stack = stack;
    }

    /// Frees the blocks with no marks, links those with some room, and counts the live bytes.
    fn list_blocks(&mut self) -> usize {
        let (mut sweeps, mut live_bytes) = (Self::NO_SWEEPS, 0);
        let blocks = self.blocks();
        // From the top, so that each list starts at its lowest block.
        for index in (0..blocks.len()).rev() {
            let block = &mut blocks[index];
            let live_cells =
                block.marks.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            match block.usage {
                Usage::Small | Usage::Large if live_cells == 0 => {
                    let count = block.size.div_ceil(BLOCK);
                    blocks[index..index + count]
                        .iter_mut()
                        .for_each(|block| block.usage = Usage::Free);
                }
                Usage::Small => {
                    live_bytes += live_cells * block.size;
                    if live_cells < BLOCK / block.size {
                        let sweep: &mut Sweep =
                            &mut sweeps[block.contents as usize][usize::from(block.class)];
                        block.next = sweep.block.replace(index as u32);
                    }
                }
                Usage::Large => live_bytes += block.size,
                Usage::Fresh | Usage::Free | Usage::Continued => {}
            }
        }
        (self.sweeps, self.lowest_free, self.next_large) = (sweeps, 0, 0);
        live_bytes
    }
}

/// Marks with a stack of its own, so that a long chain cannot overflow the program's.
struct Marker<'a> {
    base: usize,
    blocks: &'a mut [BlockInfo],
    /// The offsets of cells that are marked and not yet searched.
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
        let index = offset / BLOCK;
        let Some(block) = self.blocks.get_mut(index) else { return };
        if block.usage == Usage::Small {
            let cell = (((offset % BLOCK) as u64 * u64::from(block.reciprocal)) >> 32) as usize;
            let start = cell * block.size;
            if start + block.size <= BLOCK && block.mark(cell) {
                self.push(index * BLOCK + start);
            }
        } else if !block.is_free() {
            let first = if block.usage == Usage::Continued { index - block.size } else { index };
            if self.blocks[first].mark(0) {
                self.push(first * BLOCK);
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, offset: usize) {
        const ENTRY: usize = size_of::<usize>();
        if ENTRY * self.depth == self.stack.committed {
            self.stack.commit(ENTRY * (self.depth + 1)).unwrap_or_else(|| out_of_memory());
        }
        // SAFETY: this entry is committed.
        unsafe { (self.stack.start as *mut usize).add(self.depth).write(offset) };
        self.depth += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<(usize, usize, Contents)> {
        self.depth = self.depth.checked_sub(1)?;
        // SAFETY: `push` wrote this entry.
        let offset = unsafe { (self.stack.start as *const usize).add(self.depth).read() };
        let block = &self.blocks[offset / BLOCK];
        Some((self.base + offset, block.size, block.contents))
    }
}
