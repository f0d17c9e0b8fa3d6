//! Closing gaps moves entries, so a loop keeps its place by *rank*: the number of entries that were added
//! before this one, removed ones included. Until gaps are first closed, that is the position.

use alloc::vec::Vec;
use core::cell::Cell;

use crate::heap;

pub struct Ranks {
    /// Those of the entries that were there when gaps were last closed.
    kept: Vec<usize>,
    /// How many gaps have been closed. The rank of any later entry is this plus its position.
    closed_gaps: usize,
    /// The position that was last found in `kept`. A loop wants that one next, or the one after.
    recent_position: Cell<usize>,
}

impl heap::Unpadded for Ranks {}

impl Ranks {
    /// `next` is the rank of the next entry to be added.
    pub fn new(kept: Vec<usize>, next: usize) -> &'static Self {
        heap::keep(Self { closed_gaps: next - kept.len(), kept, recent_position: Cell::new(0) })
    }

    pub fn at(&self, position: usize) -> usize {
        self.kept.get(position).copied().unwrap_or(self.closed_gaps + position)
    }

    /// The position of the first entry or gap whose rank is at least `rank`.
    pub fn position_of(&self, rank: usize) -> usize {
        if rank >= self.closed_gaps + self.kept.len() {
            return rank - self.closed_gaps;
        }
        let recent = self.recent_position.get();
        let position = match self.kept.get(recent..) {
            Some(&[this, ..]) if this == rank => recent,
            Some(&[this, next, ..]) if this < rank && rank <= next => recent + 1,
            _ => self.kept.partition_point(|&earlier| earlier < rank),
        };
        self.recent_position.set(position);
        position
    }
}
