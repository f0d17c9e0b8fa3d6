//! Lowers an Omgrofl program to the IR. Every variable is a machine byte.

use super::tree::{self, Comparison, Condition, Header, Operand, Statement, StatementKind};
use crate::frontend::{Lowering, Tree, names};
use crate::ir::{
    self, Binary, Block, Builder, Emit, NameId, Routine, ShownAs, Type, Unary, Value, Variable,
};
use crate::source::{Sources, Span};

impl Tree for tree::Program {
    fn listing(&self, _: &Sources) -> String {
        self.to_string()
    }

    fn lower(&self, mut lowering: Lowering) -> ir::Program {
        let mut code = lowering.entry();
        let variables = self.variables.iter().map(|_| code.variable(Type::Byte)).collect();
        let names = lowering.name_variables(&self.variables, ShownAs::Byte);
        lowering.tables().shows_queue = lowering.shows_variables();
        let assignments = vec![0; self.variables.len()];
        let mut lowerer =
            Lowerer { lowering, code, variables, names, assignments, loop_ends: Vec::new() };
        lowerer.statements(&self.body);
        lowerer.lowering.finish(lowerer.code)
    }
}

struct Lowerer<'a> {
    lowering: Lowering<'a>,
    code: Builder,
    variables: Vec<Variable>,
    names: Vec<Option<NameId>>,
    /// How many assignments to each variable have been lowered.
    assignments: Vec<usize>,
    /// Where `tldr` goes in each enclosing loop.
    loop_ends: Vec<Block>,
}

impl Lowerer<'_> {
    fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        self.lowering.statement(&mut self.code, statement.span);
        match statement.kind {
            StatementKind::Assign(variable, operand) => {
                let value = self.operand(operand);
                self.set(variable, value);
            }
            StatementKind::Increment(variable) => self.step(variable, 1),
            StatementKind::Decrement(variable) => self.step(variable, -1),
            StatementKind::Read(variable) => {
                let word = self.lowering.read_byte(&mut self.code);
                self.set_from_word(variable, word);
            }
            StatementKind::Write(operand) => self.give(Routine::WriteByte, operand),
            StatementKind::Push(operand) => self.give(Routine::Push, operand),
            StatementKind::Sleep(operand) => self.give(Routine::Sleep, operand),
            StatementKind::Pop(variable) => self.take(Routine::PopNewest, variable),
            StatementKind::Dequeue(variable) => self.take(Routine::PopOldest, variable),
            StatementKind::Exit => self.code.leave(None),
            StatementKind::Break => {
                self.code.jump(*self.loop_ends.last().expect("the parser checked this"), &[])
            }
            StatementKind::Block(ref block) => match block.header {
                Header::If(condition) => self.conditional(condition, &block.body),
                Header::Loop => self.repeat(&block.body, block.end, |_, _| {}),
                Header::For { counter, from, to } => self.count(counter, from, to, block),
            },
        }
    }

    fn operand(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Variable(variable) => self.code.get(self.variables[variable.index()]),
            Operand::Number(number) => self.code.constant(Type::Byte, number.into()),
        }
    }

    fn set(&mut self, variable: tree::Variable, value: Value) {
        self.code.set(self.variables[variable.index()], value);
        self.assignments[variable.index()] += 1;
        if let Some(name) = self.names[variable.index()] {
            names::show(&mut self.code, name, value);
        }
    }

    fn set_from_word(&mut self, variable: tree::Variable, word: Value) {
        let byte = self.code.unary(Unary::Truncate, word);
        self.set(variable, byte);
    }

    fn step(&mut self, variable: tree::Variable, by: i64) {
        let old = self.operand(Operand::Variable(variable));
        let new = self.code.binary_with(Binary::Add, old, by);
        self.set(variable, new);
    }

    fn give(&mut self, routine: Routine, operand: Operand) {
        let byte = self.operand(operand);
        let word = self.code.unary(Unary::Extend, byte);
        self.code.runtime(routine, &[word]);
    }

    fn take(&mut self, routine: Routine, variable: tree::Variable) {
        let word = self.code.runtime(routine, &[]);
        self.set_from_word(variable, word);
    }

    fn conditional(&mut self, condition: Condition, body: &[Statement]) {
        let (left, right) = (self.operand(condition.left), self.operand(condition.right));
        let mut holds = match condition.comparison {
            Comparison::Equal | Comparison::NotEqual => {
                self.code.compare(ir::Comparison::Equal, left, right)
            }
            Comparison::Greater | Comparison::AtMost => {
                self.code.compare(ir::Comparison::Below, right, left)
            }
        };
        if let Comparison::NotEqual | Comparison::AtMost = condition.comparison {
            holds = self.code.not(holds);
        }
        let after = self.code.block();
        self.lowering.decide(&mut self.code, holds, true, after);
        self.statements(body);
        self.code.fall_into(after);
    }

    /// A loop. `step` writes the code at its `end`, and is given the exit block.
    fn repeat(&mut self, body: &[Statement], end: Span, step: impl FnOnce(&mut Self, Block)) {
        let (top, after) = (self.code.block(), self.code.block());
        self.code.fall_into(top);
        self.loop_ends.push(after);
        self.statements(body);
        self.loop_ends.pop();
        self.lowering.statement(&mut self.code, end);
        step(self, after);
        self.code.jump(top, &[]);
        self.code.enter(after);
    }

    fn count(&mut self, counter: tree::Variable, from: Operand, to: Operand, block: &tree::Block) {
        let (from, to) = (self.operand(from), self.operand(to));
        self.set(counter, from);
        let assignments = self.assignments[counter.index()];
        let code = &mut self.code;
        let goes_down = code.compare(ir::Comparison::Below, to, from);
        let [zero, one, highest] = [0, 1, 255].map(|byte| code.constant(Type::Byte, byte));
        let above = code.subtract(highest, to);
        let [step, range_start, range_span] = [(highest, one), (zero, to), (to, above)]
            .map(|(down, up)| code.select(goes_down, down, up));
        let beyond = code.add(to, step);

        self.repeat(&block.body, block.end, |this, after| {
            let reached = this.operand(Operand::Variable(counter));
            let code = &mut this.code;
            let (stepped, goes_on);
            if this.assignments[counter.index()] == assignments {
                stepped = code.add(reached, step);
                let is_done = code.compare(ir::Comparison::Equal, stepped, beyond);
                goes_on = code.not(is_done);
            } else {
                // The body may have moved the counter past `to`. One range test serves both directions:
                // the loop ends in `to..=255` if it counts up, or in `0..=to` if it counts down.
                let offset = code.subtract(reached, range_start);
                stepped = code.add(reached, step);
                goes_on = code.compare(ir::Comparison::Below, range_span, offset);
            }
            this.set(counter, stepped);
            this.lowering.decide(&mut this.code, goes_on, true, after);
        });
    }
}
