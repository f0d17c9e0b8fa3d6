//! One program, analysed from its main file on.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use super::position::{Columns, LineEnds, Position, Range};
use crate::api::{Files, Loader, identify};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::editor::{Analysis, Index};
use crate::frontend::{Context, Dialect, Language};
use crate::source::{FileId, Sources, Span};

pub struct Program {
    pub language: &'static Language,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub(super) analysis: Box<dyn Analysis>,
    /// For each file.
    columns: Vec<Columns>,
}

/// Keeps the bytes of each file that has a CR, since its decoded text no longer shows where.
struct Keeper<'a> {
    files: &'a mut dyn Files,
    with_returns: BTreeMap<PathBuf, Vec<u8>>,
}

impl Files for Keeper<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let bytes = self.files.read(path)?;
        if bytes.contains(&b'\r') {
            self.with_returns.insert(path.into(), bytes.clone());
        }
        Ok(bytes)
    }

    fn canonical(&mut self, path: &Path) -> PathBuf {
        self.files.canonical(path)
    }
}

impl Program {
    /// Fails if the file at the canonical `path` is no program at all. `in_editor` gives the text
    /// of each file that an editor has open.
    pub(super) fn new<'a>(
        path: &Path,
        language: Option<&'static Language>,
        dialect: Dialect,
        line_ends: LineEnds,
        files: &mut dyn Files,
        in_editor: impl Fn(&Path) -> Option<&'a str>,
    ) -> Result<Self, Diagnostic> {
        let unreadable =
            |cause| Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()));
        let files = &mut Keeper { files, with_returns: BTreeMap::new() };
        let bytes = files.read(path).map_err(unreadable)?;
        let (mut source, language) = identify::program(path, bytes, language)?;
        let mut loader = Loader::new(files, path, &mut source);
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let file = sources.add(source);
        let load = &mut |path: &Path| loader.load(path);
        let mut context =
            Context { sources: &mut sources, diagnostics: &mut diagnostics, dialect, load };
        let analysis = (language.analyse)(file, &mut context);
        let columns = Vec::from_iter(sources.files().iter().map(|source| {
            let mut columns = Columns::new(source, in_editor(&source.path));
            if line_ends == LineEnds::EveryReturn
                && let Some(bytes) = files.with_returns.get(&source.path)
            {
                columns.count_every_return(bytes);
            }
            columns
        }));
        Ok(Self { language, sources, diagnostics: diagnostics.into_list(), analysis, columns })
    }

    pub fn index(&self) -> &Index {
        self.analysis.index()
    }

    pub fn file_at(&self, path: &Path) -> Option<FileId> {
        self.sources.files().iter().position(|file| file.path == path).map(|it| FileId(it as u32))
    }

    pub fn path(&self, span: Span) -> &Path {
        &self.sources[span.file].path
    }

    pub fn range(&self, span: Span) -> Range {
        let columns = &self.columns[span.file.0 as usize];
        [span.start, span.end].map(|offset| columns.position(&self.sources[span.file], offset))
    }

    pub(super) fn cursor(&self, file: FileId, position: Position) -> Span {
        let offset = self.columns[file.0 as usize].offset(&self.sources[file], position);
        Span { file, start: offset, end: offset }
    }
}
