//! Reads a file line by line and matches its blocks.

use super::line::{Item, StatementParser, Word};
use super::tree::{Block, Header, Program, Statement, StatementKind};
use super::words::{self, COMMENT, Keyword, Token, variable_name};
use crate::diagnostic::{Diagnostic, Diagnostics, Hint};
use crate::frontend::shared::{Quoted, closing_hint, stray_character, too_deep, undecodable};
use crate::frontend::variables::{UnsetRead, Variables};
use crate::source::{FileId, MAX_NESTING, SourceFile, Span};

/// What the tree leaves out, and an editor or the formatter needs.
#[derive(Clone, Copy)]
pub enum Note {
    /// A statement, even a faulty one, and how many blocks are open before it and after it.
    Statement { span: Span, depths: [usize; 2] },
    /// The words after a complete statement.
    Ignored(Span),
}

impl Note {
    pub fn span(self) -> Span {
        match self {
            Self::Statement { span, .. } | Self::Ignored(span) => span,
        }
    }
}

/// Calls `note` in the order of the source.
pub fn parse(
    source: &SourceFile,
    file: FileId,
    compat: bool,
    diagnostics: &mut Diagnostics,
    note: &mut dyn FnMut(Note),
) -> Program {
    let mut parser = Parser {
        source,
        compat,
        diagnostics,
        note,
        variables: Variables::default(),
        body: Vec::new(),
        open: Vec::new(),
    };
    for line in source.text.lines().filter(|line| !line.is_empty()) {
        parser.line(words::before_comment(line).map(|text| Word::within(source, file, text)));
        if parser.must_stop() {
            return Program::default();
        }
    }
    parser.finish()
}

/// A block whose `brb` has not come yet.
struct OpenBlock {
    /// `None` if the opening line has a mistake.
    header: Option<Header>,
    span: Span,
    /// The statements before this block, in the block around it.
    outer_body: Vec<Statement>,
    /// Where the body of the outermost loop starts, counting this block.
    loop_start: Option<u32>,
}

struct Parser<'a> {
    source: &'a SourceFile,
    compat: bool,
    diagnostics: &'a mut Diagnostics,
    note: &'a mut dyn FnMut(Note),
    variables: Variables<usize>,
    /// The statements so far of the innermost open block.
    body: Vec<Statement>,
    open: Vec<OpenBlock>,
}

impl<'a> Parser<'a> {
    /// line = statement? ignored-text?, or with `--compat`, statement*
    fn line(&mut self, mut words: impl Iterator<Item = Word<'a>>) {
        while let Some(first) = words.next() {
            let mut parser = StatementParser {
                words: &mut words,
                last: first,
                loop_start: self.loop_start(),
                variables: &mut self.variables,
                compat: self.compat,
            };
            let parsed = parser.statement();
            let span = first.span.to(parser.last.span);
            let (is_faulty, before) = (parsed.is_err(), self.open.len());
            match parsed {
                Ok(item) => self.add(item, span),
                Err(error) => {
                    self.diagnostics.report(stray_character(self.source, span).unwrap_or(error));
                    self.recover(first, span);
                }
            }
            (self.note)(Note::Statement { span, depths: [before, self.open.len()] });
            if is_faulty {
                return;
            }
            if !self.compat {
                return self.ignore(words);
            }
            if self.must_stop() {
                return;
            }
        }
    }

    fn add(&mut self, item: Item, span: Span) {
        match item {
            Item::Open(header) => self.open(Some(header), !matches!(header, Header::If(_)), span),
            Item::Close => self.close(span),
            Item::Simple(StatementKind::Break) if self.loop_start().is_none() => {
                self.diagnostics.report(
                    Diagnostic::error("`tldr` outside a loop")
                        .label(span, "no `rtfm` or `4` is open here")
                        .hint(Hint::fix("to end the program, use `stfu`", span, "stfu")),
                );
            }
            Item::Simple(kind) => self.body.push(Statement { kind, span }),
        }
    }

    /// Error recovery: if a faulty line was meant to open or close a block, does that anyway, so
    /// that one mistake gives one error.
    fn recover(&mut self, first: Word, span: Span) {
        if first.text == "4" || first.text.eq_ignore_ascii_case("for") {
            return self.open(None, true, span);
        }
        match first.intended_command().map(Token::of) {
            Some(Token::Keyword(Keyword::Wtf)) => self.open(None, false, span),
            Some(Token::Keyword(Keyword::Rtfm)) => self.open(None, true, span),
            Some(Token::Keyword(Keyword::Brb)) if !self.open.is_empty() => self.close(span),
            _ => {}
        }
    }

    fn ignore(&mut self, mut rest: impl Iterator<Item = Word<'a>>) {
        let Some(first) = rest.next() else { return };
        let span = first.span.to(rest.last().unwrap_or(first).span);
        (self.note)(Note::Ignored(span));
        let advice = "move it to its own line, or put `w00t` before a comment; \
                      --compat runs every statement on a line";
        self.diagnostics.report(undecodable(self.source, span).unwrap_or_else(|| {
            Diagnostic::warning("text after a complete statement is ignored")
                .label(span, "this has no effect")
                .hint(Hint::fix(advice, span.before(), format!("{COMMENT} ")))
        }));
    }

    fn open(&mut self, header: Option<Header>, is_loop: bool, span: Span) {
        if self.open.len() == MAX_NESTING {
            self.diagnostics.report(too_deep(span));
        }
        let loop_start = self.loop_start().or(is_loop.then_some(span.end));
        let outer_body = std::mem::take(&mut self.body);
        self.open.push(OpenBlock { header, span, outer_body, loop_start });
    }

    fn close(&mut self, end: Span) {
        let Some(OpenBlock { header, span, outer_body, .. }) = self.open.pop() else {
            return self.diagnostics.report(
                Diagnostic::error("`brb` has no block to close")
                    .label(end, "no `wtf`, `rtfm` or `4` is open here")
                    .hint(Hint::fix("remove it, or look for an earlier `brb` too many", end, "")),
            );
        };
        let body = std::mem::replace(&mut self.body, outer_body);
        if let Some(header) = header {
            let kind = StatementKind::Block(Box::new(Block { header, body, end }));
            self.body.push(Statement { kind, span });
        }
    }

    fn loop_start(&self) -> Option<u32> {
        self.open.last().and_then(|block| block.loop_start)
    }

    fn must_stop(&self) -> bool {
        self.diagnostics.is_full() || self.open.len() > MAX_NESTING
    }

    fn finish(self) -> Program {
        for block in &self.open {
            if self.diagnostics.is_full() {
                break;
            }
            let advice = "add the `brb` that this block, or one inside it, lacks";
            self.diagnostics.report(
                Diagnostic::error("this block is never closed")
                    .label(block.span, "opened here")
                    .hint(closing_hint(advice, self.source, block.span, "brb", |_| false)),
            );
        }
        // A line with an error may have been the missing assignment.
        if !self.diagnostics.has_errors() {
            for read in self.variables.unset_reads() {
                self.diagnostics.report(unset_warning(read));
            }
        }
        Program { variables: self.variables.names().map(variable_name).collect(), body: self.body }
    }
}

fn unset_warning(read: UnsetRead<usize>) -> Diagnostic {
    let name = variable_name(read.name);
    let fault = if read.set_later { "is read before it is set" } else { "is never set" };
    Diagnostic::warning(format!("{} {fault}", Quoted(&name)))
        .label(read.span, "this starts as 0")
        .hint("count its `o`s, or give it a value first with `iz`")
}
