//! How blocks end.

use super::{Block, Function, Operands, Type, Value};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Exit {
    Jump(Block, Operands),
    /// To the first block if the condition is true, else to the second.
    Branch(Value, [Block; 2]),
    /// The same, where this outcome stays in the fast code: see [`Guard`].
    Guard(Value, [Block; 2], bool),
    Return(Operands),
    /// Follows a call that never returns.
    #[default]
    Unreachable,
}

/// A test that fast code relies on. Unless the condition is as `wanted`, the program leaves by the *side
/// exit* for *fallback* code, which can do anything. So a guard may move to where it has another side
/// exit. It may also come to fail too often, and so nothing is inferred from its failure.
#[derive(Clone, Copy)]
pub struct Guard {
    pub condition: Value,
    pub wanted: bool,
    pub next: Block,
    pub side_exit: Block,
}

impl Exit {
    pub fn jump(target: Block) -> Self {
        Exit::Jump(target, Operands::new())
    }

    pub fn successors(&self) -> &[Block] {
        match self {
            Exit::Jump(target, _) => std::slice::from_ref(target),
            Exit::Branch(_, targets) | Exit::Guard(_, targets, _) => targets,
            Exit::Return(_) | Exit::Unreachable => &[],
        }
    }

    pub fn successors_mut(&mut self) -> &mut [Block] {
        match self {
            Exit::Jump(target, _) => std::slice::from_mut(target),
            Exit::Branch(_, targets) | Exit::Guard(_, targets, _) => targets,
            Exit::Return(_) | Exit::Unreachable => &mut [],
        }
    }

    pub fn operands(&self) -> &[Value] {
        match self {
            Exit::Jump(_, operands) | Exit::Return(operands) => operands,
            Exit::Branch(condition, _) | Exit::Guard(condition, ..) => {
                std::slice::from_ref(condition)
            }
            Exit::Unreachable => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Value] {
        match self {
            Exit::Jump(_, operands) | Exit::Return(operands) => operands,
            Exit::Branch(condition, _) | Exit::Guard(condition, ..) => {
                std::slice::from_mut(condition)
            }
            Exit::Unreachable => &mut [],
        }
    }

    /// The condition of a branch or a guard, and where it goes if that is true and if it is false.
    pub fn fork(&self) -> Option<(Value, [Block; 2])> {
        match *self {
            Exit::Branch(condition, targets) | Exit::Guard(condition, targets, _) => {
                Some((condition, targets))
            }
            _ => None,
        }
    }

    pub fn guard(&self) -> Option<Guard> {
        let Exit::Guard(condition, [if_true, if_false], wanted) = *self else { return None };
        let (next, side_exit) = if wanted { (if_true, if_false) } else { (if_false, if_true) };
        Some(Guard { condition, wanted, next, side_exit })
    }

    /// The condition and its outcome, if going to `target` shows them.
    pub fn shown_by(&self, target: Block) -> Option<(Value, bool)> {
        let (condition, [if_true, _]) = self.fork()?;
        self.guard()
            .is_none_or(|guard| guard.next == target)
            .then_some((condition, target == if_true))
    }
}

impl Guard {
    pub fn exit(self) -> Exit {
        let targets =
            if self.wanted { [self.next, self.side_exit] } else { [self.side_exit, self.next] };
        Exit::Guard(self.condition, targets, self.wanted)
    }
}

impl Function {
    /// Makes the branch or the guard that ends `block` always have this outcome. Its edges stay until
    /// the next clean-up.
    pub fn decide(&mut self, block: Block, outcome: bool) {
        self[block].exit.operands_mut()[0] = self.constant(Type::Bool, outcome.into());
    }
}
