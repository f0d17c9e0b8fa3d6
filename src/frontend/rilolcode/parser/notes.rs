//! What the parser sees and the tree leaves out, for the formatter and for editors.
//!
//! Unlike the tree, the notes cover faulty statements and unclosed blocks too.

use std::collections::BTreeMap;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Parser;
use super::construct::Construct;
use crate::frontend::rilolcode::lexer;
use crate::frontend::rilolcode::token::{Token, TokenKind};
use crate::frontend::rilolcode::tree::VariableId;
use crate::source::{FileId, SourceFile, Span};

#[derive(Default)]
pub struct Notes {
    pub tokens: BTreeMap<FileId, Vec<Token>>,
    /// Each block of statements, from the end of its header to the line that ends it. Inner ones
    /// come first.
    pub bodies: Vec<Span>,
    /// Inner ones come first.
    pub constructs: Vec<Construct>,
    /// The whole definition of each function and class, by the place of its name.
    pub extents: FxHashMap<Span, Span>,
    /// The body that each variable belongs to, unless that is the top level.
    pub homes: SecondaryMap<VariableId, Option<Span>>,
    /// The token at which the first error was found.
    pub first_failure: Option<Span>,
    /// The variables whose bodies have not ended yet.
    homeless: Vec<VariableId>,
    /// How many of those were there before the current statement.
    older: usize,
}

impl Notes {
    pub(super) fn start_statement(&mut self) {
        self.older = self.homeless.len();
    }

    pub(super) fn define(&mut self, variable: VariableId) {
        self.homeless.push(variable);
    }

    /// The tokens of a file, without those for line ends.
    pub fn words(&self, file: FileId) -> impl Iterator<Item = Token> {
        let tokens = self.tokens.get(&file).into_iter().flatten().copied();
        tokens.filter(|token| !matches!(token.kind, TokenKind::Newline | TokenKind::EndOfFile))
    }

    /// The comments of a file, in order.
    pub fn comments(&self, file: FileId, source: &SourceFile) -> impl Iterator<Item = Span> {
        let ends = self.words(file).map(|token| token.span.end as usize);
        let starts = self.words(file).map(|token| token.span.start as usize);
        let gaps = [0].into_iter().chain(ends).zip(starts.chain([source.text.len()]));
        gaps.flat_map(move |(start, end)| lexer::comments(source, Span::new(file, start..end)))
    }
}

impl Parser<'_, '_> {
    /// Reads a body with `rule`. The variables that its header defined belong to it too.
    pub(super) fn noting_body(&mut self, rule: impl FnOnce(&mut Self)) {
        let (header, older) = (self.previous().span, self.shared.notes.older);
        rule(self);
        let body = self.up_to_next_token(header);
        let notes = &mut self.shared.notes;
        for variable in notes.homeless.drain(older..) {
            notes.homes[variable] = Some(body);
        }
        notes.older = older;
        notes.bodies.push(body);
    }

    /// Notes the definition of `name`, which began at the token `header` and has just been read.
    pub(super) fn note_extent(&mut self, name: Span, header: usize) {
        let extent = self.span_from(self.tokens.list[header].span);
        self.shared.notes.extents.insert(name, extent);
    }

    /// What lies between `start` and the next token, or else the very end of the file.
    pub(super) fn up_to_next_token(&self, start: Span) -> Span {
        let end = match self.peek() {
            Token { kind: TokenKind::EndOfFile, span } => {
                self.context.sources[span.file].text.len() as u32
            }
            token => token.span.start,
        };
        Span { end: end.max(start.end), ..start.after() }
    }
}
