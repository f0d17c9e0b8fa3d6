//! A small static linker, since a browser has none. It keeps only the functions and the data of the
//! runtime that the program reaches.

mod object;
mod runtime;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use wasm_encoder::{
    CodeSection, ConstExpr, DataSection, ElementSection, Elements, Encode, EntityType, ExportKind,
    ExportSection, FuncType, FunctionSection, GlobalSection, GlobalType, ImportSection,
    MemorySection, MemoryType, Module, RefType, TableSection, TableType, TypeSection, ValType,
};
use wasmparser::{RelocationEntry, RelocationType};

use super::limits::Limit;
use super::{Error, Failure, STATE};
pub use runtime::Runtime;
use runtime::{Definition, Part};

// The indices of the module's globals.
pub const STACK_POINTER: u32 = 0;
/// Below this address on the shadow stack, frames no longer use the engine's stack.
pub const SHALLOW_LIMIT: u32 = 1;

const START: &str = "_start";
const PAGE: u32 = 64 << 10;

/// What the compiler adds to the runtime.
pub struct Program {
    /// The first is where the program starts.
    pub functions: Vec<(FuncType, wasm_encoder::Function)>,
    pub constants: Vec<u8>,
    pub description: Vec<u8>,
    pub stack_bytes: u32,
    /// How many of those are above the [`SHALLOW_LIMIT`].
    pub shallow_bytes: u32,
    pub most_memory: u32,
}

pub struct Linker<'a> {
    runtime: &'a Runtime<'a>,
    /// The index of each function that is kept, and the address of each segment.
    kept: BTreeMap<Part, u32>,
    functions: u32,
    /// The addresses of the data that is not all zero. The program's own follows it.
    data_start: u32,
    data_end: u32,
    /// What the symbols that the runtime does not define stand for.
    provided: FxHashMap<&'static str, u32>,
    types: FxHashMap<FuncType, u32>,
    type_section: TypeSection,
    /// The functions whose address is taken. Their addresses are from 1 on, since 0 is null.
    table: Vec<u32>,
    addresses: FxHashMap<u32, u32>,
}

impl<'a> Linker<'a> {
    /// Finds and places what `symbols` need, with the data from the address `free` on.
    pub fn new(
        runtime: &'a Runtime<'a>,
        symbols: &BTreeSet<&'a str>,
        free: u32,
    ) -> Result<Self, Error> {
        let (mut reached, mut pending) = (BTreeSet::new(), Vec::new());
        for &name in symbols.iter().chain([&START]) {
            let Definition::Part(part, _) = runtime.named(name) else {
                return Err(undefined(name));
            };
            pending.push(part);
        }
        while let Some(part) = pending.pop() {
            let Some((chunk, object)) = reached.insert(part).then(|| runtime.chunk(part)).flatten()
            else {
                continue;
            };
            for relocation in
                chunk.relocations.iter().filter(|it| it.ty != RelocationType::TypeIndexLeb)
            {
                let symbol = &runtime.objects[object].symbols[relocation.index as usize];
                if let Definition::Part(part, _) = runtime.definition(object, symbol) {
                    pending.push(part);
                }
            }
        }

        let mut this = Self {
            runtime,
            kept: BTreeMap::new(),
            functions: 0,
            data_start: 0,
            data_end: free,
            provided: FxHashMap::default(),
            types: FxHashMap::default(),
            type_section: TypeSection::new(),
            table: Vec::new(),
            addresses: FxHashMap::default(),
        };
        let (zeroed, others): (Vec<_>, Vec<_>) =
            reached.into_iter().partition(|&part| this.is_zeroed(part));
        zeroed.into_iter().for_each(|part| this.place(part));
        this.data_start = this.data_end;
        others.into_iter().for_each(|part| this.place(part));
        Ok(this)
    }

    fn is_zeroed(&self, part: Part) -> bool {
        let is_blank = |(chunk, _): (&object::Chunk, _)| {
            chunk.relocations.is_empty() && chunk.bytes.iter().all(|&byte| byte == 0)
        };
        matches!(part, Part::Segment(..)) && self.runtime.chunk(part).is_some_and(is_blank)
    }

    fn place(&mut self, part: Part) {
        if let Part::Segment(object, index) = part {
            let object = &self.runtime.objects[object];
            let address = self.data_end.next_multiple_of(object.alignments[index]);
            self.kept.insert(part, address);
            self.data_end = address + object.segments[index].bytes.len() as u32;
        } else {
            self.kept.insert(part, self.functions);
            self.functions += 1;
        }
    }

    pub fn first_program_function(&self) -> u32 {
        self.functions
    }

    pub fn constants_start(&self) -> u32 {
        self.data_end.next_multiple_of(8)
    }

    /// The index of a function or the address of some data, which [`Self::new`] was asked for.
    pub fn index_of(&self, name: &'a str) -> u32 {
        self.value_of(self.runtime.named(name)).expect("the symbol is defined")
    }

    fn value_of(&self, definition: Definition) -> Result<u32, Error> {
        match definition {
            Definition::Part(part, offset) => Ok(self.kept[&part] + offset),
            Definition::Elsewhere(name) => {
                self.provided.get(name).copied().ok_or_else(|| undefined(name))
            }
        }
    }

    pub fn finish(mut self, program: Program) -> Result<Vec<u8>, Failure> {
        Limit::Functions.check(self.functions as usize + program.functions.len())?;
        let mut data = vec![0; (self.constants_start() - self.data_start) as usize];
        data.extend(&program.constants);
        let description = (self.data_start + data.len() as u32).next_multiple_of(8);
        data.resize((description - self.data_start) as usize, 0);
        data.extend(&program.description);
        let stack_low = (self.data_start + data.len() as u32).next_multiple_of(16);
        let stack_high = (stack_low + program.stack_bytes).next_multiple_of(PAGE);
        Limit::Memory(program.most_memory).check(stack_high as usize)?;
        self.provided.extend([
            ("esoc_main", self.first_program_function()),
            ("esoc_state", STATE),
            ("esoc_program", description),
            ("__stack_low", stack_low),
            ("__stack_high", stack_high),
            ("__heap_end", program.most_memory),
            ("__stack_pointer", STACK_POINTER),
            ("__indirect_function_table", 0),
        ]);

        let (mut imports, mut functions, mut code) =
            (ImportSection::new(), FunctionSection::new(), CodeSection::new());
        let objects = &self.runtime.objects;
        let type_of = |object: usize, index: usize| {
            &objects[object].types[objects[object].function_types[index] as usize]
        };
        for (part, place) in self.kept.clone() {
            let bytes = self.relocated(part)?;
            match part {
                Part::Import(object, index) => {
                    let import = &objects[object].imports[index];
                    imports.import(
                        import.module,
                        import.name,
                        EntityType::Function(self.type_index(type_of(object, index))),
                    );
                }
                Part::Function(object, index) => {
                    functions.function(self.type_index(type_of(object, index)));
                    code.raw(&bytes);
                }
                Part::Segment(..) if let Some(offset) = place.checked_sub(self.data_start) => {
                    data[offset as usize..][..bytes.len()].copy_from_slice(&bytes)
                }
                Part::Segment(..) => {}
            }
        }
        for (ty, body) in &program.functions {
            functions.function(self.type_index(ty));
            code.function(body);
        }

        let pages = |bytes: u32| u64::from(bytes / PAGE);
        let memory = MemoryType {
            minimum: pages(stack_high),
            maximum: Some(pages(program.most_memory)),
            memory64: false,
            shared: false,
            page_size_log2: None,
        };
        let entries = self.table.len() as u64 + 1;
        let table = TableType {
            element_type: RefType::FUNCREF,
            table64: false,
            minimum: entries,
            maximum: Some(entries),
            shared: false,
        };
        let address = |mutable: bool| GlobalType { val_type: ValType::I32, mutable, shared: false };
        let constant = |number: u32| ConstExpr::i32_const(number as i32);
        let mut globals = GlobalSection::new();
        globals.global(address(true), &constant(stack_high));
        globals.global(address(false), &constant(stack_high - program.shallow_bytes));
        let mut module = Module::new();
        module
            .section(&self.type_section)
            .section(&imports)
            .section(&functions)
            .section(TableSection::new().table(table))
            .section(MemorySection::new().memory(memory))
            .section(&globals)
            .section(ExportSection::new().export("memory", ExportKind::Memory, 0).export(
                START,
                ExportKind::Func,
                self.index_of(START),
            ))
            .section(ElementSection::new().active(
                None,
                &constant(1),
                Elements::Functions(self.table.into()),
            ))
            .section(&code)
            .section(DataSection::new().active(0, &constant(self.data_start), data));
        Limit::ModuleBytes.check(module.as_slice().len())?;
        Ok(module.finish())
    }

    pub fn type_index(&mut self, ty: &FuncType) -> u32 {
        *self.types.entry(ty.clone()).or_insert_with(|| {
            self.type_section.ty().func_type(ty);
            self.type_section.len() - 1
        })
    }

    fn relocated(&mut self, part: Part) -> Result<Vec<u8>, Error> {
        let Some((chunk, object)) = self.runtime.chunk(part) else { return Ok(Vec::new()) };
        let (mut bytes, mut copied) = (Vec::new(), 0);
        for relocation in &chunk.relocations {
            let field = relocation.relocation_range()?;
            bytes.extend(
                chunk.bytes.get(copied..field.start).ok_or("relocations are out of order")?,
            );
            write_field(&mut bytes, relocation.ty, self.relocation_value(object, relocation)?)?;
            copied = field.end;
        }
        bytes.extend(&chunk.bytes[copied..]);
        Ok(bytes)
    }

    fn relocation_value(
        &mut self,
        object: usize,
        relocation: &RelocationEntry,
    ) -> Result<u32, Error> {
        let (runtime, index) = (self.runtime, relocation.index as usize);
        if relocation.ty == RelocationType::TypeIndexLeb {
            return Ok(self.type_index(&runtime.objects[object].types[index]));
        }
        let value =
            self.value_of(runtime.definition(object, &runtime.objects[object].symbols[index]))?;
        if !matches!(relocation.ty, RelocationType::TableIndexSleb | RelocationType::TableIndexI32)
        {
            return Ok(value.wrapping_add(relocation.addend as u32));
        }
        Ok(self.address_of(value))
    }

    /// What an indirect call takes for the function with this index.
    pub fn address_of(&mut self, function: u32) -> u32 {
        *self.addresses.entry(function).or_insert_with(|| {
            self.table.push(function);
            self.table.len() as u32
        })
    }
}

/// An object file pads each number in its code to five bytes, but this writes the fewest. Engines that
/// lack reference types take only one byte for the table of a `call_indirect`. Nothing counts the bytes
/// of code, so it may shrink.
fn write_field(bytes: &mut Vec<u8>, ty: RelocationType, value: u32) -> Result<(), Error> {
    use RelocationType::*;
    match ty {
        MemoryAddrI32 | TableIndexI32 => bytes.extend(value.to_le_bytes()),
        MemoryAddrSleb | TableIndexSleb => (value as i32).encode(bytes),
        FunctionIndexLeb | MemoryAddrLeb | TypeIndexLeb | GlobalIndexLeb | TableNumberLeb => {
            value.encode(bytes)
        }
        _ => return Err(format!("the runtime has a relocation of the kind {ty:?}").into()),
    }
    Ok(())
}

fn undefined(name: &str) -> Error {
    format!("the runtime does not define `{name}`").into()
}
