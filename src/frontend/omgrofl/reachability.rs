//! Warns of statements that can never run.

use super::tree::{Header, Program, Statement, StatementKind};
use crate::diagnostic::Diagnostics;
use crate::frontend::shared::unreachable_code;

pub fn check(program: &Program, diagnostics: &mut Diagnostics) {
    ways_out(&program.body, diagnostics);
}

/// How control can leave some statements.
#[derive(Clone, Copy)]
struct WaysOut {
    past_the_end: bool,
    by_break: bool,
}

fn ways_out(body: &[Statement], diagnostics: &mut Diagnostics) -> WaysOut {
    let mut by_break = false;
    for (position, statement) in body.iter().enumerate() {
        let obstacle = match &statement.kind {
            StatementKind::Exit => "the program ends here",
            StatementKind::Break => {
                by_break = true;
                "this leaves the loop"
            }
            StatementKind::Block(block) => {
                let inner = ways_out(&block.body, diagnostics);
                match block.header {
                    Header::If(_) => {
                        by_break |= inner.by_break;
                        continue;
                    }
                    _ if inner.by_break => continue,
                    Header::For { .. } if inner.past_the_end => continue,
                    Header::For { .. } => "the first iteration of this loop never finishes",
                    Header::Loop => "no `tldr` leaves this loop",
                }
            }
            _ => continue,
        };
        match &body[position + 1..] {
            // Many people end every program with `stfu`, needed or not.
            [] | [Statement { kind: StatementKind::Exit, .. }] => {}
            [next, ..] => diagnostics.report(unreachable_code(next.span, statement.span, obstacle)),
        }
        return WaysOut { past_the_end: false, by_break };
    }
    WaysOut { past_the_end: true, by_break }
}
