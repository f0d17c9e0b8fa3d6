//! Lowers the forms of `LOOP`.

use dashu_int::IBig;

use crate::frontend::rilolcode::lower::state::Lowerer;
use crate::frontend::rilolcode::tree::{Expr, ExprKind, Literal, LoopForm, Statement, VariableId};
use crate::ir::{Binary, Block, Comparison, Emit, Routine, Type, Value};
use crate::source::Span;

/// A loop's header and body.
#[derive(Clone, Copy)]
struct Loop<'a> {
    header: Span,
    body: &'a [Statement],
}

impl Lowerer<'_> {
    pub fn repeat(&mut self, form: &LoopForm, body: &[Statement], header: Span) {
        let each = Loop { header, body };
        self.code.at = self.lowering.position(header);
        self.lowering.open_block(header);
        match form {
            LoopForm::Until(condition) => {
                self.skeleton(each, |this, after| this.decide(condition, false, after), |_| {})
            }
            LoopForm::Times(count) => self.times(each, count),
            LoopForm::Range { variable, first, last, step } => {
                self.range(each, *variable, first, last, step.as_deref())
            }
            LoopForm::Each { variable, source } => self.through(each, *variable, source),
        }
        self.lowering.close_block();
    }

    /// `start` begins an iteration or jumps to the exit block that it is given. `advance` ends one.
    fn skeleton(
        &mut self,
        each: Loop,
        start: impl FnOnce(&mut Self, Block),
        advance: impl FnOnce(&mut Self),
    ) {
        let (top, latch, after) = (self.code.block(), self.code.block(), self.code.block());
        self.code.fall_into(top);
        self.lowering.statement(&mut self.code, each.header);
        start(self, after);
        self.frame.breaks.push(after);
        self.frame.continues.push(latch);
        self.statements(each.body);
        self.frame.breaks.pop();
        self.frame.continues.pop();
        self.code.fall_into(latch);
        self.code.at = self.lowering.position(each.header);
        advance(self);
        self.code.jump(top, &[]);
        self.code.enter(after);
    }

    /// A loop with a hidden counter, which `start` is given and `advance` moves.
    fn counted(
        &mut self,
        each: Loop,
        first: Value,
        start: impl FnOnce(&mut Self, Value, Block) -> Value,
        advance: impl FnOnce(&mut Self, Value) -> Value,
    ) {
        let ty = self.code.type_of(first);
        let counter = self.code.variable(ty);
        self.code.set(counter, first);
        let start = |this: &mut Self, after| {
            let count = this.code.get(counter);
            let count = start(this, count, after);
            this.code.set(counter, count);
        };
        self.skeleton(each, start, |this| {
            let count = this.code.get(counter);
            let moved = advance(this, count);
            this.code.set(counter, moved);
        });
    }

    fn times(&mut self, each: Loop, count: &Expr) {
        let count = self.expression(count);
        let count = self.code.runtime(Routine::Count, &[count]);
        let (zero, one) = (self.small(0), self.small(1));
        let start = |this: &mut Self, left, after| {
            let goes_on = this.code.runtime(Routine::Less, &[zero, left]);
            this.lowering.decide(&mut this.code, goes_on, true, after);
            left
        };
        self.counted(each, count, start, |this, left| {
            this.code.runtime(Routine::Subtract, &[left, one])
        });
    }

    fn range(
        &mut self,
        each: Loop,
        variable: VariableId,
        first: &Expr,
        last: &Expr,
        step: Option<&Expr>,
    ) {
        let (first, last) = (self.expression(first), self.expression(last));
        let literal_step = match step.map(|step| &step.kind) {
            None => Some(IBig::ONE),
            Some(ExprKind::Literal(Literal::Integer(integer))) if !integer.is_zero() => {
                Some(integer.clone())
            }
            Some(_) => None,
        };
        let step = if let Some(step) = step { self.expression(step) } else { self.small(1) };
        let [first, last] = [first, last].map(|bound| self.code.runtime(Routine::Count, &[bound]));
        let (step, rises) = match literal_step {
            Some(literal) => (step, self.code.boolean(literal > IBig::ZERO)),
            None => self.checked_step(step),
        };

        let start = |this: &mut Self, count, after| {
            let [rising, falling, within] = [(); 3].map(|()| this.code.block());
            this.code.branch(rises, rising, falling);
            for (direction, operands) in [(rising, [count, last]), (falling, [last, count])] {
                this.code.enter(direction);
                let goes_on = this.code.runtime(Routine::LessOrEqual, &operands);
                this.lowering.decide(&mut this.code, goes_on, true, after);
                this.code.jump(within, &[]);
            }
            this.code.enter(within);
            this.define(variable, count);
            count
        };
        self.counted(each, first, start, |this, count| {
            this.code.runtime(Routine::Add, &[count, step])
        });
    }

    /// The step as a plain integer, and whether it is positive.
    fn checked_step(&mut self, step: Value) -> (Value, Value) {
        let (step, zero) = (self.code.runtime(Routine::Count, &[step]), self.small(0));
        let is_zero = self.code.runtime(Routine::Equal, &[step, zero]);
        self.fail_if(is_zero, "a RANGE's step cannot be 0");
        (step, self.code.runtime(Routine::Less, &[zero, step]))
    }

    fn through(&mut self, each: Loop, variable: VariableId, source: &Expr) {
        let container = self.expression(source);
        let (size, zero) = (self.code.runtime(Routine::StartWalk, &[container]), self.code.word(0));
        let iterations = self.code.variable(Type::Word);
        self.code.set(iterations, zero);
        let start = |this: &mut Self, position, after| {
            let made = this.code.get(iterations);
            let position =
                this.code.runtime(Routine::SkipRemoved, &[container, position, size, made]);
            let one_more = this.code.binary_with(Binary::Add, made, 1);
            this.code.set(iterations, one_more);
            let end = this.code.runtime(Routine::WalkEnd, &[container]);
            let goes_on = this.code.compare(Comparison::Below, position, end);
            this.lowering.decide(&mut this.code, goes_on, true, after);
            let item = this.code.runtime(Routine::ItemAt, &[container, position]);
            this.define(variable, item);
            position
        };
        self.counted(each, zero, start, |this, position| {
            this.code.binary_with(Binary::Add, position, 1)
        });
    }
}
