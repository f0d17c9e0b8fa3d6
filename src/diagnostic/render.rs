//! Diagnostics for people: the place, the source line, labels and a hint.

use std::ops::Range;

use annotate_snippets::{
    Annotation, AnnotationKind, Element, Group, Level, Origin, Padding, Renderer, Snippet,
};

use super::{Diagnostic, Label, Severity};
use crate::source::{SourceFile, Sources, Span};

/// A longer line, in bytes, is cut down to the surroundings of its label.
const LONGEST_LINE: usize = 120;

/// How many bytes of a line that is cut are kept before the label.
const LEAD_IN: usize = 40;

const ELLIPSIS: &str = "...";

impl Diagnostic {
    pub fn render(&self, sources: &Sources, coloured: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        // The renderer would count columns from the start of a line that was cut. So each place is
        // given apart from its excerpts, which then need a group each.
        let mut groups =
            vec![Group::with_title(level.clone().primary_title(printable(&self.message)))];
        let extend_last = |groups: &mut Vec<_>, element: Element<'static>| {
            let last = groups.pop().map(|last: Group<'static>| last.element(element));
            groups.extend(last);
        };
        let excerpts = excerpts(&self.labels, sources);
        for same_file in excerpts.chunk_by(|a, b| a.place.file == b.place.file) {
            let first = same_file.iter().find(|excerpt| excerpt.is_primary);
            let place = first.unwrap_or(&same_file[0]).place;
            let file = &sources[place.file];
            let origin = Origin::path(printable(&file.name))
                .line(file.line_of(place.start) as usize)
                .char_column(file.column_of(place.start) as usize);
            if first.is_none() {
                extend_last(&mut groups, Padding.into());
            }
            extend_last(&mut groups, origin.into());
            for excerpt in same_file {
                groups.push(Group::with_level(level.clone()).element(excerpt.snippet(file)));
            }
        }
        if let Some(hint) = &self.hint {
            extend_last(&mut groups, Padding.into());
            extend_last(&mut groups, Level::HELP.message(printable(hint)).into());
        }
        let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.render(&groups);
        // Two groups in a row each draw the empty line between them.
        let mut lines = Vec::from_iter(text.lines());
        lines.dedup();
        lines.join("\n")
    }
}

/// One line of a file, or a part of a long one, and the labels that start there.
struct Excerpt<'a> {
    /// The span of its first label.
    place: Span,
    is_primary: bool,
    shown: Range<usize>,
    labels: Vec<&'a Label>,
}

/// The excerpts that show `labels`: the first label's file first, and each file from top to bottom.
fn excerpts<'a>(labels: &'a [Label], sources: &Sources) -> Vec<Excerpt<'a>> {
    let mut excerpts: Vec<Excerpt> = Vec::new();
    for label in labels {
        let Span { file, start, .. } = label.span;
        let shows_it = |excerpt: &&mut Excerpt| {
            excerpt.place.file == file
                && (excerpt.shown.start..=excerpt.shown.end).contains(&(start as usize))
        };
        if let Some(excerpt) = excerpts.iter_mut().find(shows_it) {
            excerpt.labels.push(label);
        } else {
            excerpts.push(Excerpt {
                place: label.span,
                is_primary: excerpts.is_empty(),
                shown: surroundings(&sources[file], start),
                labels: vec![label],
            });
        }
    }
    excerpts.sort_by_key(|excerpt| (excerpt.place.file != labels[0].span.file, excerpt.place));
    excerpts
}

fn surroundings(file: &SourceFile, offset: u32) -> Range<usize> {
    let line = file.line_range(file.line_of(offset));
    if line.len() <= LONGEST_LINE {
        return line;
    }
    let start = (offset as usize).saturating_sub(LEAD_IN).max(line.start);
    let end = line.end.min(start + LONGEST_LINE);
    file.text.floor_char_boundary(start)..file.text.floor_char_boundary(end)
}

impl Excerpt<'_> {
    fn snippet(&self, file: &SourceFile) -> Snippet<'static, Annotation<'static>> {
        let number = file.line_of(self.place.start);
        let line = file.line_range(number);
        let before = if self.shown.start > line.start { ELLIPSIS } else { "" };
        let after = if self.shown.end < line.end { ELLIPSIS } else { "" };
        let up_to = |offset: usize| {
            let end = file.text.floor_char_boundary(offset.clamp(self.shown.start, self.shown.end));
            before.to_owned() + &printable(&file.text[self.shown.start..end])
        };
        let annotations = self.labels.iter().enumerate().map(|(index, label)| {
            let is_primary = self.is_primary && index == 0;
            let kind = if is_primary { AnnotationKind::Primary } else { AnnotationKind::Context };
            let Range { start, end } = label.span.range();
            kind.span(up_to(start).len()..up_to(end).len()).label(printable(&label.text))
        });
        Snippet::source(up_to(self.shown.end) + after)
            .line_start(number as usize)
            .annotations(annotations)
    }
}

/// `text` with a visible stand-in for each control character.
fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character| match character {
        '\t' | '\n' => Some(character),
        ..' ' => char::from_u32(CONTROL_PICTURES + u32::from(character)),
        _ => Some(character).filter(|character| !character.is_control()),
    };
    text.chars().map(|next| visible(next).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rendered(text: &str, ranges: &[(usize, usize)]) -> String {
        let mut sources = Sources::default();
        let file = sources.add(SourceFile::new("a.omg", text));
        let labelled = ranges.iter().fold(Diagnostic::error("wrong"), |error, &(start, end)| {
            error.label(Span::new(file, start..end), "here")
        });
        labelled.hint("mend it").render(&sources, false)
    }

    #[test]
    fn labels_are_shown_from_top_to_bottom_under_the_place_of_the_first() {
        insta::assert_snapshot!(rendered("one\ntwo\né three\nfour", &[(11, 20), (0, 3), (8, 10)]), @"
        error: wrong
         --> a.omg:3:3
          |
        1 | one
          | --- here
          |
        3 | é three
          | - ^^^^^ here
          | |
          | here
          |
          = help: mend it
        ");
    }

    #[test]
    fn a_label_in_another_file_names_that_file() {
        let mut sources = Sources::default();
        let [first, second] =
            ["a.rilol", "b.rilol"].map(|name| sources.add(SourceFile::new(name, "x")));
        let error = Diagnostic::error("twice")
            .label(Span::new(second, 0..1), "again")
            .label(Span::new(first, 0..1), "first");
        insta::assert_snapshot!(error.render(&sources, false), @"
        error: twice
         --> b.rilol:1:1
          |
        1 | x
          | ^ again
          |
         ::: a.rilol:1:1
          |
        1 | x
          | - first
        ");
    }

    #[test]
    fn a_huge_line_is_cut_but_keeps_its_column() {
        let text = "é".repeat(500_000) + "x" + &"y".repeat(500_000);
        insta::assert_snapshot!(rendered(&text, &[(1_000_000, 1_000_001)]), @"
        error: wrong
         --> a.omg:1:500001
          |
        1 | ...ééééééééééééééééééééxyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyyy...
          |                        ^ here
          |
          = help: mend it
        ");
    }

    #[test]
    fn control_characters_do_not_reach_the_terminal() {
        insta::assert_snapshot!(rendered("\x1B[2J\u{9B}\tx", &[(7, 8)]), @"
        error: wrong
         --> a.omg:1:7
          |
        1 | ␛[2J�    x
          |          ^ here
          |
          = help: mend it
        ");
    }

    #[test]
    fn the_end_of_the_file_can_be_labelled() {
        insta::assert_snapshot!(rendered("x\n", &[(2, 2)]), @"
        error: wrong
         --> a.omg:2:1
          |
        2 |
          | ^ here
          |
          = help: mend it
        ");
    }
}
