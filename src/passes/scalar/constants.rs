//! Sparse conditional constant propagation. It assumes that a value is constant until shown
//! otherwise, and so finds those that stay constant around a loop.
//!
//! ```text
//! x = 1; loop { if x != 1 { x = 2 }; print x }    =>    loop { print 1 }
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::evaluate::evaluate;
use super::simplify_cfg;
use crate::ir::{Binary, Block, Dynamic, Exit, Function, Op, Value};

#[derive(Clone, Copy, Default, PartialEq)]
enum Lattice {
    #[default]
    Unreached,
    Constant(i64),
    Varies,
}

impl Lattice {
    fn bits(self) -> Option<i64> {
        if let Self::Constant(bits) = self { Some(bits) } else { None }
    }

    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unreached, known) | (known, Self::Unreached) => known,
            _ if self == other => self,
            _ => Self::Varies,
        }
    }
}

#[derive(Clone, Copy)]
enum User {
    Instruction(Value),
    Exit(Block),
    /// A parameter, and what one jump passes for it.
    Argument(Value, Value),
}

struct Propagation<'a> {
    function: &'a Function,
    users: SecondaryMap<Value, SmallVec<[(Block, User); 2]>>,
    knowledge: SecondaryMap<Value, Lattice>,
    reached: EntitySet<Block>,
    pending: Vec<User>,
}

pub fn run(function: &mut Function) {
    let knowledge = Propagation::solve(function);
    let mut replacements = FxHashMap::default();
    for (value, &known) in knowledge.iter() {
        if let Lattice::Constant(bits) = known {
            replacements.insert(value, function.constant(function[value].ty, bits));
        }
    }
    if !replacements.is_empty() {
        function.replace_uses(&replacements);
        simplify_cfg::run(function);
    }
}

impl<'a> Propagation<'a> {
    fn solve(function: &'a Function) -> SecondaryMap<Value, Lattice> {
        let mut users = SecondaryMap::<_, SmallVec<_>>::with_capacity(function.values.len());
        for (block, data) in &function.blocks {
            for &value in &data.body {
                for &arg in &function[value].args {
                    users[arg].push((block, User::Instruction(value)));
                }
            }
            if let Exit::Jump(target, args) = &data.exit {
                for (&param, &arg) in function[*target].params.iter().zip(args) {
                    users[arg].push((block, User::Argument(param, arg)));
                }
            } else if let Some((condition, _)) = data.exit.fork() {
                users[condition].push((block, User::Exit(block)));
            }
        }
        let mut this = Self {
            function,
            users,
            knowledge: SecondaryMap::with_capacity(function.values.len()),
            reached: EntitySet::new(),
            pending: Vec::new(),
        };
        function.params().iter().for_each(|&param| this.learn(param, Lattice::Varies));
        this.reach(function.entry());
        while let Some(user) = this.pending.pop() {
            match user {
                User::Instruction(value) => this.learn(value, this.instruction(value)),
                User::Exit(block) => this.exit(block),
                User::Argument(param, arg) => this.learn(param, this.of(arg)),
            }
        }
        this.knowledge
    }

    fn of(&self, value: Value) -> Lattice {
        match self.function[value].op {
            Op::Constant(bits) => Lattice::Constant(bits),
            op if op.is_floating() => Lattice::Varies,
            _ => self.knowledge[value],
        }
    }

    fn learn(&mut self, value: Value, more: Lattice) {
        let joined = self.knowledge[value].join(more);
        if std::mem::replace(&mut self.knowledge[value], joined) != joined {
            let users =
                self.users[value].iter().filter(|&&(block, _)| self.reached.contains(block));
            self.pending.extend(users.map(|&(_, user)| user));
        }
    }

    fn reach(&mut self, block: Block) {
        if self.reached.insert(block) {
            self.pending.push(User::Exit(block));
            for &value in &self.function[block].body {
                let first = self.instruction(value);
                // No user needs to be queued: those in this block come next, and the blocks that
                // this one dominates have not been reached yet.
                self.knowledge[value] = first;
            }
        }
    }

    fn instruction(&self, value: Value) -> Lattice {
        let instruction = &self.function[value];
        let args: SmallVec<[Lattice; 4]> =
            instruction.args.iter().map(|&arg| self.of(arg)).collect();
        let all_ones = Lattice::Constant(instruction.ty.wrap(-1));
        match (instruction.op, &args[..]) {
            (
                Op::Select,
                &[Lattice::Constant(0), _, chosen] | &[Lattice::Constant(_), chosen, _],
            ) => chosen,
            (Op::Dynamic(Dynamic::Pi { .. }), &[tested, _]) => tested,
            (Op::Select, &[_, if_true, if_false]) => if_true.join(if_false),
            (Op::Binary(Binary::And | Binary::Multiply), _)
                if args.contains(&Lattice::Constant(0)) =>
            {
                Lattice::Constant(0)
            }
            (Op::Binary(Binary::Or), _) if args.contains(&all_ones) => all_ones,
            (op, _) => {
                let bits: Option<SmallVec<[i64; 4]>> = args.iter().map(|arg| arg.bits()).collect();
                let result = bits.and_then(|bits| evaluate(op, &bits, instruction.ty));
                result.map_or(Lattice::Varies, Lattice::Constant)
            }
        }
    }

    fn exit(&mut self, block: Block) {
        let function = self.function;
        match &function[block].exit {
            Exit::Jump(target, args) => {
                for (&param, &arg) in function[*target].params.iter().zip(args) {
                    self.learn(param, self.of(arg));
                }
                self.reach(*target);
            }
            &(Exit::Branch(condition, [if_true, if_false])
            | Exit::Guard(condition, [if_true, if_false], _)) => {
                for (target, ruled_out_by) in [(if_true, 0), (if_false, 1)] {
                    if self.of(condition) != Lattice::Constant(ruled_out_by) {
                        self.reach(target);
                    }
                }
            }
            Exit::Return(_) | Exit::Unreachable => {}
        }
    }
}
