//! Decides when the next collection comes, and of which kind it is.

use super::COLLECTS_WHEN_ASKED;
use crate::program;

/// The fewest bytes that are allocated between two collections.
pub const LEAST_BUDGET: usize = 4 << 20;

/// The bytes that a collection found in use.
#[derive(Default)]
pub struct Live {
    pub all: usize,
    /// Those that a minor collection searches.
    pub mutable: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    Full,
    Minor,
}

pub struct Schedule {
    pub next: Collection,
    /// How many bytes may be in use before the next full collection.
    limit: usize,
    /// How many were after the last collection.
    live: usize,
    /// How many were after the last full one at a safepoint.
    surely_live: usize,
    is_suspect: bool,
}

impl Schedule {
    pub const FIRST: Self =
        Self { next: Collection::Full, limit: 0, live: 0, surely_live: 0, is_suspect: false };

    pub fn at_safepoint(&self) -> Collection {
        if self.is_suspect { Collection::Full } else { self.next }
    }

    /// If a search of the stack finds far more alive than a list of roots last did, a dead address may
    /// be the cause. The next safepoint then collects again.
    pub fn check_growth(&mut self, done: Collection, is_at_safepoint: bool) {
        if is_at_safepoint && done == Collection::Full {
            self.surely_live = self.live;
        }
        self.is_suspect = !is_at_safepoint && self.live > 2 * (self.surely_live + LEAST_BUDGET);
        let is_wanted =
            self.is_suspect || !is_at_safepoint && program::description().collect_always != 0;
        program::state().collection_is_wanted.set(is_wanted.into());
    }

    /// Letting the heap double between full collections keeps their cost in proportion to allocation.
    /// Minor ones come in between, for as long as they are much cheaper and free most of what is new.
    /// Gives the bytes that may be allocated before the next.
    pub fn plan_next(&mut self, done: Collection, live: Live, committed: usize) -> usize {
        // Each collection visits every block, which matters once a large heap has emptied.
        let least = LEAST_BUDGET.max(committed / 8);
        let nursery = least.max(4 * live.mutable);
        let survived = live.all.saturating_sub(core::mem::replace(&mut self.live, live.all));
        if done == Collection::Full {
            self.limit = live.all + live.all.max(least);
        }
        let room = self.limit.saturating_sub(live.all);
        let minor_pays = match done {
            _ if program::description().collect_always != 0 => done == Collection::Full,
            Collection::Full => nursery < room,
            Collection::Minor => nursery < room && survived < nursery / 2,
        };
        // Where generated code asks for a collection, a new cell may not be filled in yet.
        let is_minor = minor_pays && !COLLECTS_WHEN_ASKED;
        self.next = if is_minor { Collection::Minor } else { Collection::Full };
        if is_minor { nursery } else { room }
    }
}
