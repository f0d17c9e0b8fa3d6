//! Counts how often each statement and function is reached.
//!
//! The counters are a file that is mapped into memory, so they are exact however the program ends.

use core::cell::Cell;

use crate::failure::fail;
use crate::os::{Global, file};
use crate::value::Value;

static COUNTERS: Global<Cell<&[Cell<u64>]>> = Global(Cell::new(&[]));

/// The file at `path` has `count` words.
pub fn start_counting(path: Value, count: i64) {
    COUNTERS.set(file::map(&path.expect_text().utf8(), count as usize).unwrap_or_else(|failure| {
        fail!("cannot keep the counts in `{path}`: {}", failure.cause().trim_end())
    }));
}

pub fn reach(number: i64) {
    if let Some(counter) = COUNTERS.get().get(number as usize) {
        counter.update(|count| count + 1);
    }
}

#[cfg(target_family = "wasm")]
pub use crate::stepping::{step, watch};

/// Only a page steps through a program. Without one, a step is a probe like any other.
#[cfg(not(target_family = "wasm"))]
pub fn step(_: Value, number: i64) {
    reach(number);
}

#[cfg(not(target_family = "wasm"))]
pub fn watch(_: Value, _: i64, _: Value) {}
