//! Source files, and places in them.

mod binary;
mod decode;
mod edit;
mod lines;
mod normalise;
mod size;

use std::ops::{Index, Range};
use std::path::PathBuf;

pub use edit::Edit;
use lines::LineIndex;
pub use size::SizeLimit;

/// The deepest nesting of blocks or expressions that a front end accepts.
pub const MAX_NESTING: usize = 10_000;

/// One of the files in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A range of bytes in a file's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        // The size limit on sources keeps every offset within 32 bits.
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end, ..self }
    }

    /// The empty span at the start of this one.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span at the end of this one.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// Whether `inner` lies within this span. An empty one may lie at either end.
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A decoded source file.
#[derive(Debug)]
pub struct SourceFile {
    /// What messages call the file.
    pub name: String,
    /// Its canonical path, from whose folder the paths after `USE` start.
    pub path: PathBuf,
    /// Every line end is `\n`, and a `#!` line is left empty.
    pub text: String,
    /// Whether the first line was a `#!` line.
    pub had_shebang: bool,
    /// The offsets, in order, of each U+FFFD that stands for bytes that could not be decoded.
    pub undecodable: Vec<u32>,
    lines: LineIndex,
}

impl SourceFile {
    /// A file of `text` that is already decoded and has only `\n` line ends.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self {
            name: name.into(),
            path: PathBuf::new(),
            lines: LineIndex::new(&text),
            text,
            had_shebang: false,
            undecodable: Vec::new(),
        }
    }

    /// The number, from 1, of the line that holds `offset`.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.lines.line_of(offset)
    }

    /// The number, from 1, of the character at `offset` within its line.
    pub fn column_of(&self, offset: u32) -> u32 {
        let line_start = self.line_range(self.line_of(offset)).start;
        let offset = self.text.floor_char_boundary(offset as usize);
        self.text[line_start..offset].chars().count() as u32 + 1
    }

    /// The bytes of line `number`, without its line end.
    pub fn line_range(&self, number: u32) -> Range<usize> {
        self.lines.range(number)
    }

    /// The blanks that start the line that holds `offset`.
    pub fn indentation(&self, offset: u32) -> &str {
        let line = &self.text[self.line_range(self.line_of(offset))];
        &line[..line.len() - line.trim_start().len()]
    }

    /// The numbers of the lines that are not empty, in order.
    pub fn filled_lines(&self) -> impl Iterator<Item = u32> {
        self.lines.filled()
    }
}

/// All the files of one program; the first is the one that the user named.
#[derive(Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    pub fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }
}

impl Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}
