//! Cranelift carries a number with each instruction into the machine code. These say what it means.

use std::ops::Index;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::SourceLoc;

use super::layout::InnerLoop;
use crate::ir::Position;

#[derive(Clone, Copy, PartialEq)]
pub struct Location {
    pub at: Position,
    /// For a call of one of the program's own functions, the number of its site.
    pub call_site: Option<u32>,
    pub inner_loop: Option<InnerLoop>,
}

#[derive(Default)]
pub struct Locations(Vec<Location>);

impl Locations {
    pub fn number(&mut self, location: Location) -> SourceLoc {
        if self.0.last() != Some(&location) {
            self.0.push(location);
        }
        SourceLoc::new(self.0.len() as u32 - 1)
    }

    /// The offsets in `code` where a line starts, each with that line.
    pub fn lines(&self, code: &CompiledCode) -> Vec<(u32, Position)> {
        let ranges = code.buffer.get_srclocs_sorted().iter().filter(|it| !it.loc.is_default());
        let mut rows = Vec::from_iter(ranges.map(|range| (range.start, self[range.loc].at)));
        rows.retain(|&(_, at)| at != Position::NOWHERE);
        rows.dedup_by_key(|&mut (_, at)| at);
        rows
    }

    /// The offsets in `code` that the program's own functions return to, each with its call's site.
    pub fn returns(&self, code: &CompiledCode) -> impl Iterator<Item = (u32, u32)> {
        let ranges = code.buffer.get_srclocs_sorted();
        code.buffer.call_sites().filter_map(move |call| {
            let range = ranges.get(ranges.partition_point(|range| range.end < call.ret_addr))?;
            let has_location = range.start < call.ret_addr && !range.loc.is_default();
            Some((call.ret_addr, has_location.then(|| self[range.loc].call_site)??))
        })
    }
}

impl Index<SourceLoc> for Locations {
    type Output = Location;

    fn index(&self, number: SourceLoc) -> &Location {
        &self.0[number.bits() as usize]
    }
}
