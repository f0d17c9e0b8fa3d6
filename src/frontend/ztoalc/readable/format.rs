//! The formatter: labels stand at the margin, and the rows below one two blanks in.

use super::rows::{self, Kind, Row, Text};
use crate::frontend::Context;
use crate::frontend::layout::{Gap, Layout};
use crate::frontend::variables::Variables;
use crate::frontend::ztoalc::format::instruction;
use crate::frontend::ztoalc::line::{self, Syntax, Token};
use crate::source::{Edit, FileId, Span};

pub fn format(file: FileId, context: &mut Context) -> Vec<Edit> {
    super::parse(file, context);
    if context.diagnostics.has_errors() {
        return Vec::new();
    }
    let (source, syntax) = (&context.sources[file], super::syntax(context));
    let rows = Vec::from_iter(rows::of(source, file, syntax));
    let (mut layout, mut inner) = (Layout::new(source, file, 2), 0);
    // A comment on a line of its own goes with the row below it.
    for group in rows.split_inclusive(|row| !matches!(row.kind, Kind::Empty)) {
        let is_label = group.last().is_some_and(|row| matches!(row.kind, Kind::Label(_)));
        let level = if is_label { 0 } else { inner };
        inner = inner.max(is_label.into());
        for row in group {
            pieces(row, syntax).into_iter().for_each(|(span, gap)| layout.place(span, level, gap));
            if !row.comment.text.is_empty() {
                layout.place(row.comment.span, level, Gap::Aligned);
            }
        }
    }
    layout.finish()
}

/// The tokens of a row, each with what goes before it.
fn pieces(Row { kind, code, .. }: &Row, syntax: Syntax) -> Vec<(Span, Gap)> {
    let keywords = |words: &[&Text]| {
        let words = words.iter().filter(|word| !word.text.is_empty());
        Vec::from_iter(words.map(|word| (word.span, Token::Keyword)))
    };
    let tokens = match kind {
        Kind::Empty => Vec::new(),
        Kind::Label(name) => {
            let colon = Span { start: code.span.end - 1, ..code.span };
            return vec![(name.span, Gap::None), (colon, Gap::None)];
        }
        Kind::Goto { goto, goal, keyword, condition } => {
            let tested = line::condition(condition.text, condition.span, &mut Variables::default());
            [keywords(&[goto, goal, keyword]), tested.0].concat()
        }
        // Other blanks would change its sense.
        Kind::Instruction if instruction(code.text, code.span, syntax).is_none() => {
            keywords(&[code])
        }
        Kind::Instruction => line::tokens(code.text, code.span, syntax).0,
    };
    let mut previous = Token::Bracket;
    let with_gap = |(span, token)| {
        let stands_apart =
            token == Token::Operator || matches!(previous, Token::Operator | Token::Keyword);
        previous = token;
        (span, if stands_apart { Gap::Blank } else { Gap::None })
    };
    tokens.into_iter().map(with_gap).collect()
}
