//! Puts the heads of statements together into a tree.

use super::reader::{Head, Reader};
use super::tree::{Program, Statement, StatementKind};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::variables::Variables;
use crate::source::Span;

/// The text's nesting must be within the limit.
pub fn parse(reader: Reader, diagnostics: &mut Diagnostics) -> Program {
    let mut parser = Parser { reader, blocks: Variables::default() };
    let mut body = Vec::new();
    while !parser.reader.at_end() {
        body.push(parser.statement());
    }
    for read in parser.blocks.unset_reads() {
        diagnostics.report(
            Diagnostic::warning(format!("block {} is never set", read.name))
                .label(read.span, "this is always the empty value")
                .hint("`--emit ast` shows how the text is read"),
        );
    }
    if let (Some((end, missing)), Some(last)) = (parser.reader.cut_off(), body.last()) {
        diagnostics.report(
            Diagnostic::warning("the text ends in the middle of a statement")
                .label(end, format!("{missing} should follow"))
                .label(Span { end: last.span.start + 1, ..last.span }, "the statement starts here")
                .hint("a letter may be missing earlier; `--emit ast` shows how the text is read"),
        );
    }
    Program { variables: parser.blocks.names().map(|block| format!("b{block}")).collect(), body }
}

struct Parser<'a> {
    reader: Reader<'a>,
    blocks: Variables<u8>,
}

impl Parser<'_> {
    /// statement = (let | print) statement | operator statement statement
    ///           | loop statement loop-body | scan | variable | value
    fn statement(&mut self) -> Statement {
        let (head, span) = self.reader.head();
        let kind = match head {
            Head::Let(block) => StatementKind::Let(self.blocks.set(block), self.operand()),
            Head::Operator(operator) => {
                StatementKind::Operator(operator, self.operand(), self.operand())
            }
            Head::Print => StatementKind::Print(self.operand()),
            Head::ScanString => StatementKind::ScanString,
            Head::ScanInteger => StatementKind::ScanInteger,
            Head::Variable(block) => StatementKind::Variable(self.blocks.read(block, span)),
            Head::Value(value) => StatementKind::Value(value),
            Head::Loop => StatementKind::Loop { condition: self.operand(), body: self.loop_body() },
        };
        Statement { kind, span: self.reader.span_from(span.start as usize) }
    }

    fn operand(&mut self) -> Box<Statement> {
        Box::new(self.statement())
    }

    /// loop-body = statement* "z"
    fn loop_body(&mut self) -> Vec<Statement> {
        let mut body = Vec::new();
        while !self.reader.closes_loop() {
            body.push(self.statement());
        }
        body
    }
}
