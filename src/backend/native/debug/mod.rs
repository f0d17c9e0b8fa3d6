//! DWARF for `-g`: which line each instruction came from, the name of each function, and the
//! variables.

mod variables;

use std::path::Path;

use cranelift_codegen::CompiledCode;
use cranelift_module::{DataId, FuncId};
use cranelift_object::ObjectProduct;
use cranelift_object::object::{self, SectionKind, write as object_file};
use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Range, RangeList,
    RelocateWriter, Relocation, RelocationTarget, Sections,
};
use gimli::{Encoding, RunTimeEndian};
use rustc_hash::FxHashMap;

use super::Error;
use super::function::Slots;
use super::locations::Locations;
use crate::ir::{Function, NameId, Position, Role, ShownAs, Tables};
use crate::target::Target;
use variables::Variables;

/// DWARF's addresses count from symbols: the functions by their indexes, and this for the state.
const STATE_SYMBOL: usize = usize::MAX;

/// The section from which gdb loads a script: a 4 for Python, a name, the text and a NUL.
fn gdb_scripts(tables: &Tables) -> String {
    // Lists of strings are written alike in JSON and in Python.
    let names = serde_json::json!(tables.attribute_names);
    format!("\x04esoc-printer.py\n{}ATTRIBUTE_NAMES += {names}\n\0", include_str!("printer.py"))
}

#[derive(Default)]
pub struct DebugInfo {
    functions: Vec<Compiled>,
}

struct Compiled {
    name: String,
    symbol: FuncId,
    is_entry: bool,
    size: u32,
    /// The variables in its frame, with their offsets from the stack pointer.
    slots: Vec<(NameId, u32)>,
    /// Offsets in the function, and the line that starts at each. The first is its header's.
    rows: Vec<(u32, Position)>,
}

impl DebugInfo {
    /// Glue and built-in functions have no lines, so they are left out.
    pub fn record(
        &mut self,
        function: &Function,
        symbol: FuncId,
        code: &CompiledCode,
        locations: &Locations,
        slots: &Slots,
    ) {
        if function.role == Role::Glue || function.at.is_built_in() {
            return;
        }
        let mut rows = locations.lines(code);
        let header = if function.at == Position::NOWHERE {
            rows.first().map(|&(_, at)| at)
        } else {
            Some(function.at)
        };
        rows.splice(0..0, header.map(|at| (0, at)));
        // gdb stops at a function's second row, by when the parameters must have their copies.
        if function.at != Position::NOWHERE {
            rows.dedup_by_key(|&mut (_, at)| at);
        }
        let offset = |slot| code.buffer.frame_layout().map(|frame| frame.stackslots[slot].offset);
        self.functions.push(Compiled {
            name: function.name.clone(),
            symbol,
            is_entry: function.role == Role::Entry,
            size: code.buffer.total_size(),
            slots: slots.iter().filter_map(|(&name, &slot)| Some((name, offset(slot)?))).collect(),
            rows,
        });
    }

    pub fn write(
        &self,
        tables: &Tables,
        folder: &Path,
        target: Target,
        state: DataId,
        product: &mut ObjectProduct,
    ) -> Result<(), Error> {
        let is_big_endian = target.triple().endianness() == Ok(target_lexicon::Endianness::Big);
        let bytes =
            EndianVec::new(if is_big_endian { RunTimeEndian::Big } else { RunTimeEndian::Little });
        let mut sections = Sections::new(Section { bytes, relocations: Vec::new() });
        self.describe(tables, folder, target).write(&mut sections)?;
        if tables.names.values().any(|variable| variable.shown_as != ShownAs::Byte) {
            let name = b".debug_gdb_scripts".into();
            let scripts = product.object.add_section(Vec::new(), name, SectionKind::Debug);
            product.object.set_section_data(scripts, gdb_scripts(tables).into_bytes(), 1);
        }

        let mut ids = FxHashMap::default();
        sections.for_each(|id, section| {
            if !section.bytes.slice().is_empty() {
                let added =
                    product.object.add_section(Vec::new(), id.name().into(), SectionKind::Debug);
                product.object.set_section_data(added, section.bytes.slice().to_vec(), 1);
                ids.insert(id, added);
            }
            Ok::<_, Error>(())
        })?;
        sections.for_each(|id, section| {
            for relocation in &section.relocations {
                let symbol = match relocation.target {
                    RelocationTarget::Symbol(STATE_SYMBOL) => product.data_symbol(state),
                    RelocationTarget::Symbol(index) => {
                        product.function_symbol(self.functions[index].symbol)
                    }
                    RelocationTarget::Section(target) => {
                        product.object.section_symbol(ids[&target])
                    }
                };
                product.object.add_relocation(ids[&id], absolute(relocation, symbol))?;
            }
            Ok(())
        })
    }

    fn describe(&self, tables: &Tables, folder: &Path, target: Target) -> DwarfUnit {
        let files = &tables.files;
        let encoding = Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 8 };
        let folder = folder.as_os_str().as_encoded_bytes();
        let text = |bytes: &[u8]| LineString::String(bytes.to_vec());
        let mut lines = LineProgram::new(
            encoding,
            Default::default(),
            text(folder),
            None,
            text(files[0].as_bytes()),
            None,
        );
        let file_ids: Vec<_> = files
            .iter()
            .map(|name| lines.add_file(text(name.as_bytes()), lines.default_directory(), None))
            .collect();

        let mut dwarf = DwarfUnit::new(encoding);
        let (root, mut ranges) = (dwarf.unit.root(), Vec::new());
        let variables = Variables::new(&mut dwarf.unit, tables, target.cpu);
        variables.add_globals(&mut dwarf.unit, root);
        for (symbol, function) in self.functions.iter().enumerate() {
            let begin = Address::Symbol { symbol, addend: 0 };
            lines.begin_sequence(Some(begin));
            for &(offset, at) in &function.rows {
                let row = lines.row();
                (row.address_offset, row.file, row.line) =
                    (offset.into(), file_ids[at.file as usize], at.line.into());
                lines.generate_row();
            }
            lines.end_sequence(function.size.into());
            ranges.push(Range::StartLength { begin, length: function.size.into() });

            let entry = dwarf.unit.add(root, gimli::DW_TAG_subprogram);
            variables.add_locals(&mut dwarf.unit, function, symbol, entry);
            if function.is_entry {
                // So that `info locals` lists them at the top level.
                variables.add_globals(&mut dwarf.unit, entry);
            }
            let entry = dwarf.unit.get_mut(entry);
            entry.set(gimli::DW_AT_name, AttributeValue::String(function.name.clone().into()));
            entry.set(gimli::DW_AT_external, AttributeValue::Flag(true));
            entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(begin));
            entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(function.size.into()));
        }

        dwarf.unit.line_program = lines;
        let ranges = dwarf.unit.ranges.add(RangeList(ranges));
        let unit = dwarf.unit.get_mut(root);
        unit.set(gimli::DW_AT_producer, AttributeValue::String(b"esoc".to_vec()));
        unit.set(gimli::DW_AT_name, AttributeValue::String(files[0].clone().into()));
        unit.set(gimli::DW_AT_comp_dir, AttributeValue::String(folder.to_vec()));
        unit.set(gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
        unit.set(gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
        dwarf
    }
}

fn absolute(relocation: &Relocation, symbol: object_file::SymbolId) -> object_file::Relocation {
    let flags = object::RelocationFlags::Generic {
        kind: object::RelocationKind::Absolute,
        encoding: object::RelocationEncoding::Generic,
        size: 8 * relocation.size,
    };
    let offset = relocation.offset as u64;
    object_file::Relocation { offset, symbol, addend: relocation.addend, flags }
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<RunTimeEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<RunTimeEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}
