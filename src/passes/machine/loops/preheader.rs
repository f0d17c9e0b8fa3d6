//! Writing code just before a loop, guards included.

use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{Binary, Block, Comparison, Emit, Function, Guard, Op, Position, Type, Value};

/// The block that ends in an anchor which the loop can use, as nothing between them has an effect.
pub fn anchor_of(function: &Function, flow: &Flow, the_loop: &Loop) -> Option<Block> {
    let [mut block] = the_loop.entries[..] else { return None };
    while !function[block].body.iter().any(|&value| function[value].op.has_effect()) {
        block = flow.only_predecessor(block)?;
        if function[block]
            .exit
            .guard()
            .is_some_and(|guard| function[guard.condition].op == Op::Anchor)
        {
            return Some(block);
        }
    }
    None
}

/// Adds to the end of the one block that enters a loop.
pub struct Preheader<'a> {
    pub function: &'a mut Function,
    /// It changes with each guard.
    pub block: Block,
    /// That of the loop's anchor, if it has one.
    side_exit: Option<Block>,
}

impl<'a> Preheader<'a> {
    pub fn of(function: &'a mut Function, flow: &Flow, the_loop: &Loop) -> Option<Self> {
        let [block] = the_loop.entries[..] else { return None };
        let anchor =
            anchor_of(function, flow, the_loop).and_then(|anchor| function[anchor].exit.guard());
        Some(Self { function, block, side_exit: anchor.map(|guard| guard.side_exit) })
    }

    pub fn can_guard(&self) -> bool {
        self.side_exit.is_some()
    }

    /// What the header's parameter with this index is at first.
    pub fn initial(&self, index: usize) -> Value {
        self.function[self.block].exit.operands()[index]
    }

    pub fn guard(&mut self, condition: Value, wanted: bool) {
        let (next, side_exit) =
            (self.function.add_block(), self.side_exit.expect("the loop has an anchor"));
        let exit = Guard { condition, wanted, next, side_exit }.exit();
        self.function[next].exit = std::mem::replace(&mut self.function[self.block].exit, exit);
        self.block = next;
    }

    pub fn guard_small(&mut self, word: Value) {
        let tag = self.binary_with(Binary::And, word, 1);
        let is_small = self.compare_with(Comparison::Equal, tag, 0);
        self.guard(is_small, true);
    }

    /// Adds the guards that `value` needs to run here: those for a proof's claim or an element's index.
    pub fn guard_use(&mut self, value: Value) {
        match (self.function[value].op, &self.function[value].args[..]) {
            (Op::Refine(claim), &[word]) if claim.is_testable() => {
                claim.test(self, word, |this, holds| this.guard(holds, true))
            }
            (Op::Load(access) | Op::Store(access), &[_, index, length, ..])
                if access.is_indexed() =>
            {
                self.guard_small(index);
                let is_inside = self.compare(Comparison::Below, index, length);
                self.guard(is_inside, true);
            }
            _ => {}
        }
    }
}

impl Emit for Preheader<'_> {
    fn function(&mut self) -> &mut Function {
        self.function
    }

    fn emit_typed(&mut self, op: Op, args: &[Value], ty: Type) -> Value {
        let value = self.function.add_value(op, args, ty, Position::NOWHERE);
        self.function[self.block].body.push(value);
        value
    }
}
