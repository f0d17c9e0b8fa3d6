//! Lays out the executable, relocates its sections and writes it.

use std::collections::hash_map::Entry;

use object::pe;
use object::write::pe::{NtHeaders, SectionRange, Writer};
use rustc_hash::FxHashMap;

use super::imports::Imports;
use super::{AddressKind, Kind, Place, Program, Relocation, Result, Section, SectionId};

/// The address that absolute fields assume. This and the next two are the usual values.
const IMAGE_BASE: u64 = 0x1_4000_0000;
const SECTION_ALIGNMENT: u32 = 0x1000;
const FILE_ALIGNMENT: u32 = 0x200;

/// With sections this small, a relative field reaches every address in the image.
const LARGEST_SECTION: u32 = 1 << 29;

/// `int3`, which fills the gaps between functions.
const TRAP: u8 = 0xCC;

/// A row of the function table: the RVAs of a function's start, its end and its unwind codes.
const ROW_SIZE: usize = size_of::<pe::ImageRuntimeFunctionEntry>();

pub fn write(program: &Program) -> Result<Vec<u8>> {
    let imports = Imports::of(program);
    let mut text = OutputSection::gather(program, Vec::new(), &[Kind::Code])?;
    // The tables of imports come first here, and are filled in once they have an address.
    let mut rdata =
        OutputSection::gather(program, imports.block(0), &[Kind::ReadOnly, Kind::UnwindInfo])?;
    let mut data = OutputSection::gather(program, Vec::new(), &[Kind::Writable, Kind::Zeroed])?;
    let mut pdata = OutputSection::gather(program, Vec::new(), &[Kind::FunctionTable])?;
    let has_absolute_fields = absolute_fields(program).next().is_some();

    let mut file = Vec::new();
    let mut writer = Writer::new(true, SECTION_ALIGNMENT, FILE_ALIGNMENT, &mut file);
    writer.reserve_dos_header_and_stub();
    writer.reserve_nt_headers(pe::IMAGE_NUMBEROF_DIRECTORY_ENTRIES);
    writer.reserve_section_headers(4 + u16::from(has_absolute_fields));
    text.range = writer.reserve_text_section(text.size);
    rdata.range = writer.reserve_rdata_section(rdata.size);
    data.range = writer.reserve_data_section(data.size, data.bytes.len() as u32);
    pdata.range = writer.reserve_pdata_section(pdata.size);

    let imports_start = rdata.range.virtual_address;
    let block = imports.block(imports_start);
    rdata.bytes[..block.len()].copy_from_slice(&block);
    for (directory, part) in [
        (pe::IMAGE_DIRECTORY_ENTRY_IMPORT, imports.directory()),
        (pe::IMAGE_DIRECTORY_ENTRY_IAT, imports.address_table()),
    ] {
        writer.set_data_directory(directory, imports_start + part.start, part.len() as u32);
    }

    let mut outputs = [&mut text, &mut rdata, &mut data, &mut pdata];
    let sections = outputs.iter().flat_map(|output| output.addresses()).collect();
    let addresses = Addresses { sections, imports, imports_start };
    for output in &mut outputs {
        output.relocate(program, &addresses)?;
    }
    sort_function_table(&mut pdata.bytes);
    if has_absolute_fields {
        reserve_base_relocations(&mut writer, program, &addresses);
    }

    writer.write_dos_header_and_stub()?;
    writer.write_nt_headers(headers(addresses.of(program.entry_point)));
    writer.write_section_headers();
    for output in [text, rdata, data, pdata] {
        writer.write_section(output.range.file_offset, &output.bytes);
    }
    writer.write_reloc_section();
    Ok(file)
}

/// A section of the executable, which is made of the object files' sections.
#[derive(Default)]
struct OutputSection {
    /// The contents, without the zeroed part at the end.
    bytes: Vec<u8>,
    size: u32,
    /// Each input section, and its offset here.
    inputs: Vec<(SectionId, u32)>,
    range: SectionRange,
}

impl OutputSection {
    /// Puts the sections of each of these `kinds` after `bytes`.
    fn gather(program: &Program, bytes: Vec<u8>, kinds: &[Kind]) -> Result<Self> {
        let mut output = Self { size: bytes.len() as u32, bytes, ..Self::default() };
        let mut first_copies = FxHashMap::default();
        for &kind in kinds {
            for (&id, input) in program.sections.iter().filter(|(_, input)| input.kind == kind) {
                // Functions with frames of the same shape share one description.
                let can_share = kind == Kind::UnwindInfo && input.relocations.is_empty();
                let offset = match can_share.then(|| first_copies.entry(input.data)) {
                    Some(Entry::Occupied(copy)) => *copy.get(),
                    Some(Entry::Vacant(copy)) => *copy.insert(output.append(input)?),
                    None => output.append(input)?,
                };
                output.inputs.push((id, offset));
            }
        }
        // Windows refuses an empty section. The runtime alone has something for each.
        if output.size == 0 { Err("a section is empty".into()) } else { Ok(output) }
    }

    /// Adds `input` at the end, and gives its offset.
    fn append(&mut self, input: &Section) -> Result<u32> {
        let offset = self.size.next_multiple_of(input.alignment);
        self.size = offset.saturating_add(input.size);
        if self.size > LARGEST_SECTION {
            return Err("the program is too large for Windows".into());
        }
        if input.kind != Kind::Zeroed {
            self.bytes.resize(offset as usize, if input.kind == Kind::Code { TRAP } else { 0 });
            self.bytes.extend(input.data);
        }
        Ok(offset)
    }

    fn addresses(&self) -> impl Iterator<Item = (SectionId, u32)> {
        self.inputs.iter().map(|&(id, offset)| (id, self.range.virtual_address + offset))
    }

    fn relocate(&mut self, program: &Program, addresses: &Addresses) -> Result<()> {
        for &(id, start) in &self.inputs {
            for &Relocation { offset, kind, target } in &program.sections[&id].relocations {
                let field = self.bytes.get_mut((start + offset) as usize..).unwrap_or_default();
                let field_end = addresses.of(Place::Section { id, offset }) + 4;
                let target = addresses.of(target);
                match kind {
                    AddressKind::Absolute => add_to::<8>(field, IMAGE_BASE + u64::from(target))?,
                    AddressKind::Rva => add_to::<4>(field, target.into())?,
                    AddressKind::Relative => {
                        add_to::<4>(field, target.wrapping_sub(field_end).into())?
                    }
                }
            }
        }
        Ok(())
    }
}

/// Adds `amount` to the little-endian field of `SIZE` bytes at the start of `bytes`.
fn add_to<const SIZE: usize>(bytes: &mut [u8], amount: u64) -> Result<()> {
    let field = bytes.first_chunk_mut::<SIZE>().ok_or("a relocation is out of bounds")?;
    let mut addend = [0; 8];
    addend[..SIZE].copy_from_slice(field);
    field.copy_from_slice(&u64::from_le_bytes(addend).wrapping_add(amount).to_le_bytes()[..SIZE]);
    Ok(())
}

/// The RVA of everything in the executable.
struct Addresses<'a> {
    sections: FxHashMap<SectionId, u32>,
    imports: Imports<'a>,
    imports_start: u32,
}

impl Addresses<'_> {
    fn of(&self, place: Place) -> u32 {
        match place {
            Place::Section { id, offset } => self.sections[&id] + offset,
            Place::Import(function) => self.imports_start + self.imports.slot(function),
        }
    }
}

/// Windows finds a function's row by binary search.
fn sort_function_table(table: &mut [u8]) {
    let (rows, _) = table.as_chunks_mut::<ROW_SIZE>();
    rows.sort_by_key(|row| row.first_chunk().copied().map(u32::from_le_bytes));
}

fn absolute_fields<'a>(program: &Program<'a>) -> impl Iterator<Item = Place<'a>> {
    program.sections.iter().flat_map(|(&id, section)| {
        let absolute = section.relocations.iter().filter(|it| it.kind == AddressKind::Absolute);
        absolute.map(move |relocation| Place::Section { id, offset: relocation.offset })
    })
}

/// Lists the absolute fields, so that Windows can load the image at any address.
fn reserve_base_relocations(writer: &mut Writer, program: &Program, addresses: &Addresses) {
    let mut fields = Vec::from_iter(absolute_fields(program).map(|field| addresses.of(field)));
    fields.sort_unstable();
    for field in fields {
        writer.add_reloc(field, pe::IMAGE_REL_BASED_DIR64);
    }
    writer.reserve_reloc_section();
}

/// The values that LLD writes for a console program.
fn headers(address_of_entry_point: u32) -> NtHeaders {
    NtHeaders {
        machine: pe::IMAGE_FILE_MACHINE_AMD64,
        time_date_stamp: 0,
        characteristics: pe::IMAGE_FILE_EXECUTABLE_IMAGE | pe::IMAGE_FILE_LARGE_ADDRESS_AWARE,
        major_linker_version: 14,
        minor_linker_version: 0,
        address_of_entry_point,
        image_base: IMAGE_BASE,
        major_operating_system_version: 6,
        minor_operating_system_version: 0,
        major_image_version: 0,
        minor_image_version: 0,
        major_subsystem_version: 6,
        minor_subsystem_version: 0,
        subsystem: pe::IMAGE_SUBSYSTEM_WINDOWS_CUI,
        // The first two ask for ASLR, and the third for DEP.
        dll_characteristics: pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
            | pe::IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA
            | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT
            | pe::IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
        size_of_stack_reserve: 1 << 20,
        size_of_stack_commit: 1 << 12,
        size_of_heap_reserve: 1 << 20,
        size_of_heap_commit: 1 << 12,
    }
}
