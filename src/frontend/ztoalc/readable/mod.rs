//! The readable form: instructions in running order, with labels and `goto` for the jumps.

mod assembler;
pub mod editor;
pub mod format;
mod parser;
mod rows;

pub use assembler::assemble;
pub use parser::parse;

use super::line::{self, Syntax};
use crate::frontend::Context;
use crate::frontend::shared::sample_lines;

fn syntax(context: &Context) -> Syntax {
    Syntax { compat: context.dialect.compat, literals: true }
}

/// Whether `text` is the readable form, perhaps with mistakes.
pub fn recognises(text: &str) -> bool {
    let codes = sample_lines(text).map(|line| line[..rows::code_length(line)].trim_end());
    let rows = Vec::from_iter(codes.filter(|code| !code.is_empty()));
    let is_label = |row: &str| row.ends_with(':') && !row.contains(char::is_whitespace);
    let is_row = |row: &str| {
        is_label(row)
            || row.starts_with("goto ")
            || line::is_instruction(row, Syntax { compat: false, literals: true })
    };
    rows.first().is_some_and(|first| is_row(first))
        && !rows.iter().any(|row| row.starts_with("jump if "))
        && 4 * rows.iter().filter(|row| is_row(row)).count() >= 3 * rows.len()
}
