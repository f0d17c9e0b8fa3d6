//! Lowers statements other than loops.

use crate::frontend::rilolcode::lower::state::{Access, Lowerer};
use crate::frontend::rilolcode::tree::{
    Arm, Block, Case, Expr, ExprKind, Literal, Statement, StatementKind, Target,
};
use crate::ir::{self, Emit, Routine, Value};

impl Lowerer<'_> {
    pub fn statements(&mut self, statements: &[Statement]) {
        let Some(first) = statements.first() else { return };
        self.lowering.open_block(first.span);
        statements.iter().for_each(|statement| self.statement(statement));
        self.lowering.close_block();
    }

    pub fn statement(&mut self, statement: &Statement) {
        if !matches!(statement.kind, StatementKind::If { .. } | StatementKind::Loop { .. }) {
            self.lowering.statement(&mut self.code, statement.span);
        }
        match &statement.kind {
            StatementKind::Define { variable, initial } => {
                let value = self.initial(initial);
                self.define(*variable, value);
            }
            StatementKind::DefineInterpreted { name, initial } => {
                let (text, value) = (self.interpreted_name(name), self.initial(initial));
                self.interpret(Access::Define, text, value, name.scope);
            }
            StatementKind::Set { target, value } => {
                let value = self.expression(value);
                let location = self.locate(target);
                self.store(location, value);
            }
            StatementKind::Step { target, operator, amount } => {
                self.update(target, |this, old| this.operate(*operator, old, amount))
            }
            StatementKind::ChangeType { target, to } => {
                self.update(target, |this, old| this.cast(old, *to))
            }
            StatementKind::Get(target) => {
                self.update(target, |this, old| this.code.runtime(Routine::Get, &[old]))
            }
            StatementKind::Input(target) => {
                let location = self.locate(target);
                let line = self.code.runtime(Routine::Input, &[]);
                self.store(location, line);
            }
            StatementKind::Print { value, ends_line } => self.print(value.as_ref(), *ends_line),
            StatementKind::Call(call) => _ = self.expression(call),
            StatementKind::If { arms, otherwise } => self.conditional(arms, otherwise.as_ref()),
            StatementKind::Switch { subject, cases, default } => {
                self.switch(subject, cases, default.as_ref())
            }
            StatementKind::Loop { form, body } => self.repeat(form, body, statement.span),
            StatementKind::Break => self.jump_out(self.frame.breaks.last().copied()),
            StatementKind::Continue => self.jump_out(self.frame.continues.last().copied()),
            StatementKind::Return(value) => {
                let value =
                    if let Some(value) = value { self.expression(value) } else { self.nil() };
                self.code.leave(Some(value));
            }
            StatementKind::Pass => {}
            StatementKind::End => {
                let status = self.small(0);
                self.code.diverge(Routine::ExitWith, &[status]);
            }
        }
    }

    fn jump_out(&mut self, innermost: Option<ir::Block>) {
        self.code.jump(innermost.expect("the parser checked that there is one"), &[]);
    }

    /// Evaluates the target once, and stores what `change` makes of its value.
    fn update(&mut self, target: &Target, change: impl FnOnce(&mut Self, Value) -> Value) {
        let location = self.locate(target);
        let old = self.load(location);
        let new = change(self, old);
        self.store(location, new);
    }

    fn print(&mut self, value: Option<&Expr>, ends_line: bool) {
        match value {
            None => {}
            Some(Expr { kind: ExprKind::Literal(Literal::String(text)), .. }) => {
                self.lowering.write(&mut self.code, text)
            }
            Some(value) => {
                let value = self.expression(value);
                self.code.runtime(Routine::Print, &[value]);
            }
        }
        if ends_line {
            self.lowering.write(&mut self.code, "\n");
        }
    }

    fn conditional(&mut self, arms: &[Arm], otherwise: Option<&Block>) {
        let after = self.code.block();
        for arm in arms {
            let next = self.code.block();
            self.lowering.statement(&mut self.code, arm.span);
            self.decide(&arm.condition, true, next);
            self.statements(&arm.body);
            self.code.jump(after, &[]);
            self.code.enter(next);
        }
        self.statements(otherwise.map_or(&[], Vec::as_slice));
        self.code.fall_into(after);
    }

    fn switch(&mut self, subject: &Expr, cases: &[Case], default: Option<&Block>) {
        let subject = self.expression(subject);
        let mut bodies = Vec::new();
        for case in cases {
            let (matches, body) = (self.equals(subject, &case.value), self.code.block());
            self.code.leave_if(matches, body);
            bodies.push((body, case.body.as_slice()));
        }
        let (unmatched, after) = (self.code.block(), self.code.block());
        bodies.push((unmatched, default.map_or(&[], Vec::as_slice)));
        self.code.jump(unmatched, &[]);

        self.frame.breaks.push(after);
        for (block, body) in bodies {
            self.code.fall_into(block);
            self.statements(body);
        }
        self.frame.breaks.pop();
        self.code.fall_into(after);
    }
}
