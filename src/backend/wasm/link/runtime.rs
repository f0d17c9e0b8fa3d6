//! The runtime's archive, and what each of its symbols stands for.

use ::object::read::archive::ArchiveFile;
use rustc_hash::FxHashMap;
use wasmparser::{SymbolFlags, SymbolInfo};

use super::object::{Chunk, Object};
use crate::backend::wasm::Error;

/// What the runtime imports from these is left for the host to give.
const HOSTS: [&str; 3] = ["wasi_snapshot_preview1", "playground", "stepper"];

/// A function or a segment: the index of an object, and an index in that. The order is the module's.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    Import(usize, usize),
    Function(usize, usize),
    Segment(usize, usize),
}

/// What a symbol stands for.
#[derive(Clone, Copy)]
pub enum Definition<'a> {
    /// With an offset, if it is a segment.
    Part(Part, u32),
    /// The program or the linker must define it.
    Elsewhere(&'a str),
}

pub struct Runtime<'a> {
    pub objects: Vec<Object<'a>>,
    exported: FxHashMap<&'a str, Definition<'a>>,
}

impl<'a> Runtime<'a> {
    pub fn read(archive: &'a [u8]) -> Result<Self, Error> {
        let mut this = Self { objects: Vec::new(), exported: FxHashMap::default() };
        for member in ArchiveFile::parse(archive)?.members() {
            this.objects.push(Object::read(member?.data(archive)?)?);
        }
        for (object, Object { symbols, .. }) in this.objects.iter().enumerate() {
            for symbol in symbols {
                let (SymbolInfo::Func { flags, name: Some(name), .. }
                | SymbolInfo::Data { flags, name, .. }) = *symbol
                else {
                    continue;
                };
                let is_exported =
                    !flags.intersects(SymbolFlags::UNDEFINED | SymbolFlags::BINDING_LOCAL);
                let gives_way =
                    flags.contains(SymbolFlags::BINDING_WEAK) && this.exported.contains_key(name);
                if is_exported && !gives_way {
                    let definition = this.definition(object, symbol);
                    this.exported.insert(name, definition);
                }
            }
        }
        Ok(this)
    }

    pub fn named(&self, name: &'a str) -> Definition<'a> {
        self.exported.get(name).copied().unwrap_or(Definition::Elsewhere(name))
    }

    pub fn definition(&self, object: usize, symbol: &SymbolInfo<'a>) -> Definition<'a> {
        let imports = &self.objects[object].imports;
        match *symbol {
            SymbolInfo::Func { index, name, .. } => match imports.get(index as usize) {
                Some(import) if HOSTS.contains(&import.module) => {
                    Definition::Part(Part::Import(object, index as usize), 0)
                }
                Some(import) => self.named(name.unwrap_or(import.name)),
                None => Definition::Part(Part::Function(object, index as usize), 0),
            },
            SymbolInfo::Data { symbol: Some(data), .. } => {
                Definition::Part(Part::Segment(object, data.index as usize), data.offset)
            }
            SymbolInfo::Data { name, .. } => self.named(name),
            SymbolInfo::Global { .. } => Definition::Elsewhere("__stack_pointer"),
            _ => Definition::Elsewhere("__indirect_function_table"),
        }
    }

    /// The bytes of a part, and the index of its object. An import has none.
    pub fn chunk(&self, part: Part) -> Option<(&Chunk<'a>, usize)> {
        match part {
            Part::Import(..) => None,
            Part::Function(object, index) => {
                let Object { bodies, imports, .. } = &self.objects[object];
                Some((&bodies[index - imports.len()], object))
            }
            Part::Segment(object, index) => Some((&self.objects[object].segments[index], object)),
        }
    }
}
