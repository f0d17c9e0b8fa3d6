//! RiLOLCODE in an editor: the resolver's names and the parser's notes, put together.

mod completion;
mod indexer;
mod names;
mod phrases;
mod signature;
mod typed;

use self::names::Names;
use super::lexer::Lexer;
use super::parser::Notes;
use super::token::{Token, TokenKind};
use super::tree::Program;
use crate::frontend::Context;
use crate::frontend::editor::{Analysis, Completions, Definition, Hover, Index, Kind, Signature};
use crate::source::{FileId, SourceFile, Sources, Span};

struct Rilolcode {
    program: Program,
    notes: Notes,
    names: Names,
    index: Index,
}

pub fn analyse(file: FileId, context: &mut Context) -> Box<dyn Analysis> {
    let (program, notes, usage) = super::check(file, context);
    let mut index = Index::default();
    let names = Names::new(&program, &notes, &usage, context.sources, &mut index);
    let mut analysis = Rilolcode { program, notes, names, index };
    indexer::complete(&mut analysis, &usage, context.sources);
    Box::new(analysis)
}

impl Rilolcode {
    fn tokens(&self, file: FileId) -> &[Token] {
        self.notes.tokens.get(&file).map_or(&[], Vec::as_slice)
    }
}

impl Analysis for Rilolcode {
    fn index(&self) -> &Index {
        &self.index
    }

    fn refuse_name(&self, definition: &Definition, name: &str) -> Option<String> {
        let source = SourceFile::new("", name);
        let token = Lexer::new(FileId(0), &source).advance().ok();
        let is_member = matches!(definition.kind, Kind::Attribute | Kind::Method);
        let reason = match token.filter(|token| token.span.range() == (0..name.len())) {
            Some(Token { kind: TokenKind::Keyword(_), .. }) => "it is a keyword",
            Some(Token { kind: TokenKind::Name, .. }) => {
                names::special_meaning(name).filter(|_| is_member || name == "SELF")?
            }
            _ => "a name is letters, digits and `_`, and does not start with a digit",
        };
        Some(reason.into())
    }

    fn hover(&self, _: &Sources, cursor: Span) -> Option<Hover> {
        if self.index.reference_at(cursor).is_some() {
            return None;
        }
        phrases::hover(self.tokens(cursor.file), cursor)
    }

    fn completions(&self, sources: &Sources, cursor: Span) -> Option<Completions> {
        completion::at(self, sources, cursor)
    }

    fn signature(&self, sources: &Sources, cursor: Span) -> Option<Signature> {
        signature::at(self, sources, cursor)
    }
}
