//! The questions about one place in a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Position, Program, Range};
use crate::diagnostic::Diagnostic;
use crate::frontend::editor::{
    Class, Completions, Definition, Hover, InlayHint, Origin, Reference, Signature, code_block,
};
use crate::frontend::shared::Quoted;
use crate::source::{Edit, FileId, SourceFile, Span};

/// A file, as a part of a program.
pub struct View {
    pub program: Rc<Program>,
    pub file: FileId,
}

/// A change that mends what a diagnostic is about.
pub struct QuickFix<'a> {
    pub title: String,
    pub diagnostic: &'a Diagnostic,
    pub edit: &'a Edit,
}

impl View {
    pub(super) fn new(program: Rc<Program>, path: &Path) -> Option<Self> {
        program.file_at(path).map(|file| Self { program, file })
    }

    pub(super) fn of_main_file(program: Rc<Program>) -> Self {
        Self { program, file: FileId(0) }
    }

    pub(super) fn source(&self) -> &SourceFile {
        &self.program.sources[self.file]
    }

    pub(super) fn cursor(&self, position: Position) -> Span {
        self.program.cursor(self.file, position)
    }

    pub(super) fn reference_at(&self, position: Position) -> Option<Reference> {
        self.program.index().reference_at(self.cursor(position))
    }

    /// Where the name at `position` may be defined, or else where control goes from there.
    pub fn definitions(&self, position: Position) -> Vec<Span> {
        let Program { analysis, sources, .. } = &*self.program;
        let Some(reference) = self.reference_at(position) else {
            return Vec::from_iter(analysis.destination(sources, self.cursor(position)));
        };
        self.meanings(reference).filter_map(|it| Some(it.origin?.name)).collect()
    }

    /// The definitions that `reference` may stand for.
    fn meanings(&self, reference: Reference) -> impl Iterator<Item = &Definition> {
        let definitions = &self.program.index().definitions;
        let family = definitions[reference.definition].family;
        definitions.iter().filter_map(move |(id, it)| {
            (id == reference.definition || !reference.is_exact && it.family == family).then_some(it)
        })
    }

    /// The path of the file that is asked for at `position`. It is not canonical.
    pub fn used_file(&self, position: Position) -> Option<PathBuf> {
        let mut requests =
            self.program.language.requests?(self.file, &self.program.sources).into_iter();
        requests.find(|(span, _)| span.contains(self.cursor(position))).map(|(_, path)| path)
    }

    /// The places in this file that have the same name as `position`.
    pub fn highlights(&self, position: Position) -> Vec<Reference> {
        let Some(reference) = self.reference_at(position) else { return Vec::new() };
        let references = self.program.index().references_to(reference.definition);
        references.filter(|it| it.span.file == self.file).collect()
    }

    pub fn hover(&self, position: Position) -> Option<Hover> {
        /// For a member that many classes have.
        const MOST_SHOWN: usize = 5;
        let own = self.program.analysis.hover(&self.program.sources, self.cursor(position));
        own.or_else(|| {
            let reference = self.reference_at(position)?;
            let texts =
                self.meanings(reference).filter_map(|it| self.describe(it)).take(MOST_SHOWN);
            Some(Hover { span: reference.span, markdown: Vec::from_iter(texts).join("\n\n") })
        })
    }

    /// The line that defines a name, with the comments right above it.
    fn describe(&self, definition: &Definition) -> Option<String> {
        let (None, Some(Origin { name, .. })) = (&definition.markdown, definition.origin) else {
            return definition.markdown.clone();
        };
        let source = &self.program.sources[name.file];
        let line_at = |offset| source.line_range(source.line_of(offset));
        let mut shown = line_at(name.start);
        let tokens = self.program.index().tokens.iter().rev();
        for &(comment, _) in tokens.filter(|it| it.1 == Class::Comment && it.0.file == name.file) {
            let first_line = line_at(comment.start);
            if line_at(comment.end).end + 1 == shown.start
                && source.text[first_line.start..comment.start as usize].trim().is_empty()
            {
                shown.start = first_line.start;
            }
        }
        let margin = source.indentation(name.start);
        let lines =
            source.text[shown].lines().map(|line| line.strip_prefix(margin).unwrap_or(line));
        Some(code_block(self.program.language.name, &Vec::from_iter(lines).join("\n")))
    }

    pub fn completions(&self, position: Position) -> Option<Completions> {
        self.program.analysis.completions(&self.program.sources, self.cursor(position))
    }

    pub fn signature(&self, position: Position) -> Option<Signature> {
        self.program.analysis.signature(&self.program.sources, self.cursor(position))
    }

    pub fn inlay_hints(&self, range: Range) -> Vec<InlayHint> {
        let lines = range.map(|position| self.source().line_of(self.cursor(position).start));
        self.program.analysis.hints(&self.program.sources, self.file, lines)
    }

    /// The fixes for the diagnostics on the lines of `range`.
    pub fn quick_fixes(&self, [start, end]: Range) -> impl Iterator<Item = QuickFix<'_>> {
        self.program.diagnostics.iter().filter_map(move |diagnostic| {
            let (place, edit) = (diagnostic.labels.first()?.span, diagnostic.fix.as_deref()?);
            let [first, last] = self.program.range(place);
            let is_here =
                place.file == self.file && first.line <= end.line && start.line <= last.line;
            let (old, new) = (self.program.sources.text(edit.span), edit.text.trim());
            let title = match (old.trim().is_empty(), new.is_empty()) {
                (_, true) => format!("Delete {}", Quoted(old)),
                (true, false) => format!("Insert {}", Quoted(new)),
                (false, false) => format!("Change {} to {}", Quoted(old.trim()), Quoted(new)),
            };
            is_here.then_some(QuickFix { title, diagnostic, edit })
        })
    }
}
