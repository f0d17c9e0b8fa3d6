//! The part of a formatter that knows no language: the blanks between the pieces of a file.
//!
//! A formatter names each token and comment in order, and says what goes before it. Only white
//! space ever changes. No line is broken or joined, and a run of blank lines becomes one.

use crate::source::{Edit, FileId, SourceFile, Span};

/// Deeper blocks are indented no further, so that a file's size stays linear.
const DEEPEST: usize = 40;

/// A comment after a longer line is not lined up with those of its neighbours.
const LONGEST_ALIGNED: usize = 80;

/// What goes before a piece that does not start a line.
#[derive(Clone, Copy)]
pub enum Gap {
    None,
    Blank,
    /// The piece is a comment that ends the line. Those of neighbouring lines are lined up.
    Aligned,
}

pub struct Layout<'a> {
    source: &'a SourceFile,
    /// The blanks for one level of indentation.
    step: usize,
    edits: Vec<Edit>,
    /// The latest piece, or at first the start of the file.
    last: Span,
    /// The characters so far on the current line, once it is laid out.
    column: usize,
    /// The gaps before the comments of neighbouring lines, and the columns where they start.
    to_align: Vec<(Span, usize)>,
}

impl<'a> Layout<'a> {
    pub fn new(source: &'a SourceFile, file: FileId, step: usize) -> Self {
        let last = Span::new(file, 0..0);
        Self { source, step, edits: Vec::new(), last, column: 0, to_align: Vec::new() }
    }

    /// Whether the next `piece` is the first of its line.
    pub fn starts_line(&self, piece: Span) -> bool {
        self.is_at_start() || self.text(self.gap_before(piece)).contains('\n')
    }

    /// Puts the next `piece` at this `level` of indentation if it starts a line, or else after a
    /// `gap`.
    pub fn place(&mut self, piece: Span, level: usize, gap: Gap) {
        let before = self.gap_before(piece);
        if self.starts_line(piece) {
            self.column = self.step * level.min(DEEPEST);
            // A `#!` line is empty in the text, and must keep its line end.
            let line_ends = if self.is_at_start() && !self.source.had_shebang { 0 } else { 2 };
            let rest = self.keep_line_ends(before, line_ends);
            self.blanks(rest, self.column);
        } else if matches!(gap, Gap::Aligned) && self.column <= LONGEST_ALIGNED {
            self.align_with_neighbours(before);
        } else {
            let count = match gap {
                Gap::None => 0,
                Gap::Blank => 1,
                Gap::Aligned => 2,
            };
            self.blanks(before, count);
            self.column += count;
        }
        self.column = match self.text(piece).rsplit_once('\n') {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + self.text(piece).chars().count(),
        };
        self.last = piece;
    }

    /// Ends the file with one line end, and gives the edits in order.
    pub fn finish(mut self) -> Vec<Edit> {
        self.align();
        let end = Span { end: self.source.text.len() as u32, ..self.last.after() };
        let is_empty = self.is_at_start() && !self.source.had_shebang;
        let rest = self.keep_line_ends(end, usize::from(!is_empty));
        let lacks_line_end = !self.is_at_start() && rest == end;
        self.replace(rest, if lacks_line_end { "\n" } else { "" });
        self.edits.sort_by_key(|edit| edit.span);
        self.edits
    }

    fn is_at_start(&self) -> bool {
        self.last.end == 0
    }

    fn gap_before(&self, piece: Span) -> Span {
        self.last.after().to(piece.before())
    }

    fn text(&self, span: Span) -> &'a str {
        &self.source.text[span.range()]
    }

    /// Deletes the blanks before each of the first line ends in `gap`, and gives what follows them.
    /// The line ends themselves stay, since a file may have several kinds.
    fn keep_line_ends(&mut self, mut gap: Span, most: usize) -> Span {
        for _ in 0..most {
            let Some(length) = self.text(gap).find('\n') else { break };
            let end = gap.start + length as u32;
            self.replace(Span { end, ..gap }, "");
            gap.start = end + 1;
        }
        gap
    }

    fn align_with_neighbours(&mut self, gap: Span) {
        let line = |gap: Span| self.source.line_of(gap.start);
        if self.to_align.last().is_some_and(|&(above, _)| line(above) + 1 != line(gap)) {
            self.align();
        }
        self.to_align.push((gap, self.column));
    }

    fn align(&mut self) {
        let widest = self.to_align.iter().map(|&(_, column)| column).max().unwrap_or(0);
        for (gap, column) in std::mem::take(&mut self.to_align) {
            self.blanks(gap, widest - column + 2);
        }
    }

    fn blanks(&mut self, span: Span, count: usize) {
        self.replace(span, &" ".repeat(count));
    }

    fn replace(&mut self, span: Span, text: &str) {
        if self.text(span) != text {
            self.edits.push(Edit::new(span, text));
        }
    }
}
