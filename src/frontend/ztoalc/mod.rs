//! ZTOALC L: integers and arrays, with lines that run in Collatz order. See `docs/ztoalc-l.md`.

pub mod editor;
mod flow;
pub mod format;
mod indexer;
mod layout;
mod line;
mod lines;
mod listing;
mod literals;
mod lower;
pub mod readable;
pub mod tree;

use super::Context;
use super::shared::{nearly, sample_lines};
use crate::source::FileId;
use line::Syntax;
use lines::Lines;

/// Parses `file` and resolves its control flow. The graph must not be used if an error was
/// reported.
pub fn parse(file: FileId, context: &mut Context) -> tree::Program {
    let lines = Lines::new(&context.sources[file], file);
    match lines.start() {
        Ok(start) => flow::resolve(lines, start, context.dialect.compat, context.diagnostics),
        Err(mut error) => {
            if readable::recognises(&context.sources[file].text) {
                error = error.hint(
                    "the start is the number of the line that runs first; if this is the \
                     readable form, end the file's name with `.ztoalcasm`",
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

/// Whether `line` is an instruction, but for a misspelt keyword or a missing bracket.
fn looks_like_instruction(line: &str) -> bool {
    match line.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        [first, _] if nearly(first, "print") => true,
        [first, _] | [first, _, _] if nearly(first, "jump") => true,
        [_, "=" | "+=" | "-=" | "+" | "-", _] => true,
        _ => line::is_instruction(line, Syntax::default()),
    }
}
