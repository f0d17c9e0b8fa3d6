//! Counts how often each statement and function is reached.
//!
//! The counters are a file that is mapped into memory, so they are exact however the program ends. On
//! WebAssembly the playground's page is told instead.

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
    #[cfg(target_family = "wasm")]
    crate::page::reach(number as u32);
    if let Some(counter) = COUNTERS.get().get(number as usize) {
        counter.update(|count| count + 1);
    }
}
