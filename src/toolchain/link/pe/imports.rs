//! The tables that ask Windows for the functions of `kernel32.dll`. They form one block:
//!
//! | Part | Holds |
//! |---|---|
//! | Address table | For each function the RVA of its name, which Windows replaces with its address |
//! | Lookup table | The same again, which Windows leaves alone |
//! | Directory | One row, with the RVAs of those two and of the library's name |
//! | Names | Those of the functions, then the library's |
//!
//! Each of the first three ends with an entry of zeros.

use std::collections::BTreeSet;
use std::ops::Range;

use object::pe::ImageImportDescriptor;

use super::{Place, Program};

/// The only library that the runtime calls.
pub const LIBRARY: &[u8] = b"kernel32.dll";

const SLOT_SIZE: u32 = size_of::<u64>() as u32;
const ROW_SIZE: u32 = size_of::<ImageImportDescriptor>() as u32;

pub struct Imports<'a> {
    /// Sorted.
    functions: Vec<&'a [u8]>,
}

impl<'a> Imports<'a> {
    pub fn of(program: &Program<'a>) -> Self {
        let relocations = program.sections.values().flat_map(|section| &section.relocations);
        let functions = relocations.filter_map(|relocation| match relocation.target {
            Place::Import(function) => Some(function),
            Place::Section { .. } => None,
        });
        Self { functions: Vec::from_iter(BTreeSet::from_iter(functions)) }
    }

    /// The offset of `function`'s slot in the block.
    pub fn slot(&self, function: &[u8]) -> u32 {
        SLOT_SIZE * self.functions.partition_point(|other| *other < function) as u32
    }

    /// Where the address table is in the block.
    pub fn address_table(&self) -> Range<u32> {
        0..SLOT_SIZE * (self.functions.len() as u32 + 1)
    }

    /// Where the directory is in the block.
    pub fn directory(&self) -> Range<u32> {
        let start = 2 * self.address_table().end;
        start..start + 2 * ROW_SIZE
    }

    /// The block, for the RVA `start`.
    pub fn block(&self, start: u32) -> Vec<u8> {
        let names_start = start + self.directory().end;
        let (mut table, mut names) = (Vec::new(), Vec::new());
        for function in &self.functions {
            table.extend(u64::from(names_start + names.len() as u32).to_le_bytes());
            // A name follows a guess at its number in the library, and is padded to an even size.
            names.extend([&[0, 0], *function, &[0]].concat());
            names.resize(names.len().next_multiple_of(2), 0);
        }
        table.extend([0; SLOT_SIZE as usize]);
        let row = ImageImportDescriptor {
            original_first_thunk: (start + self.address_table().end).into(),
            time_date_stamp: 0.into(),
            forwarder_chain: 0.into(),
            name: (names_start + names.len() as u32).into(),
            first_thunk: start.into(),
        };
        let last_row = [0; ROW_SIZE as usize];
        [&table, &table, object::bytes_of(&row), &last_row, &names, LIBRARY, &[0]].concat()
    }
}
