//! Reads one of the runtime's object files, which follow WebAssembly's tool conventions for linking.

use std::ops::Range;

use wasm_encoder::{FuncType, ValType};
use wasmparser::{KnownCustom, Linking, Parser, Payload, RelocationEntry, SymbolInfo, TypeRef};

use crate::backend::wasm::Error;

/// A function's body or a segment of data, which is kept or dropped as a whole.
pub struct Chunk<'a> {
    pub bytes: &'a [u8],
    /// Their offsets count from the start of `bytes`.
    pub relocations: Vec<RelocationEntry>,
    /// Where it is in its section.
    range: Range<usize>,
}

pub struct Import<'a> {
    pub module: &'a str,
    pub name: &'a str,
}

#[derive(Default)]
pub struct Object<'a> {
    pub types: Vec<FuncType>,
    /// The type of each function. The imported ones are first.
    pub function_types: Vec<u32>,
    pub imports: Vec<Import<'a>>,
    pub bodies: Vec<Chunk<'a>>,
    pub segments: Vec<Chunk<'a>>,
    /// That of each segment, in bytes.
    pub alignments: Vec<u32>,
    pub symbols: Vec<SymbolInfo<'a>>,
}

impl<'a> Object<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self, Error> {
        let (mut this, mut code_start) = (Self::default(), 0);
        let chunk = |range: Range<usize>, section: usize| Chunk {
            bytes: &bytes[range.clone()],
            relocations: Vec::new(),
            range: range.start - section..range.end - section,
        };
        for payload in Parser::new(0).parse_all(bytes) {
            match payload? {
                Payload::TypeSection(types) => {
                    for ty in types.into_iter_err_on_gc_types() {
                        this.types.push(function_type(&ty?)?);
                    }
                }
                Payload::ImportSection(imports) => {
                    for import in imports.into_imports() {
                        if let wasmparser::Import { module, name, ty: TypeRef::Func(ty) } = import?
                        {
                            this.imports.push(Import { module, name });
                            this.function_types.push(ty);
                        }
                    }
                }
                Payload::FunctionSection(types) => {
                    this.function_types.extend(types.into_iter().collect::<Result<Vec<_>, _>>()?)
                }
                Payload::CodeSectionStart { range, .. } => code_start = range.start,
                Payload::CodeSectionEntry(body) => {
                    this.bodies.push(chunk(body.range(), code_start))
                }
                Payload::DataSection(segments) => {
                    let start = segments.range().start;
                    for segment in segments {
                        let wasmparser::Data { data, range, .. } = segment?;
                        this.segments.push(chunk(range.end - data.len()..range.end, start));
                    }
                }
                Payload::CustomSection(section) => this.read_custom(&section)?,
                _ => {}
            }
        }
        Ok(this)
    }

    fn read_custom(&mut self, section: &wasmparser::CustomSectionReader<'a>) -> Result<(), Error> {
        match (section.as_known(), section.name()) {
            (KnownCustom::Linking(subsections), _) => {
                for subsection in subsections {
                    match subsection? {
                        Linking::SymbolTable(symbols) => {
                            self.symbols = symbols.into_iter().collect::<Result<_, _>>()?
                        }
                        Linking::SegmentInfo(segments) => {
                            for segment in segments {
                                self.alignments.push(1 << segment?.alignment);
                            }
                        }
                        _ => {}
                    }
                }
            }
            (KnownCustom::Reloc(relocations), name @ ("reloc.CODE" | "reloc.DATA")) => {
                let chunks =
                    if name == "reloc.CODE" { &mut self.bodies } else { &mut self.segments };
                for relocation in relocations.entries() {
                    let mut relocation = relocation?;
                    let index = chunks
                        .partition_point(|chunk| chunk.range.end <= relocation.offset as usize);
                    let chunk =
                        chunks.get_mut(index).ok_or("a relocation is outside its section")?;
                    relocation.offset -= chunk.range.start as u32;
                    chunk.relocations.push(relocation);
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn function_type(ty: &wasmparser::FuncType) -> Result<FuncType, Error> {
    let convert = |types: &[wasmparser::ValType]| -> Result<Vec<ValType>, Error> {
        let one = |ty: &wasmparser::ValType| match ty {
            wasmparser::ValType::I32 => Ok(ValType::I32),
            wasmparser::ValType::I64 => Ok(ValType::I64),
            wasmparser::ValType::F32 => Ok(ValType::F32),
            wasmparser::ValType::F64 => Ok(ValType::F64),
            other => Err(format!("a function takes or gives a {other}").into()),
        };
        types.iter().map(one).collect()
    };
    Ok(FuncType::new(convert(ty.params())?, convert(ty.results())?))
}
