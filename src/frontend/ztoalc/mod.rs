//! ZTOALC L: integers and arrays, with lines that run in Collatz order. See `docs/ztoalc-l.md`.

mod assembler;
pub mod editor;
mod flow;
pub mod format;
mod layout;
mod line;
mod lines;
mod listing;
mod lower;
mod readable;
pub mod tree;

use super::Context;
use super::shared::{nearly, sample_lines};
use crate::source::FileId;
pub use assembler::assemble;
use lines::Lines;

/// Parses `file` and resolves its control flow. The graph must not be used if an error was
/// reported.
pub fn parse(file: FileId, context: &mut Context) -> tree::Program {
    let lines = Lines::new(&context.sources[file], file);
    match lines.start() {
        Ok(start) => flow::resolve(lines, start, context.dialect.compat, context.diagnostics),
        Err(mut error) => {
            if recognises_readable(&context.sources[file].text) {
                error = error.hint(
                    "the start is the number of the line that runs first; if this is the \
                     readable form, run `esoc assemble FILE -o program.ztoalc`",
                );
            }
            context.diagnostics.report(error);
            tree::Program::default()
        }
    }
}

/// Whether `text` is ZTOALC L, perhaps with mistakes.
pub fn recognises(text: &str) -> bool {
    let mut lines = sample_lines(text);
    let Some(first) = lines.next() else { return false };
    let (mut alike, mut total, mut jumps) = (0, 0, false);
    for line in lines {
        total += 1;
        alike += usize::from(looks_like_instruction(line));
        jumps |= line.starts_with("jump if ");
    }
    if first.trim_start_matches(['-', '+']).bytes().all(|byte| byte.is_ascii_digit()) {
        // Lines that never run are comments, and may well outnumber the rest.
        alike > 0 && 10 * alike >= total
    } else {
        // Without a start, only `jump if` sets the text apart from other languages.
        jumps && 2 * alike >= total
    }
}

/// Whether `text` is the readable form, perhaps with mistakes.
pub fn recognises_readable(text: &str) -> bool {
    let codes = sample_lines(text).filter_map(|line| line.split('#').next()).map(str::trim_end);
    let rows = Vec::from_iter(codes.filter(|code| !code.is_empty()));
    let is_label = |row: &str| row.ends_with(':') && !row.contains(char::is_whitespace);
    let is_row =
        |row: &str| is_label(row) || row.starts_with("goto ") || line::is_instruction(row, false);
    rows.first().is_some_and(|first| is_row(first))
        && !rows.iter().any(|row| row.starts_with("jump if "))
        && 4 * rows.iter().filter(|row| is_row(row)).count() >= 3 * rows.len()
}

/// Whether `line` is an instruction, but for a misspelt keyword or a missing bracket.
fn looks_like_instruction(line: &str) -> bool {
    match line.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        [first, _] if nearly(first, "print") => true,
        [first, _] | [first, _, _] if nearly(first, "jump") => true,
        [_, "=" | "+=" | "-=" | "+" | "-", _] => true,
        _ => line::is_instruction(line, false),
    }
}
