//! Code placement: starts a function where its inner loops touch the fewest cache lines.
//!
//! A processor fetches from one line in each cycle, so one line more can slow a short loop by a third.
//! Cranelift cannot align a loop, but the whole function can move.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_codegen::CompiledCode;

use super::layout::InnerLoop;
use super::locations::Locations;

/// In bytes.
pub const CACHE_LINE: u32 = 64;
/// The constants that follow a function's code need no more alignment than this.
pub const STEP: u32 = 16;

/// How far into a cache line `code` should start.
pub fn offset(code: &CompiledCode, locations: &Locations) -> u32 {
    let mut extents = BTreeMap::<InnerLoop, Range<u32>>::new();
    for range in code.buffer.get_srclocs_sorted().iter().filter(|range| !range.loc.is_default()) {
        if let Some(the_loop) = locations[range.loc].inner_loop {
            extents.entry(the_loop).or_insert(range.start..range.end).end = range.end;
        }
    }
    best_offset(&extents)
}

fn best_offset(extents: &BTreeMap<InnerLoop, Range<u32>>) -> u32 {
    // A guess at how many times a loop goes round.
    const TRIPS: f64 = 8.0;
    let cost = |offset: u32| -> f64 {
        let of_loop = |(the_loop, extent): (&InnerLoop, &Range<u32>)| {
            let (start, length) = ((offset + extent.start) % CACHE_LINE, extent.end - extent.start);
            let [lines, fewest] = [start + length, length].map(|end| end.div_ceil(CACHE_LINE));
            // Other things being equal, the first fetch after the jump back should bring the most.
            let waste = f64::from(lines - fewest) + f64::from(start) / f64::from(4 * CACHE_LINE);
            TRIPS.powf(the_loop.depth.into()) * waste / f64::from(fewest.max(1))
        };
        extents.iter().map(of_loop).sum()
    };
    let offsets = (0..CACHE_LINE).step_by(STEP as usize);
    offsets.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use cranelift_entity::EntityRef;

    use super::*;
    use crate::ir::Block;

    fn offset_for<const N: usize>(loops: [(u32, Range<u32>); N]) -> u32 {
        let keyed =
            |(index, (depth, extent))| (InnerLoop { header: Block::new(index), depth }, extent);
        best_offset(&loops.into_iter().enumerate().map(keyed).collect())
    }

    #[test]
    fn the_deepest_loop_gets_into_one_line() {
        assert_eq!(offset_for([]), 0);
        assert_eq!(offset_for([(1, 64..120)]), 0);
        assert_eq!(offset_for([(1, 64..120), (2, 160..216)]), 32);
        assert_eq!(offset_for([(3, 64..120), (2, 160..216)]), 0);
    }
}
