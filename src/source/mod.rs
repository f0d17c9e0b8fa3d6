//! Source files, and places in them.

mod decode;

use std::ops::{Index, Range};
use std::path::PathBuf;

/// The most bytes that a source file may have.
pub const MAX_SIZE: u64 = 64 << 20;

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

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A decoded source file.
#[derive(Debug)]
pub struct SourceFile {
    /// What messages call the file.
    pub name: String,
    /// Where it was read from; standard input has no path.
    pub path: Option<PathBuf>,
    /// Every line end is `\n`, and a `#!` line is left empty.
    pub text: String,
    /// Whether the first line was a `#!` line.
    pub had_shebang: bool,
    /// The offsets, in order, of each U+FFFD that stands for bytes that could not be decoded.
    pub undecodable: Vec<u32>,
    line_starts: Vec<u32>,
}

impl SourceFile {
    /// A file of `text` that is already decoded and has only `\n` line ends.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let later_starts =
            (1..).zip(text.bytes()).filter_map(|(next, byte)| (byte == b'\n').then_some(next));
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        Self {
            name: name.into(),
            path: None,
            text,
            had_shebang: false,
            undecodable: Vec::new(),
            line_starts,
        }
    }

    /// The number, from 1, of the line that holds `offset`.
    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32
    }

    /// The number, from 1, of the character at `offset` within its line.
    pub fn column_of(&self, offset: u32) -> u32 {
        let line_start = self.line_range(self.line_of(offset)).start;
        let offset = self.text.floor_char_boundary(offset as usize);
        self.text[line_start..offset].chars().count() as u32 + 1
    }

    /// The bytes of line `number`, without its line end.
    pub fn line_range(&self, number: u32) -> Range<usize> {
        let start = self.line_starts[number as usize - 1] as usize;
        let end = self
            .line_starts
            .get(number as usize)
            .map_or(self.text.len(), |&next| next as usize - 1);
        start..end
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
