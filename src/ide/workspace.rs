//! The texts that are being edited, and the programs that they belong to.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::graph::Graph;
use super::{LineEnds, Program, View};
use crate::api::Files;
use crate::diagnostic::Diagnostic;
use crate::frontend::{Dialect, LANGUAGES, Language};
use crate::source::{Edit, Sources};

/// The saved files. They are only ever read.
pub trait Host: Files {
    /// The canonical paths of the files that may use those at `paths`.
    fn neighbours(&mut self, paths: &[&Path]) -> Vec<PathBuf>;
}

/// A text that an editor has open. It hides the saved file.
pub struct Document {
    pub text: String,
    /// Without it, the file's extension decides, or else its text.
    pub language: Option<&'static Language>,
}

/// Files are known by their [canonical](Files::canonical) paths.
pub struct Workspace<H> {
    pub host: H,
    /// Set it before the first question.
    pub line_ends: LineEnds,
    dialect: Dialect,
    documents: BTreeMap<PathBuf, Document>,
    /// Made when it is needed, since that reads many files.
    graph: Option<Graph>,
    /// By their main files.
    programs: BTreeMap<PathBuf, Rc<Program>>,
}

/// The files with their unsaved changes, and then with `drafts` in the place of some.
struct Overlay<'a> {
    drafts: &'a BTreeMap<PathBuf, String>,
    documents: &'a BTreeMap<PathBuf, Document>,
    host: &'a mut dyn Files,
}

impl Files for Overlay<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        match self.drafts.get(path).or(self.documents.get(path).map(|it| &it.text)) {
            Some(text) => Ok(text.clone().into()),
            None => self.host.read(path),
        }
    }

    fn canonical(&mut self, path: &Path) -> PathBuf {
        self.host.canonical(path)
    }
}

const NO_DRAFTS: &BTreeMap<PathBuf, String> = &BTreeMap::new();

impl<H: Host> Workspace<H> {
    pub fn new(host: H, dialect: Dialect) -> Self {
        Self {
            host,
            line_ends: LineEnds::AsCompiled,
            dialect,
            documents: BTreeMap::new(),
            graph: None,
            programs: BTreeMap::new(),
        }
    }

    pub fn open(&mut self, path: PathBuf, document: Document) {
        self.documents.insert(path, document);
        self.forget_saved_files();
    }

    pub fn close(&mut self, path: &Path) {
        self.documents.remove(path);
        self.forget_saved_files();
    }

    /// Gives an open document a new `text`.
    pub fn change(&mut self, path: &Path, text: String) {
        let Some(document) = self.documents.get_mut(path) else { return };
        document.text = text;
        self.programs.retain(|_, program| program.file_at(path).is_none());
        if let Some((language, graph)) = self.language_of(path).zip(self.graph.as_mut()) {
            let Self { documents, host, .. } = self;
            graph.update(path, language, &mut Overlay { drafts: NO_DRAFTS, documents, host });
        }
    }

    /// Call this when any saved file may have changed.
    pub fn forget_saved_files(&mut self) {
        self.graph = None;
        self.programs.clear();
    }

    pub fn document(&self, path: &Path) -> Option<&Document> {
        self.documents.get(path)
    }

    /// The file at `path` within its program. A library that several programs use is seen from an
    /// open one, if there is any.
    pub fn view(&mut self, path: &Path) -> Result<View, Diagnostic> {
        let mut mains = self.main_files(path);
        mains.sort_by_key(|main| !self.documents.contains_key(main));
        // A program with errors may end before its `USE`.
        let user = mains.iter().find_map(|main| View::new(self.program(main).ok()?, path));
        match user {
            Some(view) => Ok(view),
            None => Ok(View::of_main_file(self.program(path)?)),
        }
    }

    /// Every program that the file at `path` is a part of.
    pub(super) fn programs_with(&mut self, path: &Path) -> Vec<Rc<Program>> {
        let mains = self.main_files(path);
        let programs = mains.iter().filter_map(|main| self.program(main).ok());
        programs.filter(|program| program.file_at(path).is_some()).collect()
    }

    /// The edits that format an open document, or else its syntax errors.
    pub fn format(&self, path: &Path) -> Result<Vec<Edit>, Vec<Diagnostic>> {
        let Some(Document { text, language }) = self.documents.get(path) else {
            return Ok(Vec::new());
        };
        let sources = &mut Sources::default();
        Ok(super::format(path, text.as_bytes(), *language, self.dialect, sources)?.edits)
    }

    fn language_of(&self, path: &Path) -> Option<&'static Language> {
        let document = self.documents.get(path);
        let by_text =
            || LANGUAGES.iter().find(|it| document.is_some_and(|d| (it.recognises)(&d.text)));
        document
            .and_then(|it| it.language)
            .or_else(|| Language::by_extension(path))
            .or_else(by_text)
    }

    fn main_files(&mut self, path: &Path) -> Vec<PathBuf> {
        if self.language_of(path).is_none_or(|language| language.requests.is_none()) {
            return vec![path.into()];
        }
        let graph = self.graph.take().unwrap_or_else(|| self.read_graph());
        self.graph.insert(graph).main_files(path)
    }

    fn read_graph(&mut self) -> Graph {
        let open = Vec::from_iter(self.documents.keys().map(PathBuf::as_path));
        let saved = self.host.neighbours(&open);
        let mut graph = Graph::default();
        for path in saved.iter().map(PathBuf::as_path).chain(open) {
            let Some(language) = self.language_of(path) else { continue };
            let (documents, host) = (&self.documents, &mut self.host);
            graph.update(path, language, &mut Overlay { drafts: NO_DRAFTS, documents, host });
        }
        graph
    }

    fn program(&mut self, main: &Path) -> Result<Rc<Program>, Diagnostic> {
        if let Some(program) = self.programs.get(main) {
            return Ok(Rc::clone(program));
        }
        let program = Rc::new(self.analyse(main, NO_DRAFTS)?);
        self.programs.insert(main.into(), Rc::clone(&program));
        Ok(program)
    }

    /// The program as it would be if some of its files held the `drafts`.
    pub(super) fn analyse(
        &mut self,
        main: &Path,
        drafts: &BTreeMap<PathBuf, String>,
    ) -> Result<Program, Diagnostic> {
        let Self { documents, host, dialect, line_ends, .. } = self;
        let language = documents.get(main).and_then(|document| document.language);
        let in_editor = |path: &Path| Some(documents.get(path)?.text.as_str());
        Program::new(
            main,
            language,
            *dialect,
            *line_ends,
            &mut Overlay { drafts, documents, host },
            in_editor,
        )
    }
}
