//! Builds the tree from tokens, and reports every error that needs no name resolution.
//!
//! A statement with a mistake is reported once and left out. It may have been meant to define a
//! name or open a block, so later errors that could follow from that are suppressed.

mod block;
mod call;
mod construct;
mod control;
mod cursor;
mod definition;
mod expression;
mod include;
mod mistake;
mod notes;
mod request;
mod statement;
mod tokens;

use rustc_hash::{FxHashMap, FxHashSet};

use self::block::{Blocks, Surroundings};
pub use self::construct::BlockKind;
pub use self::notes::Notes;
pub use self::request::requests;
use self::tokens::Tokens;
use super::lexer;
use super::token::{LiteralKind, Token};
use super::tree::{Block, Literal, Name, Program, Symbol};
use crate::frontend::Context;
use crate::source::FileId;

/// The names whose definitions may have been lost to syntax errors.
#[derive(Default)]
pub struct Doubts {
    pub names: FxHashSet<Symbol>,
    /// The blocks are not what their author meant, so a name may be visible in the wrong places.
    pub scopes: bool,
    /// A whole file, or the rest of one, is missing.
    pub all_names: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// It must begin with `START`.
    Main,
    Any,
}

pub fn parse(file: FileId, kind: FileKind, context: &mut Context) -> (Program, Doubts, Notes) {
    let mut shared = Shared::default();
    let mut body = Block::new();
    let tokens = Tokens::new(file, context.sources);
    let mut parser = Parser::new(tokens, context, &mut shared, 0);
    if kind == FileKind::Main {
        parser.require_start();
    }
    parser.file(&mut body);
    (Program { body, ..shared.program }, shared.doubts, shared.notes)
}

/// What the parsers of a program's files build together.
#[derive(Default)]
struct Shared {
    program: Program,
    interned: FxHashMap<Box<str>, Symbol>,
    doubts: Doubts,
    notes: Notes,
    /// A limit on size or nesting was exceeded, so no more of any file is read.
    past_limit: bool,
}

/// The error type of a grammar rule. It shows that the error has already been reported.
struct Reported;

type Parsed<T> = Result<T, Reported>;

/// The parser of one file.
struct Parser<'a, 'c> {
    context: &'a mut Context<'c>,
    shared: &'a mut Shared,
    tokens: Tokens,
    position: usize,
    /// The open brackets. While there are any, line ends are skipped.
    brackets: Vec<Token>,
    /// How many files, blocks and expressions are open.
    depth: usize,
    /// The greatest depth within the current operand. Each postfix `[]`, `.` or call adds one,
    /// because it wraps the whole operand in a new node.
    deepest: usize,
    blocks: Blocks,
    surroundings: Surroundings,
}

impl<'a, 'c> Parser<'a, 'c> {
    fn new(
        tokens: Tokens,
        context: &'a mut Context<'c>,
        shared: &'a mut Shared,
        depth: usize,
    ) -> Self {
        let cut_short = tokens.cut_short;
        let mut parser = Self {
            context,
            shared,
            tokens,
            position: 0,
            brackets: Vec::new(),
            depth,
            deepest: depth,
            blocks: Blocks::default(),
            surroundings: Surroundings::default(),
        };
        if cut_short {
            parser.shared.doubts.all_names = true;
            parser.doubt_blocks();
        }
        parser
    }

    /// file = start? statement*
    fn file(mut self, body: &mut Block) {
        self.start();
        self.statements(body);
        self.report_misplaced();
        let file = self.peek().span.file;
        self.shared.notes.tokens.insert(file, self.tokens.list);
    }

    fn intern(&mut self, token: Token) -> Symbol {
        self.shared.intern(self.context.sources.text(token.span))
    }

    /// The value of the next token, which is a literal.
    fn literal(&mut self, kind: LiteralKind) -> Parsed<Literal> {
        let span = self.peek().span;
        let value = lexer::literal(kind, span, &self.context.sources[span.file]);
        value.map_err(|error| self.fail(error))
    }

    fn name<T>(&mut self, role: &str) -> Parsed<Name<T>> {
        if !self.peek().kind.is_name() {
            return Err(self.expected_name(role));
        }
        let token = self.advance();
        Ok(Name { symbol: self.intern(token), span: token.span, resolved: None })
    }
}

impl Shared {
    fn intern(&mut self, text: &str) -> Symbol {
        self.interned.get(text).copied().unwrap_or_else(|| {
            let symbol = self.program.symbols.push(text.into());
            self.interned.insert(text.into(), symbol);
            symbol
        })
    }
}
