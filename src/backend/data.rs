//! The bytes of a program's constant data, laid out as the runtime expects.

use std::mem::offset_of;

use rustc_hash::FxHashMap;

use super::sites::Sites;
use crate::abi::layout::{self, CellKind};
use crate::abi::trace::{Return, Site};
use crate::abi::{Description, OUTPUT_SLACK, State, tag};
use crate::ir::{Data, DataId, Global, Tables, reciprocal};

/// How many of its largest frames a stack must hold. Calls can always go 100,000 deep, memory
/// permitting, and twice that leaves room for the glue and the pieces between them.
pub const PROMISED_DEPTH: u64 = 200_000;

#[derive(Clone, Copy, PartialEq)]
pub enum Endianness {
    Little,
    Big,
}

/// From the start of the state.
pub fn global_offset(global: Global) -> usize {
    size_of::<State>() + 8 * global.as_u32() as usize
}

struct Bytes {
    bytes: Vec<u8>,
    endianness: Endianness,
}

impl Bytes {
    fn put<const N: usize>(&mut self, offset: usize, mut little_endian: [u8; N]) {
        if self.endianness == Endianness::Big {
            little_endian.reverse();
        }
        self.bytes.resize(self.bytes.len().max(offset + N), 0);
        self.bytes[offset..offset + N].copy_from_slice(&little_endian);
    }

    /// Appends a structure of words, given with their offsets.
    fn structure<const N: usize>(&mut self, fields: [(usize, u64); N]) {
        let start = self.bytes.len();
        fields.into_iter().for_each(|(offset, word)| self.put(start + offset, word.to_le_bytes()));
    }

    /// Appends a structure of 32-bit fields, given with their offsets.
    fn halves<const N: usize>(&mut self, fields: [(usize, u32); N]) {
        let start = self.bytes.len();
        fields.into_iter().for_each(|(offset, half)| self.put(start + offset, half.to_le_bytes()));
    }

    /// Pads to a whole word, and gives the offset reached.
    fn align(&mut self) -> usize {
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
        self.bytes.len()
    }
}

/// The data that generated code has asked for so far, in one block.
pub struct Constants {
    block: Bytes,
    offsets: FxHashMap<DataId, usize>,
    reciprocals: Option<usize>,
}

impl Constants {
    pub fn new(endianness: Endianness) -> Self {
        Self {
            block: Bytes { bytes: Vec::new(), endianness },
            offsets: FxHashMap::default(),
            reciprocals: None,
        }
    }

    /// What to add to the block's address to get the value of `id`.
    pub fn offset(&mut self, id: DataId, tables: &Tables) -> usize {
        let block = &mut self.block;
        *self.offsets.entry(id).or_insert_with(|| {
            let start = block.align();
            match tables.data(id) {
                Data::Bytes(bytes) => {
                    block.bytes.extend(bytes);
                    return start;
                }
                Data::Text(text) => append_text(block, text),
                Data::Object(class) => block.structure([(0, tables.header_of(*class))]),
            }
            start + tag::CELL as usize
        })
    }

    /// The offset of a table of each byte's reciprocal, in 32 bits.
    pub fn reciprocals(&mut self) -> usize {
        *self.reciprocals.get_or_insert_with(|| {
            let start = self.block.align();
            (0..=u8::MAX).for_each(|byte| {
                self.block.put(start + 4 * usize::from(byte), reciprocal(byte).to_le_bytes())
            });
            start
        })
    }

    pub fn finish(mut self) -> Vec<u8> {
        // Short output is copied a word at a time.
        self.block.bytes.extend([0; OUTPUT_SLACK]);
        self.block.bytes
    }
}

fn append_text(block: &mut Bytes, text: &str) {
    let narrow: Result<Vec<u8>, _> = text.chars().map(u8::try_from).collect();
    let width_flag = if narrow.is_ok() { 0 } else { layout::WIDE_TEXT };
    block.structure([
        (offset_of!(layout::Text, header), CellKind::String as u64 | width_flag),
        (offset_of!(layout::Text, length), tag::small(text.chars().count() as i64)),
        (offset_of!(layout::Text, distance), size_of::<layout::Text>() as u64),
    ]);
    match narrow {
        Ok(bytes) => block.bytes.extend(bytes),
        Err(_) => text
            .chars()
            .for_each(|character| block.put(block.bytes.len(), u32::from(character).to_le_bytes())),
    }
}

/// What a back end has to tell the runtime.
pub struct Summary<'a> {
    pub stack_bytes: u64,
    pub collect_always: bool,
    pub is_debugged: bool,
    /// Where each call returns to, as an offset in its function, and the call's site.
    pub returns: &'a [(u32, u32)],
}

/// The contents of `esoc_program`, and for each return the offset where its function's address belongs.
pub fn describe(
    tables: &Tables,
    sites: &Sites,
    &Summary { stack_bytes, collect_always, is_debugged, returns }: &Summary,
    endianness: Endianness,
) -> (Vec<u8>, Vec<usize>) {
    let names: String = sites.names.iter().flat_map(|name| [name, "\0"]).collect();
    let classes: String =
        tables.classes.values().flat_map(|class| [&class.printed, "\0"]).collect();
    let mut description = Bytes { bytes: Vec::new(), endianness };
    description.structure([
        (offset_of!(Description, globals), tables.globals.len() as u64),
        (offset_of!(Description, stack_bytes), stack_bytes),
        (offset_of!(Description, collect_always), collect_always.into()),
        (offset_of!(Description, class_bytes), classes.len() as u64),
        (offset_of!(Description, name_bytes), names.len() as u64),
        (offset_of!(Description, sites), sites.list.len() as u64),
        (offset_of!(Description, returns), returns.len() as u64),
        (offset_of!(Description, is_debugged), is_debugged.into()),
    ]);
    description.bytes.extend(classes.bytes().chain(names.bytes()));
    description.align();
    for site in &sites.list {
        description.halves([
            (offset_of!(Site, file), site.file),
            (offset_of!(Site, line), site.line),
            (offset_of!(Site, function), site.function),
            (offset_of!(Site, caller), site.caller),
        ]);
    }
    let mut addresses = Vec::new();
    for &(offset, site) in returns {
        addresses.push(description.bytes.len() + offset_of!(Return, function));
        description
            .halves([(offset_of!(Return, offset), offset), (offset_of!(Return, site), site)]);
    }
    (description.bytes, addresses)
}
