//! Garbage collection of sections: finds those that the entry point can reach.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use object::read::coff::{CoffFile, CoffSection, ImageSymbol};
use object::{LittleEndian as LE, Object, ObjectSection, SectionIndex, pe};
use rustc_hash::FxHashMap;

use super::symbols::Symbols;
use super::{
    AddressKind, ENTRY_POINT, Kind, Place, Program, Relocation, Result, Section, SectionId,
};

pub fn find<'a>(object: &'a [u8], archive: &'a [u8]) -> Result<Program<'a>> {
    let mut symbols = Symbols::new(object, archive)?;
    let entry_point = symbols.global(ENTRY_POINT)?.ok_or("the runtime has no entry point")?;
    let (mut sections, mut rows_by_object) = (BTreeMap::new(), FxHashMap::default());
    let mut worklist = Vec::from_iter(section_of(entry_point));
    while let Some(id) = worklist.pop() {
        if sections.contains_key(&id) {
            continue;
        }
        let section = read_section(&mut symbols, id)?;
        worklist.extend(section.relocations.iter().filter_map(|it| section_of(it.target)));
        sections.insert(id, section);

        let rows = match rows_by_object.entry(id.object) {
            Entry::Occupied(rows) => rows.into_mut(),
            Entry::Vacant(slot) => slot.insert(table_rows(&symbols.object(id.object).file)?),
        };
        let own_rows = rows.remove(&SectionIndex(id.index)).unwrap_or_default();
        worklist.extend(own_rows.into_iter().map(|index| SectionId { index: index.0, ..id }));
    }
    Ok(Program { entry_point, sections })
}

fn section_of(place: Place) -> Option<SectionId> {
    match place {
        Place::Section { id, .. } => Some(id),
        Place::Import(_) => None,
    }
}

/// For each section of code, the sections that hold its rows of the function table. Nothing refers
/// to a row: it starts with the address of its function, and is needed if that is.
fn table_rows(file: &CoffFile) -> Result<FxHashMap<SectionIndex, Vec<SectionIndex>>> {
    let mut rows: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for section in file.sections() {
        if kind(&section)? == Kind::FunctionTable
            && let Some(start) = section.coff_relocations()?.first()
            && let Some(code) = file.coff_symbol_table().symbol(start.symbol())?.section()
        {
            rows.entry(code).or_default().push(section.index());
        }
    }
    Ok(rows)
}

fn read_section<'a>(symbols: &mut Symbols<'a>, id: SectionId) -> Result<Section<'a>> {
    let object = symbols.object(id.object);
    let section = object.file.section_by_index(SectionIndex(id.index))?;
    let read_relocation = |relocation: &pe::ImageRelocation| {
        Ok(Relocation {
            offset: relocation.virtual_address.get(LE),
            kind: match relocation.typ.get(LE) {
                pe::IMAGE_REL_AMD64_ADDR64 => AddressKind::Absolute,
                pe::IMAGE_REL_AMD64_ADDR32NB => AddressKind::Rva,
                pe::IMAGE_REL_AMD64_REL32 => AddressKind::Relative,
                other => {
                    return Err(format!("relocations of type {other} are not supported").into());
                }
            },
            target: symbols.resolve(id.object, relocation.symbol())?,
        })
    };
    Ok(Section {
        kind: kind(&section)?,
        data: section.data()?,
        size: section.size().try_into()?,
        alignment: section.align().try_into()?,
        relocations: section
            .coff_relocations()?
            .iter()
            .map(read_relocation)
            .collect::<Result<_>>()?,
    })
}

fn kind(section: &CoffSection) -> Result<Kind> {
    let has = |flag| section.coff_section().characteristics.get(LE) & flag != 0;
    Ok(if has(pe::IMAGE_SCN_MEM_EXECUTE) {
        Kind::Code
    } else if has(pe::IMAGE_SCN_CNT_UNINITIALIZED_DATA) {
        Kind::Zeroed
    } else if has(pe::IMAGE_SCN_MEM_WRITE) {
        Kind::Writable
    } else if section.name_bytes()?.starts_with(b".pdata") {
        Kind::FunctionTable
    } else if section.name_bytes()?.starts_with(b".xdata") {
        Kind::UnwindInfo
    } else {
        Kind::ReadOnly
    })
}
