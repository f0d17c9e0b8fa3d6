//! Warns of statements that can never run, because a loop's condition is a literal.

use super::tree::{Program, Statement, StatementKind};
use crate::diagnostic::Diagnostics;
use crate::frontend::shared::unreachable_code;
use crate::source::Span;

pub fn check(program: &Program, diagnostics: &mut Diagnostics) {
    endless_among(&program.body, diagnostics);
}

/// The condition of an endless loop that `body` always reaches, if there is one.
fn endless_among(body: &[Statement], diagnostics: &mut Diagnostics) -> Option<Span> {
    let mut statements = body.iter();
    let cause = statements.find_map(|statement| endless_in(statement, diagnostics))?;
    if let Some(next) = statements.next() {
        let why = "this condition is always `1`, so its loop never ends";
        diagnostics.report(unreachable_code(next.span, cause, why));
    }
    Some(cause)
}

fn endless_in(statement: &Statement, diagnostics: &mut Diagnostics) -> Option<Span> {
    match &statement.kind {
        StatementKind::Do(body) => endless_among(body, diagnostics),
        StatementKind::If { condition, .. } => {
            statement.parts().skip(1).for_each(|way| _ = endless_in(way, diagnostics));
            endless_in(condition, diagnostics)
        }
        StatementKind::Loop { condition, body } => match &condition.kind {
            StatementKind::Value(text) if text == "1" => {
                endless_among(body, diagnostics).or(Some(condition.span))
            }
            StatementKind::Value(_) => {
                let why = "this condition is never `1`";
                diagnostics.report(unreachable_code(body.first()?.span, condition.span, why));
                None
            }
            _ => {
                endless_among(body, diagnostics);
                endless_in(condition, diagnostics)
            }
        },
        _ => statement.parts().find_map(|operand| endless_in(operand, diagnostics)),
    }
}
