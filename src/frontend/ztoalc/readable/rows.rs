//! Tells the kinds of row apart, and finds their comments.

use crate::diagnostic::Diagnostic;
use crate::frontend::variables::Variables;
use crate::frontend::ztoalc::line::{self, Syntax};
use crate::frontend::ztoalc::literals;
use crate::source::{FileId, SourceFile, Span};

/// A line that is not blank.
pub struct Row<'a> {
    pub kind: Kind<'a>,
    pub code: Text<'a>,
    /// It may be empty.
    pub comment: Text<'a>,
}

/// row = label ":" | "goto" label (("if" | "unless") expression)? | instruction
pub enum Kind<'a> {
    Empty,
    Label(Text<'a>),
    /// Any but the first part may be empty, or wrong.
    Goto {
        goto: Text<'a>,
        goal: Text<'a>,
        keyword: Text<'a>,
        condition: Text<'a>,
    },
    Instruction,
}

pub fn of(source: &SourceFile, file: FileId, syntax: Syntax) -> impl Iterator<Item = Row<'_>> {
    source.filled_lines().map(move |number| {
        let range = source.line_range(number);
        let line = Text { text: &source.text[range.clone()], span: Span::new(file, range) };
        let (code, comment) = line.split_at(code_length(line.text));
        Row { kind: kind_of(code, syntax), code, comment }
    })
}

/// How much of a `line` comes before its comment. A quote in a label is no more than a character.
pub fn code_length(line: &str) -> usize {
    let to_first_hash = &line[..line.find('#').unwrap_or(line.len())];
    let mut words = to_first_hash.split_whitespace();
    let label = match (words.next(), words.next()) {
        (Some("goto"), Some(label)) => label,
        (Some(label), None) if label.ends_with(':') => label,
        _ => &line[..0],
    };
    let start = label.as_ptr().addr() - line.as_ptr().addr() + label.len();
    literals::find_unquoted(&line[start..], '#').map_or(line.len(), |offset| start + offset)
}

fn kind_of(code: Text, syntax: Syntax) -> Kind {
    let (first, rest) = code.split_first_word();
    let names_a_variable = || {
        rest.text.starts_with(['=', '+', '-', '['])
            && line::parse(code.text, code.span, syntax, &mut Variables::default()).is_ok()
    };
    match code.text.strip_suffix(':') {
        _ if code.text.is_empty() => Kind::Empty,
        Some(name) if !(name.contains(char::is_whitespace) && name.contains(literals::QUOTES)) => {
            Kind::Label(code.split_at(name.len()).0)
        }
        _ if first.text == "goto" && !names_a_variable() => {
            let (goal, rest) = rest.split_first_word();
            let (keyword, condition) = rest.split_at(line::leading_word(rest.text).len());
            Kind::Goto { goto: first, goal, keyword, condition }
        }
        _ => Kind::Instruction,
    }
}

/// A piece of the source.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Text<'_> {
    /// The parts before and after `offset`, each without the blanks around it.
    pub fn split_at(self, offset: usize) -> (Self, Self) {
        let part = |from: usize, text: &'_ str| {
            let start = from + text.len() - text.trim_start().len();
            let (end, base) = (start + text.trim().len(), self.span.start as usize);
            let span = Span::new(self.span.file, base + start..base + end);
            Self { text: &self.text[start..end], span }
        };
        (part(0, &self.text[..offset]), part(offset, &self.text[offset..]))
    }

    pub fn split_first_word(self) -> (Self, Self) {
        self.split_at(self.text.find(char::is_whitespace).unwrap_or(self.text.len()))
    }

    /// The error for this text, which should have been `what`.
    pub fn expected(self, what: &str) -> Diagnostic {
        let word = self.split_first_word().0;
        line::expected(what, word.text, word.span)
    }
}
