//! Finds nesting past the limit, on a line that can run, before any memory goes into a graph.
//!
//! The parser counts no levels, so this must visit every line that `flow` does. It visits more only
//! after a faulty jump.

use std::collections::VecDeque;

use super::line::jump_condition;
use super::lines::{FIRST, Lines, Pointer};
use crate::diagnostic::Diagnostic;
use crate::frontend::shared::too_deep;
use crate::source::{MAX_NESTING, Span};

/// Where the pointer can go from a line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Exits {
    Step,
    Jump,
    Both,
    /// The line ends the program, or has been visited.
    None,
}

pub fn check(lines: Lines, start: Pointer) -> Result<(), Diagnostic> {
    let pointers = || FIRST..lines.last + 1;
    let faults = pointers().filter_map(|line| Some((line, bracket_too_deep(lines.get(line))?)));
    let faults = Vec::from_iter(faults);
    if faults.is_empty() {
        return Ok(());
    }

    // The pointer leaps about, and a byte for each line stays in the cache far better than text.
    let mut exits = vec![Exits::None; FIRST as usize + 1];
    exits.extend(pointers().skip(1).map(|line| exits_of(lines.get(line).0)));
    let mut pending = VecDeque::from([start]);
    while let Some(line) = pending.pop_front() {
        match std::mem::replace(&mut exits[line as usize], Exits::None) {
            Exits::Step => pending.push_back(lines.after(line)),
            Exits::Jump => pending.push_back(lines.below(line)),
            Exits::Both => pending.extend([lines.after(line), lines.below(line)]),
            Exits::None => {}
        }
    }
    let reached = faults.into_iter().find(|&(line, _)| exits[line as usize] == Exits::None);
    reached.map_or(Ok(()), |(_, bracket)| Err(too_deep(bracket)))
}

fn exits_of(text: &str) -> Exits {
    let Some(condition) = jump_condition(text) else { return Exits::Step };
    let digits = condition.strip_prefix('-').unwrap_or(condition);
    if digits.bytes().all(|byte| byte == b'0') {
        Exits::Step
    } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
        Exits::Jump
    } else {
        Exits::Both
    }
}

/// The first `[` of a line that goes past the limit. In `a[0][1]`, the second index stands above
/// the first, and so pushes all of that a level down.
fn bracket_too_deep((text, span): (&str, Span)) -> Option<Span> {
    if text.len() <= MAX_NESTING {
        return None;
    }
    // The height of the tree that ends here, and of the one before each open bracket.
    let (mut height, mut open) = (0, Vec::new());
    for (start, byte) in (span.start..).zip(text.bytes()) {
        match byte {
            b'[' if open.len() + height >= MAX_NESTING => {
                return Some(Span { start, end: start + 1, ..span });
            }
            b'[' => open.push(std::mem::take(&mut height)),
            b']' => height = open.pop().map_or(0, |before| height.max(before) + 1),
            b'=' => height = 0,
            _ => {}
        }
    }
    None
}
