//! Global value numbering: reuses an equal instruction that dominates each one, and simplifies what
//! is left using the branches that lead to it.
//!
//! ```text
//! a = x + 1                        a = x + 1
//! if a == 3:                 =>    if a == 3:
//!     print (x + 1) * 2                print 6
//! ```

use super::dead_code;
use super::fold::Folder;
use crate::ir::flow::{Dominators, Flow, Visit};
use crate::ir::{
    Binary, Block, Comparison, Dynamic, Emit, Exit, Function, Instruction, Op, Position, Routine,
    Type, Unary, Value,
};
use crate::passes::analysis::scoped::ScopedMap;

pub fn run(function: &mut Function) {
    let flow = Flow::of(function);
    let dominators = Dominators::of(&flow);
    let mut numbering = Numbering {
        folder: Folder::new(function, Position::NOWHERE),
        leaders: ScopedMap::default(),
    };
    for &visit in &dominators.walk {
        match visit {
            Visit::Enter(block) => numbering.enter(block, flow.only_predecessor(block)),
            Visit::Leave => {
                numbering.folder.available.leave();
                numbering.leaders.leave();
            }
        }
    }
    dead_code::run_with(function, &flow);
}

struct Numbering<'a> {
    folder: Folder<'a>,
    /// What to use in place of a value, in the blocks that are being walked.
    leaders: ScopedMap<Value, Value>,
}

impl Numbering<'_> {
    fn enter(&mut self, block: Block, only_predecessor: Option<Block>) {
        self.folder.available.enter();
        self.leaders.enter();

        if let Some(from) = only_predecessor
            && let Some((condition, outcome)) = self.folder.function[from].exit.shown_by(block)
        {
            self.assume(condition, outcome);
        }
        for value in std::mem::take(&mut self.folder.function[block].body) {
            let simpler = self.instruction(value);
            if simpler != value {
                self.leaders.insert(value, simpler);
            }
        }
        self.folder.function[block].body = std::mem::take(&mut self.folder.body);
        self.exit(block);
    }

    fn leader(&self, value: Value) -> Value {
        std::iter::successors(Some(value), |value| self.leaders.get(value)).last().unwrap_or(value)
    }

    fn instruction(&mut self, value: Value) -> Value {
        let mut args = self.folder.function[value].args.clone();
        args.iter_mut().for_each(|arg| *arg = self.leader(*arg));
        match self.folder.function[value].op {
            // These serve only inference, which has run by now.
            Op::Dynamic(Dynamic::Pi { .. }) => args[0],
            Op::Runtime(Routine::Truth) if let Some(condition) = self.boxed_condition(args[0]) => {
                condition
            }
            _ => self.folder.rewrite(value, &args),
        }
    }

    fn boxed_condition(&self, value: Value) -> Option<Value> {
        let function = &self.folder.function;
        let unboxed = function[value]
            .args
            .first()
            .filter(|_| function[value].op == Op::Dynamic(Dynamic::Box));
        unboxed.copied().filter(|&unboxed| function[unboxed].ty == Type::Bool)
    }

    fn exit(&mut self, block: Block) {
        let mut exit = std::mem::take(&mut self.folder.function[block].exit);
        exit.operands_mut().iter_mut().for_each(|operand| *operand = self.leader(*operand));
        if let Some((condition, [if_true, if_false])) = exit.fork()
            && self.folder.function[condition].op == Op::Unary(Unary::Not)
        {
            let opposite = self.leader(self.folder.function[condition].args[0]);
            exit = match exit {
                Exit::Guard(.., wanted) => Exit::Guard(opposite, [if_false, if_true], !wanted),
                _ => Exit::Branch(opposite, [if_false, if_true]),
            };
        }
        self.folder.function[block].exit = exit;
    }

    fn assume(&mut self, condition: Value, truth: bool) {
        let mut pending = vec![(condition, truth)];
        while let Some((condition, truth)) = pending.pop() {
            if self.folder.known(self.leader(condition)).is_some() {
                continue;
            }
            let constant = self.folder.boolean(truth);
            self.leaders.insert(condition, constant);
            let instruction = &self.folder.function[condition];
            match (instruction.op, truth, &instruction.args[..]) {
                (Op::Unary(Unary::Not), _, &[operand]) => pending.push((operand, !truth)),
                (Op::Unary(Unary::Overflowed), false, &[result]) => {
                    let Instruction { op, args, ty, .. } = &self.folder.function[result];
                    if op.is_checked() {
                        self.folder.available.insert((*op, args[..].into(), *ty), result);
                    }
                }
                (Op::Binary(Binary::And), true, &[left, right])
                | (Op::Binary(Binary::Or), false, &[left, right]) => {
                    pending.extend([(left, truth), (right, truth)]);
                }
                (Op::Compare(Comparison::Equal), true, &[left, right])
                    if self.folder.known(right).is_some() && self.folder.known(left).is_none() =>
                {
                    self.leaders.insert(left, right);
                }
                _ => {}
            }
        }
    }
}
