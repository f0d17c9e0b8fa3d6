//! One program, analysed from its main file on.

use std::path::Path;

use super::position::{Columns, Position, Range};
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

impl Program {
    /// Fails if the file at the canonical `path` is no program at all. `in_editor` gives the text
    /// of each file that an editor has open.
    pub(super) fn new<'a>(
        path: &Path,
        language: Option<&'static Language>,
        dialect: Dialect,
        files: &mut dyn Files,
        in_editor: impl Fn(&Path) -> Option<&'a str>,
    ) -> Result<Self, Diagnostic> {
        let unreadable =
            |cause| Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()));
        let bytes = files.read(path).map_err(unreadable)?;
        let (mut source, language) = identify::program(path, bytes, language)?;
        let mut loader = Loader::new(files, path, &mut source);
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let file = sources.add(source);
        let load = &mut |path: &Path| loader.load(path);
        let mut context =
            Context { sources: &mut sources, diagnostics: &mut diagnostics, dialect, load };
        let analysis = (language.analyse)(file, &mut context);
        let columns =
            sources.files().iter().map(|it| Columns::new(it, in_editor(&it.path))).collect();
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
