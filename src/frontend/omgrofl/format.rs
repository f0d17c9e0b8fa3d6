//! The formatter: two blanks for each open block, and one between words.

use super::line::Word;
use super::parser::{self, Note};
use super::words;
use crate::frontend::Context;
use crate::frontend::layout::{Gap, Layout};
use crate::source::{Edit, FileId};

pub fn format(file: FileId, context: &mut Context) -> Vec<Edit> {
    let source = &context.sources[file];
    let mut notes = Vec::new();
    let compat = context.dialect.compat;
    parser::parse(source, file, compat, context.diagnostics, &mut |note| notes.push(note));

    let span_of = |text| Word::within(source, file, text).span;
    let (mut layout, mut depth) = (Layout::new(source, file, 2), 0);
    let mut notes = notes.into_iter().peekable();
    for line in source.text.lines() {
        while let Some(note) = notes.next_if(|note| span_of(line).contains(note.span())) {
            match note {
                Note::Statement { span, depths: [before, after] } => {
                    for word in source.text[span.range()].split_whitespace() {
                        layout.place(span_of(word), before.min(after), Gap::Blank);
                    }
                    depth = after;
                }
                Note::Ignored(span) => layout.place(span, depth, Gap::Blank),
            }
        }
        if let Some(comment) = words::comment(line) {
            layout.place(span_of(comment), depth, Gap::Aligned);
        }
    }
    layout.finish()
}
