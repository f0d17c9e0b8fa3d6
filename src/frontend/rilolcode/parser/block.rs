//! Finds the ends of lines and blocks, and reports those that are missing.

use super::construct::{BlockKind, Construct};
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::frontend::rilolcode::token::Keyword::*;
use crate::frontend::rilolcode::token::TokenKind;
use crate::frontend::rilolcode::tree::{Block, ClassId, FunctionId};
use crate::frontend::shared::{Quoted, closing_hint};
use crate::source::Span;

/// The constructs that enclose the current statement.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub function: Option<FunctionId>,
    /// Set only right inside the class's braces.
    pub class: Option<ClassId>,
    pub in_loop: bool,
    pub in_switch: bool,
}

#[derive(Default)]
pub struct Blocks {
    open: Vec<BlockKind>,
    /// A mistake may have opened or closed a block, so further errors about blocks are suppressed.
    in_doubt: bool,
    /// Errors about misplaced statements. They are deferred, because an unclosed block may be the
    /// real cause.
    misplaced: Vec<Diagnostic>,
    /// The first block whose closing line is indented less than its opening line. That closing line
    /// may have been meant for an outer block.
    suspect: Option<(BlockKind, Span)>,
}

impl Parser<'_, '_> {
    pub(super) fn at_top_level(&self) -> bool {
        self.blocks.open.is_empty()
    }

    pub(super) fn doubt_blocks(&mut self) {
        self.blocks.in_doubt = true;
        self.shared.doubts.scopes = true;
    }

    /// Notes that a statement cannot stand where it does.
    pub(super) fn misplaced(&mut self, error: Diagnostic) {
        if !self.blocks.in_doubt {
            self.blocks.misplaced.push(error);
        }
    }

    pub(super) fn report_misplaced(&mut self) {
        for error in std::mem::take(&mut self.blocks.misplaced) {
            self.fail(error);
        }
    }

    /// Reads the rest of a line with `rule`, or skips it after a mistake.
    pub(super) fn line<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.position;
        let result = rule(self).and_then(|value| self.end_of_line().map(|()| value));
        result.map_err(|_| self.recover(start)).ok()
    }

    /// Reads a line that starts a block, and gives its span too.
    pub(super) fn header<T>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> (Option<T>, Span) {
        let start = self.peek().span;
        let value = self.line(|parser| {
            let value = rule(parser)?;
            parser.eat(':');
            Ok(value)
        });
        (value, self.span_from(start))
    }

    pub(super) fn end_of_line(&mut self) -> Parsed<()> {
        if self.eat(TokenKind::Newline) || self.at(TokenKind::EndOfFile) {
            return Ok(());
        }
        // A comment of several lines holds a line end, but gives no token for it.
        let between = Span {
            start: self.previous().span.end,
            end: self.peek().span.start,
            ..self.peek().span
        };
        if self.context.sources.text(between).contains('\n') {
            return Ok(());
        }
        Err(self.expected("the end of the line"))
    }

    /// Reads statements up to a line that divides or closes an open block.
    pub(super) fn block(&mut self) -> Block {
        let mut block = Block::new();
        self.noting_body(|parser| parser.statements(&mut block));
        block
    }

    pub(super) fn statements(&mut self, block: &mut Block) {
        /// In error recovery, how many unclosed inner blocks one closing line may skip.
        const MOST_UNCLOSED: usize = 16;
        while !self.at(TokenKind::EndOfFile) {
            if self.shared.past_limit || self.context.diagnostics.is_full() {
                return self.give_up();
            }
            let Some(kind) = self.divided_block() else {
                self.statement(block);
                continue;
            };
            if self.blocks.open.iter().rev().take(MOST_UNCLOSED).any(|&open| open == kind) {
                return;
            }
            self.stray_divider(kind);
        }
    }

    /// The kind of block that the next line divides or closes, if it does.
    fn divided_block(&self) -> Option<BlockKind> {
        match self.peek().kind {
            TokenKind::Keyword(OTHERWISE | ENDIF) => Some(BlockKind::If),
            TokenKind::Keyword(DEFAULT | HCTIWS) => Some(BlockKind::Switch),
            TokenKind::Keyword(IF) if self.ahead(1) == RETURNS.into() => Some(BlockKind::Switch),
            TokenKind::Keyword(ENDLOOP) => Some(BlockKind::Loop),
            TokenKind::Mark('}') => Some(BlockKind::Braces),
            _ => None,
        }
    }

    fn stray_divider(&mut self, kind: BlockKind) {
        let token = self.peek();
        if !self.blocks.in_doubt {
            let word = Quoted(if self.at(IF) { "IF RETURNS" } else { self.text(token) });
            let error = Diagnostic::error(format!("{word} has no `{}`", kind.opener()))
                .label(token.span, format!("no `{}` is open here", kind.opener()));
            let hint = self.blocks.open.last().map(|open| {
                format!("the open `{}` ends with `{}`", open.opener(), open.closer().1)
            });
            self.fail(Diagnostic { hint, ..error });
        }
        self.doubt_blocks();
        self.recover(self.position);
    }

    /// Reads the inside of the construct that `opening` began, then its closing line.
    pub(super) fn enclosed<T>(
        &mut self,
        kind: BlockKind,
        opening: Span,
        surroundings: Surroundings,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let outer = std::mem::replace(&mut self.surroundings, surroundings);
        let outer_suspect = self.blocks.suspect.take();
        let misplaced_before = self.blocks.misplaced.len();
        self.blocks.open.push(kind);
        let value = self.nested_in(opening, |parser| Ok(inside(parser))).ok();
        self.blocks.open.pop();
        self.surroundings = outer;
        let inside = self.up_to_next_token(opening);
        self.shared.notes.constructs.push(Construct { kind, opening, inside });

        if self.at(kind.closer().0) {
            if self.indentation(self.peek().span) < self.indentation(opening) {
                self.blocks.suspect.get_or_insert((kind, opening));
            }
            self.line(|parser| {
                parser.advance();
                Ok(kind == BlockKind::Loop && parser.eat('.'))
            });
        } else {
            self.blocks.misplaced.truncate(misplaced_before);
            self.unclosed(kind, opening);
        }
        self.blocks.suspect = outer_suspect.or(self.blocks.suspect);
        value
    }

    fn unclosed(&mut self, kind: BlockKind, opening: Span) {
        if !self.blocks.in_doubt {
            let (opener, closer) = (kind.opener(), kind.closer().1);
            let suspect = self.blocks.suspect.filter(|&(inner, _)| inner == kind).map(|it| it.1);
            let hint = closing_hint(
                format!("add a line with `{closer}` where the block ends"),
                &self.context.sources[opening.file],
                suspect.unwrap_or(opening),
                closer,
                |line| ["OTHERWISE", "IF RETURNS", "DEFAULT"].iter().any(|it| line.starts_with(it)),
            );
            let mut error = Diagnostic::error(format!("this `{opener}` has no `{closer}`"))
                .label(opening, "never closed")
                .hint(hint);
            if let Some(span) = suspect {
                error = error.label(span, "by the indentation, this is the one that lacks it");
            } else if !self.at(TokenKind::EndOfFile) {
                error = error.label(self.peek().span, format!("expected `{closer}` before this"));
            }
            self.fail(error);
        }
        self.doubt_blocks();
    }

    /// How many blanks start the line that `span` starts on.
    fn indentation(&self, span: Span) -> usize {
        self.context.sources[span.file].indentation(span.start).chars().count()
    }
}
