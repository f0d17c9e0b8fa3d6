//! Writes ZTOALC L loops over arrays, from `arrays.grammar`.

use std::sync::LazyLock;

use fastrand::Rng;

use super::generator::Row;
use crate::grammar::Grammar;

/// The places whose last values are compared. The program adds every element to the first.
pub const OBSERVED: [&str; 4] = ["sum", "x", "a[0]", "b[1]"];

static GRAMMAR: LazyLock<Grammar> =
    LazyLock::new(|| Grammar::new(&[include_str!("arrays.grammar")]));

pub fn program(rng: &mut Rng) -> Vec<Row> {
    let mut rows = Vec::new();
    // The first row of each open block.
    let mut open = Vec::new();
    for line in GRAMMAR.write("program", rng).lines() {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("do", _) => open.push(rows.len()),
            ("while", condition) => rows.push(Row::GotoIf(open.pop().unwrap(), condition.into())),
            ("unless", condition) => {
                open.push(rows.len());
                rows.push(Row::GotoIf(0, condition.into()));
            }
            ("end", _) => {
                let end = rows.len();
                if let Row::GotoIf(goal, _) = &mut rows[open.pop().unwrap()] {
                    *goal = end;
                }
            }
            _ => rows.push(Row::Do(line.into())),
        }
    }
    rows
}
