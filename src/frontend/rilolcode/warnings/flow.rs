//! Warns of statements that can never run.

use crate::diagnostic::Diagnostics;
use crate::frontend::rilolcode::tree::{
    Binding, Block, Condition, ExprKind, Literal, LoopForm, Program, Statement, StatementKind,
};
use crate::frontend::shared::unreachable_code;

pub fn report_unreachable(program: &Program, diagnostics: &mut Diagnostics) {
    block(&program.body, diagnostics);
    for function in program.functions.values() {
        block(&function.body, diagnostics);
    }
}

/// The ways in which control can get past some code.
#[derive(Clone, Copy, Default)]
struct Exits {
    at_its_end: bool,
    by_break: bool,
}

impl Exits {
    const NORMAL: Self = Self { at_its_end: true, by_break: false };

    fn or(self, other: Self) -> Self {
        Self {
            at_its_end: self.at_its_end || other.at_its_end,
            by_break: self.by_break || other.by_break,
        }
    }
}

fn block(statements: &Block, diagnostics: &mut Diagnostics) -> Exits {
    let mut by_break = false;
    for (index, current) in statements.iter().enumerate() {
        let exits = statement(current, diagnostics);
        by_break |= exits.by_break;
        if exits.at_its_end {
            continue;
        }
        // A closing `END`, or a case's `BREAK` after its `RETURN`, is harmless and common.
        let matters =
            |next: &&Statement| !matches!(next.kind, StatementKind::End | StatementKind::Break);
        if let Some(next) = statements[index + 1..].iter().find(matters) {
            let why = "nothing goes on past this";
            diagnostics.report(unreachable_code(next.span, current.span, why));
        }
        return Exits { at_its_end: false, by_break };
    }
    Exits { at_its_end: true, by_break }
}

fn statement(statement: &Statement, diagnostics: &mut Diagnostics) -> Exits {
    let mut optional =
        |body: &Option<Block>| body.as_ref().map_or(Exits::NORMAL, |body| block(body, diagnostics));
    match &statement.kind {
        StatementKind::Break => Exits { at_its_end: false, by_break: true },
        StatementKind::Continue | StatementKind::Return(_) | StatementKind::End => Exits::default(),
        StatementKind::Call(call) if never_returns(&call.kind) => Exits::default(),
        StatementKind::If { arms, otherwise } => {
            let last = optional(otherwise);
            arms.iter().fold(last, |exits, arm| exits.or(block(&arm.body, diagnostics)))
        }
        StatementKind::Switch { cases, default, .. } => {
            let last = optional(default);
            let any =
                cases.iter().fold(last, |exits, case| exits.or(block(&case.body, diagnostics)));
            Exits { at_its_end: last.at_its_end || any.by_break, by_break: false }
        }
        StatementKind::Loop { form, body } => {
            let is_endless = matches!(form, LoopForm::Until(condition) if never_holds(condition));
            Exits { at_its_end: block(body, diagnostics).by_break || !is_endless, by_break: false }
        }
        _ => Exits::NORMAL,
    }
}

fn never_holds(condition: &Condition) -> bool {
    matches!(condition.value.kind,
        ExprKind::Literal(Literal::Boolean(value)) if value != condition.expected)
}

fn never_returns(call: &ExprKind) -> bool {
    let ExprKind::Call { callee, .. } = call else { return false };
    let ExprKind::Name(name) = callee.kind else { return false };
    let Binding::Library(item) = name.meaning() else { return false };
    item.routine().is_some_and(|routine| routine.result().is_none())
}
