//! Finds nesting past the limit before any memory goes into a tree.

use super::reader::{Head, Reader};
use crate::diagnostic::Diagnostic;
use crate::frontend::shared::too_deep;
use crate::source::{MAX_NESTING, Span};

pub fn check(mut reader: Reader) -> Result<(), Diagnostic> {
    while !reader.at_end() {
        skip_statement(&mut reader, 0).map_err(too_deep)?;
    }
    Ok(())
}

/// Fails with the head that opens a level too many.
fn skip_statement(reader: &mut Reader, depth: usize) -> Result<(), Span> {
    let (head, span) = reader.head();
    let (operands, has_body) = match head {
        Head::ScanString | Head::ScanInteger | Head::Variable(_) | Head::Value(_) => return Ok(()),
        _ if depth == MAX_NESTING => return Err(span),
        Head::Let(_) | Head::Print => (1, false),
        Head::Operator(_) => (2, false),
        Head::Loop => (1, true),
    };
    for _ in 0..operands {
        skip_statement(reader, depth + 1)?;
    }
    while has_body && !reader.closes_loop() {
        skip_statement(reader, depth + 1)?;
    }
    Ok(())
}
