//! Symbol resolution. A member of the archive is read only once one of its symbols is needed.

use std::rc::Rc;

use object::pe::ImageSymbol;
use object::read::archive::{ArchiveFile, ArchiveOffset};
use object::read::coff::{CoffFile, ImageSymbol as _, ImportFile};
use object::{SymbolIndex, pe};
use rustc_hash::FxHashMap;

use super::{Place, Result, SectionId, imports};

/// The number of the program's own object file.
const PROGRAM: usize = 0;

pub struct Symbols<'a> {
    archive: ArchiveFile<'a>,
    archive_data: &'a [u8],
    /// The offset of the first member that defines each name.
    index: FxHashMap<&'a [u8], u64>,
    /// The number of the member at each offset, if it has been read.
    members: FxHashMap<u64, usize>,
    objects: Vec<Rc<Object<'a>>>,
}

pub struct Object<'a> {
    pub file: CoffFile<'a>,
    /// The global symbols that it defines, or has a weak default for.
    globals: FxHashMap<&'a [u8], SymbolIndex>,
}

impl<'a> Object<'a> {
    fn parse(data: &'a [u8]) -> Result<Self> {
        let file: CoffFile = CoffFile::parse(data)?;
        let (table, mut globals) = (file.coff_symbol_table(), FxHashMap::default());
        for (index, symbol) in table.iter() {
            if is_external(symbol) && symbol.section().is_some() || symbol.has_aux_weak_external() {
                globals.insert(symbol.name(table.strings())?, index);
            }
        }
        Ok(Self { file, globals })
    }
}

fn is_external(symbol: &ImageSymbol) -> bool {
    matches!(symbol.storage_class, pe::IMAGE_SYM_CLASS_EXTERNAL | pe::IMAGE_SYM_CLASS_WEAK_EXTERNAL)
}

impl<'a> Symbols<'a> {
    pub fn new(program: &'a [u8], archive_data: &'a [u8]) -> Result<Self> {
        let archive = ArchiveFile::parse(archive_data)?;
        let mut index = FxHashMap::default();
        for symbol in archive.symbols()?.ok_or("the runtime's archive has no index")? {
            let symbol = symbol?;
            index.entry(symbol.name()).or_insert(symbol.offset().0);
        }
        let objects = vec![Rc::new(Object::parse(program)?)];
        Ok(Self { archive, archive_data, index, members: FxHashMap::default(), objects })
    }

    pub fn object(&self, number: usize) -> Rc<Object<'a>> {
        Rc::clone(&self.objects[number])
    }

    /// What the symbol at `index` in the object file `number` stands for.
    pub fn resolve(&mut self, number: usize, index: SymbolIndex) -> Result<Place<'a>> {
        let object = self.object(number);
        let table = object.file.coff_symbol_table();
        let symbol = table.symbol(index)?;
        // Even a global that this file defines is looked up, so that all files share one copy.
        if is_external(symbol)
            && let Some(place) = self.global(symbol.name(table.strings())?)?
        {
            return Ok(place);
        }
        self.definition(number, index)
    }

    /// The program's definition of `name`, or else the archive's.
    pub fn global(&mut self, name: &'a [u8]) -> Result<Option<Place<'a>>> {
        if let Some(&index) = self.objects[PROGRAM].globals.get(name) {
            return self.definition(PROGRAM, index).map(Some);
        }
        let Some(&offset) = self.index.get(name) else { return Ok(None) };
        if let Some(function) = name.strip_prefix(b"__imp_") {
            // MinGW describes an import in another form, which does not name the library.
            if let Ok(import) = ImportFile::parse(self.member_data(offset)?)
                && !import.dll().eq_ignore_ascii_case(imports::LIBRARY)
            {
                return Err(format!("cannot import from `{}`", import.dll().escape_ascii()).into());
            }
            return Ok(Some(Place::Import(function)));
        }
        let number = self.read_member(offset)?;
        let index = self.objects[number].globals.get(name).copied();
        index.map(|index| self.definition(number, index)).transpose()
    }

    /// The file's own definition of one of its symbols.
    fn definition(&mut self, number: usize, index: SymbolIndex) -> Result<Place<'a>> {
        let object = self.object(number);
        let table = object.file.coff_symbol_table();
        let symbol = table.symbol(index)?;
        if let Some(section) = symbol.section() {
            let id = SectionId { object: number, index: section.0 };
            Ok(Place::Section { id, offset: symbol.value() })
        } else if symbol.has_aux_weak_external() {
            self.resolve(number, table.aux_weak_external(index)?.default_symbol())
        } else {
            Err(format!("`{}` is undefined", symbol.name(table.strings())?.escape_ascii()).into())
        }
    }

    fn read_member(&mut self, offset: u64) -> Result<usize> {
        if !self.members.contains_key(&offset) {
            self.objects.push(Rc::new(Object::parse(self.member_data(offset)?)?));
            self.members.insert(offset, self.objects.len() - 1);
        }
        Ok(self.members[&offset])
    }

    fn member_data(&self, offset: u64) -> Result<&'a [u8]> {
        Ok(self.archive.member(ArchiveOffset(offset))?.data(self.archive_data)?)
    }
}
