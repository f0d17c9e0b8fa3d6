//! Writing code just before a loop, guards included.

use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{Binary, Block, Comparison, Emit, Exit, Function, Op, Position, Type, Value};

/// A branch that stays in the fast code only if its condition is as `wanted`.
#[derive(Clone, Copy)]
pub struct Guard {
    pub condition: Value,
    pub wanted: bool,
    pub next: Block,
    pub side_exit: Block,
}

impl Guard {
    /// The guard that ends `block`, if one does.
    pub fn of(function: &Function, block: Block) -> Option<Self> {
        let Exit::Branch(condition, [if_true, if_false]) = function[block].exit else {
            return None;
        };
        let is_side_exit = |target: Block| function[target].cold && function[target].fallback;
        let wanted = is_side_exit(if_false);
        let (next, side_exit) = if wanted { (if_true, if_false) } else { (if_false, if_true) };
        let is_guard = !function[block].fallback && is_side_exit(side_exit) && !is_side_exit(next);
        is_guard.then_some(Self { condition, wanted, next, side_exit })
    }

    pub fn exit(self) -> Exit {
        let targets =
            if self.wanted { [self.next, self.side_exit] } else { [self.side_exit, self.next] };
        Exit::Branch(self.condition, targets)
    }

    /// Whether a `later` guard may take its side exit. One that merely meets a number of another type
    /// fails too often to leave its loop.
    pub fn can_serve(self, function: &Function, later: Self) -> bool {
        function[self.side_exit].unlikely || !function[later.side_exit].unlikely
    }

    /// Makes the guard at the end of `block` always pass. Its edges stay until the next clean-up.
    pub fn remove(self, function: &mut Function, block: Block) {
        let condition = function.constant(Type::Bool, self.wanted.into());
        function[block].exit = Self { condition, ..self }.exit();
    }
}

/// The block that ends in an anchor which the loop can use, as nothing between them has an effect.
pub fn anchor_of(function: &Function, flow: &Flow, each: &Loop) -> Option<Block> {
    let [mut block] = each.entries[..] else { return None };
    while !function[block].body.iter().any(|&value| function[value].op.has_effect()) {
        block = flow.only_predecessor(block)?;
        if Guard::of(function, block)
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
    pub fn of(function: &'a mut Function, flow: &Flow, each: &Loop) -> Option<Self> {
        let [block] = each.entries[..] else { return None };
        let anchor = anchor_of(function, flow, each).and_then(|anchor| Guard::of(function, anchor));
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
            (Op::Refine(claim), &[word]) => {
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
