//! A small linker for x86-64 Windows, which works inside this process and wholly in memory.
//!
//! It links just what esoc needs: one object file, the runtime's archive and `kernel32.dll`.
//!
//! 1. [`reachable`] follows relocations from the entry point, and [`symbols`] says where each
//!    leads. Sections that nothing leads to are left out.
//! 2. [`image`] gives the rest their addresses, relocates them, and adds the headers and the tables
//!    of [`imports`].
//!
//! The terms are those of Microsoft's "PE Format". An RVA is an address relative to the start of
//! the loaded image.

mod image;
mod imports;
mod reachable;
mod symbols;

use std::collections::BTreeMap;

use super::Job;
use crate::diagnostic::Diagnostic;

/// Any of these is a fault in esoc, which made both inputs.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ENTRY_POINT: &[u8] = b"esoc_enter";

pub fn link(job: &Job) -> std::result::Result<Vec<u8>, Diagnostic> {
    reachable::find(&job.object, &job.runtime)
        .and_then(|program| image::write(&program))
        .map_err(|error| super::failure(job.target, error))
}

/// What goes into the executable.
struct Program<'a> {
    entry_point: Place<'a>,
    /// In the order of the input, which keeps related code together.
    sections: BTreeMap<SectionId, Section<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct SectionId {
    /// Object files are numbered as they are first needed.
    object: usize,
    index: usize,
}

/// What a symbol stands for.
#[derive(Clone, Copy)]
enum Place<'a> {
    Section {
        id: SectionId,
        offset: u32,
    },
    /// The slot in which Windows puts the address of the function with this name.
    Import(&'a [u8]),
}

/// A section of an object file: a function, say, or a constant.
struct Section<'a> {
    kind: Kind,
    /// Empty for `Kind::Zeroed`.
    data: &'a [u8],
    size: u32,
    alignment: u32,
    relocations: Vec<Relocation<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Code,
    ReadOnly,
    Writable,
    Zeroed,
    /// Rows of the table by which Windows unwinds the stack.
    FunctionTable,
    /// What such a row points to: a description of the function's frame.
    UnwindInfo,
}

/// A field of a section, to which the linker adds the address of `target`.
struct Relocation<'a> {
    offset: u32,
    kind: AddressKind,
    target: Place<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum AddressKind {
    /// 64 bits, which Windows must adjust when it loads the image at a random address.
    Absolute,
    /// 32 bits, from the start of the image.
    Rva,
    /// 32 bits, from the end of the field.
    Relative,
}
