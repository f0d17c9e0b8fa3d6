//! Places as editors count them, and their offsets in a decoded text.

use crate::source::SourceFile;

/// Both count from 0. The column counts UTF-16 code units, as JavaScript's strings do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

pub type Range = [Position; 2];

/// How an editor counts the lines of a text that was converted to CR LF twice. To a compiler,
/// CR CR LF is one line end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    AsCompiled,
    /// The first CR ends a line too, and an empty one follows.
    EveryReturn,
}

/// Converts between the positions and the offsets of one file, in logarithmic time.
pub struct Columns {
    /// The end of each character beyond ASCII: its offset in bytes, and in UTF-16 code units.
    wide: Vec<[u32; 2]>,
    /// The byte-order marks that the editor's first line has, and the decoded text lacks.
    margin: u32,
    /// For each empty line that only the editor has, its own number and that of the decoded line
    /// before it. Both count from 0.
    extra_lines: Vec<[u32; 2]>,
}

const BYTES: usize = 0;
const UNITS: usize = 1;

const IN_EDITOR: usize = 0;
const DECODED: usize = 1;

impl Columns {
    /// `in_editor` is the text that `source` was decoded from, if an editor has it open.
    pub fn new(source: &SourceFile, in_editor: Option<&str>) -> Self {
        let (mut wide, mut excess) = (Vec::new(), 0);
        if !source.text.is_ascii() {
            for (at, character) in source.text.char_indices().filter(|(_, it)| !it.is_ascii()) {
                excess += character.len_utf8() - character.len_utf16();
                let end = at + character.len_utf8();
                wide.push([end as u32, (end - excess) as u32]);
            }
        }
        let marks = in_editor.unwrap_or_default().chars().take_while(|&it| it == '\u{FEFF}');
        Self { wide, margin: marks.count() as u32, extra_lines: Vec::new() }
    }

    /// For an editor with [`LineEnds::EveryReturn`]. The source was decoded from `bytes`.
    pub fn count_every_return(&mut self, bytes: &[u8]) {
        // This honours a byte-order mark, as decoding the source did.
        let (text, ..) = encoding_rs::UTF_8.decode(bytes);
        let (mut rest, mut line) = (&*text, 0);
        while let Some(at) = rest.find(['\r', '\n']) {
            let length = match rest.as_bytes()[at..] {
                [b'\r', b'\r', b'\n', ..] => {
                    self.extra_lines.push([line + self.extra_lines.len() as u32 + 1, line]);
                    3
                }
                [b'\r', b'\n', ..] => 2,
                _ => 1,
            };
            (rest, line) = (&rest[at + length..], line + 1);
        }
    }

    pub fn position(&self, source: &SourceFile, offset: u32) -> Position {
        let line = source.line_of(offset);
        let start = source.line_range(line).start as u32;
        let column = self.convert(offset, BYTES, UNITS) - self.convert(start, BYTES, UNITS);
        let extra = self.extra_lines.partition_point(|extra| extra[DECODED] < line - 1) as u32;
        Position {
            line: line - 1 + extra,
            column: column + if line == 1 { self.margin } else { 0 },
        }
    }

    /// A position past the end of its line, or of the file, stands for that end.
    pub fn offset(&self, source: &SourceFile, Position { line, column }: Position) -> u32 {
        let passed = self.extra_lines.partition_point(|extra| extra[IN_EDITOR] <= line);
        let is_extra = self.extra_lines[..passed].last().is_some_and(|it| it[IN_EDITOR] == line);
        let (line, column) = (line - passed as u32, if is_extra { u32::MAX } else { column });
        let length = source.text.len() as u32;
        if line >= source.line_of(length) {
            return length;
        }
        let range = source.line_range(line + 1);
        let column = column.saturating_sub(if line == 0 { self.margin } else { 0 });
        let [start, end] = [range.start, range.end].map(|it| self.convert(it as u32, BYTES, UNITS));
        let offset = self.convert(start.saturating_add(column).min(end), UNITS, BYTES);
        source.text.floor_char_boundary(offset as usize) as u32
    }

    fn convert(&self, offset: u32, from: usize, to: usize) -> u32 {
        let passed = self.wide.partition_point(|end| end[from] <= offset);
        self.wide[..passed].last().map_or(offset, |end| offset - end[from] + end[to])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_the_byte_order_mark() {
        let in_editor = "\u{FEFF}é😀a\r\n\r\n漢b";
        let source = SourceFile::decode("test", in_editor);
        let columns = Columns::new(&source, Some(in_editor));
        let at = |line, column| Position { line, column };
        let offsets = [0, 2, 6, 7, 8, 9, 12, 13];
        let positions = [(0, 1), (0, 2), (0, 4), (0, 5), (1, 0), (2, 0), (2, 1), (2, 2)];
        for (offset, (line, column)) in offsets.into_iter().zip(positions) {
            assert_eq!(columns.position(&source, offset), at(line, column));
            assert_eq!(columns.offset(&source, at(line, column)), offset);
        }
        let odd = [at(0, 0), at(0, 3), at(0, u32::MAX), at(1, 7), at(u32::MAX, 0)];
        assert_eq!(odd.map(|position| columns.offset(&source, position)), [0, 2, 7, 8, 13]);
    }

    #[test]
    fn the_first_return_of_two_may_end_a_line_of_its_own() {
        let in_editor = "a\r\r\nb\rc\r\r\r\nd\r\ne";
        let source = SourceFile::decode("test", in_editor);
        let mut columns = Columns::new(&source, Some(in_editor));
        columns.count_every_return(in_editor.as_bytes());
        for (letter, line) in [('a', 0), ('b', 2), ('c', 3), ('d', 6), ('e', 7)] {
            let offset = source.text.find(letter).unwrap() as u32;
            assert_eq!(columns.position(&source, offset), Position { line, column: 0 });
            assert_eq!(columns.offset(&source, Position { line, column: 0 }), offset);
        }
        assert_eq!(columns.offset(&source, Position { line: 1, column: 0 }), 1);
    }
}
