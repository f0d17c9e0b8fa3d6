//! Lowers conditions, and the expressions that branch.

use crate::abi::tag;
use crate::frontend::rilolcode::library::is_absent;
use crate::frontend::rilolcode::lower::state::Lowerer;
use crate::frontend::rilolcode::tree::{Condition, Expr, ExprKind, Literal};
use crate::ir::{Block, Dynamic, Emit, Routine, Test, Value};

impl Lowerer<'_> {
    /// Falls through if the truth of `condition` equals `wanted`, and else jumps to `otherwise`.
    pub fn decide(&mut self, condition: &Condition, wanted: bool, otherwise: Block) {
        let (stays, leaves) = (self.code.block(), self.code.block());
        let targets = if wanted == condition.expected { [stays, leaves] } else { [leaves, stays] };
        self.branch_on(&condition.value, targets);
        self.lowering.go_on_from(&mut self.code, [stays, leaves], wanted, otherwise);
    }

    fn branch_on(&mut self, expr: &Expr, [if_true, if_false]: [Block; 2]) {
        match &expr.kind {
            ExprKind::Not(operand) => self.branch_on(operand, [if_false, if_true]),
            ExprKind::Both(first, second) | ExprKind::Either(first, second) => {
                let undecided = self.code.block();
                let after_first = match expr.kind {
                    ExprKind::Both(..) => [undecided, if_false],
                    _ => [if_true, undecided],
                };
                self.branch_on(first, after_first);
                self.code.enter(undecided);
                self.branch_on(second, [if_true, if_false]);
            }
            _ => {
                let value = self.expression(expr);
                let truth = self.code.runtime(Routine::Truth, &[value]);
                self.code.branch(truth, if_true, if_false);
            }
        }
    }

    /// The `BOOLEAN` that `NOT`, `BOTH` or `EITHER` yields.
    pub fn logic(&mut self, expr: &Expr) -> Value {
        self.choice(|this, done| {
            let targets = [this.code.block(), this.code.block()];
            this.branch_on(expr, targets);
            for (block, word) in targets.into_iter().zip([tag::TRUE, tag::FALSE]) {
                this.code.enter(block);
                let result = this.code.tagged(word);
                this.code.jump(done, &[result]);
            }
        })
    }

    /// Whether `left` equals what `right` yields.
    pub fn equals(&mut self, left: Value, right: &Expr) -> Value {
        let right = match &right.kind {
            _ if is_absent(right) => return self.code.dynamic(Dynamic::Is(Test::Unset), &[left]),
            // Such a string is most often compared with a character, and characters compare inline.
            ExprKind::Literal(Literal::String(text)) if let Ok(only) = text.parse::<char>() => {
                self.code.tagged(tag::character(only.into()))
            }
            _ => self.expression(right),
        };
        self.code.runtime(Routine::Equal, &[left, right])
    }

    /// `MAXIMA` or `MINIMA`. A tie yields the first value.
    pub fn extreme(&mut self, first: &Expr, second: &Expr, is_maximum: bool) -> Value {
        let (first, second) = (self.expression(first), self.expression(second));
        let operands = if is_maximum { [first, second] } else { [second, first] };
        let second_wins = self.code.runtime(Routine::Less, &operands);
        self.choice(|this, done| {
            this.arm(second_wins, done, |_| second);
            this.code.jump(done, &[first]);
        })
    }
}
