//! Puts the heads of statements together into a tree.

use super::reader::{Head, Reader};
use super::tree::{Program, Statement, StatementKind};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::variables::Variables;
use crate::source::{MAX_NESTING, Span};

/// The place of a statement that exceeds the limit on nesting.
pub struct TooDeep(pub Span);

type Parsed<T> = Result<T, TooDeep>;

pub fn parse(reader: Reader, diagnostics: &mut Diagnostics) -> Parsed<Program> {
    let mut parser = Parser { reader, blocks: Variables::default() };
    let mut body = Vec::new();
    while !parser.reader.at_end() {
        body.push(parser.statement(0)?);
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
    let variables = parser.blocks.names().map(|block| format!("b{block}")).collect();
    Ok(Program { variables, body })
}

struct Parser<'a> {
    reader: Reader<'a>,
    blocks: Variables<u8>,
}

impl Parser<'_> {
    /// statement = (let | print) statement | operator statement statement
    ///           | loop statement loop-body | scan | variable | value
    fn statement(&mut self, depth: usize) -> Parsed<Statement> {
        let (head, span) = self.reader.head();
        let kind = match head {
            Head::ScanString => StatementKind::ScanString,
            Head::ScanInteger => StatementKind::ScanInteger,
            Head::Variable(block) => StatementKind::Variable(self.blocks.read(block, span)),
            Head::Value(value) => StatementKind::Value(value),
            _ if depth == MAX_NESTING => return Err(TooDeep(span)),
            Head::Let(block) => StatementKind::Let(self.blocks.set(block), self.operand(depth)?),
            Head::Operator(operator) => {
                StatementKind::Operator(operator, self.operand(depth)?, self.operand(depth)?)
            }
            Head::Print => StatementKind::Print(vec![self.statement(depth + 1)?]),
            Head::Loop => StatementKind::Loop {
                condition: self.operand(depth)?,
                body: self.loop_body(depth)?,
            },
        };
        Ok(Statement { kind, span: self.reader.span_from(span.start as usize) })
    }

    fn operand(&mut self, outer_depth: usize) -> Parsed<Box<Statement>> {
        self.statement(outer_depth + 1).map(Box::new)
    }

    /// loop-body = statement* "z"
    fn loop_body(&mut self, outer_depth: usize) -> Parsed<Vec<Statement>> {
        let mut body = Vec::new();
        while !self.reader.closes_loop() {
            body.push(self.statement(outer_depth + 1)?);
        }
        Ok(body)
    }
}
