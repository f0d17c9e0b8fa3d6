//! Writes one piece of a function that is being split.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{FINISHED, Plan, Shared, search};
use crate::ir::{Block, Builder, Emit, Exit, Function, Global, Op, Role, Type, Value, Variable};

/// How many of its globals a piece copies into variables. Each one is live throughout the piece, so
/// more would slow register allocation, and would only be spilled.
const MOST_CACHED: usize = 32;

pub(super) fn write(plan: &Plan, index: usize) -> Function {
    let repeats = plan.entrances[index].iter().any(|&block| plan.repeating.contains(block));
    let function =
        Function::new(plan.whole.name.clone(), Role::Piece { repeats }, plan.whole.at, Type::Word);
    let mut code = Builder::new(function);
    let (prologue, start) = (code.current(), code.function_param(Type::Word));
    let epilogue = code.block();
    let next = code.param(epilogue, Type::Word);
    let blocks = plan.pieces[index].iter().map(|&block| (block, code.block())).collect();
    let mut piece = Piece {
        plan,
        cached: most_used(plan, index),
        code,
        epilogue,
        blocks,
        locals: BTreeMap::new(),
    };
    plan.pieces[index].iter().for_each(|&block| piece.copy_block(block));

    let Piece { mut code, blocks, locals, .. } = piece;
    let handed_over =
        || locals.iter().filter_map(|(shared, local)| Some((*plan.globals.get(shared)?, local)));
    code.at = plan.whole.at;
    code.enter(prologue);
    for (global, local) in handed_over() {
        let ty = code.function().variables[local.variable];
        let value = code.emit_typed(Op::LoadGlobal(global), &[], ty);
        code.set(local.variable, value);
    }
    let entrances: Vec<_> =
        plan.entrances[index].iter().map(|&block| (block, blocks[&block])).collect();
    search(&mut code, start, &entrances, &mut |code, target| code.jump(target, &[]));

    code.enter(epilogue);
    for (global, local) in handed_over().filter(|(_, local)| local.is_set) {
        let value = code.get(local.variable);
        code.emit(Op::StoreGlobal(global), &[value]);
    }
    code.leave(Some(next));
    code.finish()
}

/// The shared things that gain most from being in variables.
fn most_used(plan: &Plan, index: usize) -> FxHashSet<Shared> {
    const WEIGHT_IN_A_LOOP: usize = 8;
    let mut uses = BTreeMap::<Shared, usize>::new();
    for &block in &plan.pieces[index] {
        let variables =
            plan.whole[block].body.iter().filter_map(|&value| match plan.whole[value].op {
                Op::Get(variable) | Op::Set(variable) => Some(Shared::Variable(variable)),
                _ => None,
            });
        let used = variables.chain(plan.whole.operands_in(block).map(Shared::Value));
        for shared in used.filter(|shared| plan.globals.contains_key(shared)) {
            *uses.entry(shared).or_default() +=
                if plan.repeating.contains(block) { WEIGHT_IN_A_LOOP } else { 1 };
        }
    }
    let mut ranked = Vec::from_iter(uses);
    ranked.sort_by_key(|&(_, uses)| Reverse(uses));
    ranked.into_iter().take(MOST_CACHED).map(|(shared, _)| shared).collect()
}

struct Local {
    variable: Variable,
    is_set: bool,
}

/// A piece that is being written.
struct Piece<'a> {
    plan: &'a Plan,
    cached: FxHashSet<Shared>,
    code: Builder,
    epilogue: Block,
    blocks: FxHashMap<Block, Block>,
    locals: BTreeMap<Shared, Local>,
}

impl Piece<'_> {
    fn local(&mut self, shared: Shared) -> &mut Local {
        let new =
            || Local { variable: self.code.variable(shared.ty(&self.plan.whole)), is_set: false };
        self.locals.entry(shared).or_insert_with(new)
    }

    /// The global that stands for `shared`, unless a variable does.
    fn in_memory(&self, shared: Shared) -> Option<Global> {
        self.plan.globals.get(&shared).copied().filter(|_| !self.cached.contains(&shared))
    }

    fn get(&mut self, shared: Shared) -> Value {
        if let Some(global) = self.in_memory(shared) {
            return self.code.emit_typed(Op::LoadGlobal(global), &[], shared.ty(&self.plan.whole));
        }
        let variable = self.local(shared).variable;
        self.code.get(variable)
    }

    fn set(&mut self, shared: Shared, value: Value) {
        if let Some(global) = self.in_memory(shared) {
            self.code.emit(Op::StoreGlobal(global), &[value]);
            return;
        }
        let local = self.local(shared);
        local.is_set = true;
        let variable = local.variable;
        self.code.set(variable, value);
    }

    fn operand(&mut self, value: Value, copies: &FxHashMap<Value, Value>) -> Value {
        let original = &self.plan.whole[value];
        match copies.get(&value) {
            Some(&copy) => copy,
            None if original.op.is_floating() => {
                self.code.function().floating(original.op, original.ty)
            }
            None => self.get(Shared::Value(value)),
        }
    }

    fn copy_block(&mut self, block: Block) {
        let whole = &self.plan.whole;
        let mut copies = FxHashMap::default();
        self.code.enter(self.blocks[&block]);
        self.code.function()[self.blocks[&block]].cold = whole[block].cold;
        for &value in &whole[block].body {
            let instruction = &whole[value];
            self.code.at = instruction.at;
            let args: Vec<Value> =
                instruction.args.iter().map(|&arg| self.operand(arg, &copies)).collect();
            let copy = match instruction.op {
                Op::Set(variable) => {
                    self.set(Shared::Variable(variable), args[0]);
                    continue;
                }
                Op::Get(variable) => self.get(Shared::Variable(variable)),
                op => self.code.emit_typed(op, &args, instruction.ty),
            };
            copies.insert(value, copy);
            if self.plan.non_local.contains(value) {
                self.set(Shared::Value(value), copy);
            }
        }

        let mut exit = whole[block].exit.clone();
        for operand in exit.operands_mut() {
            *operand = self.operand(*operand, &copies);
        }
        if let Exit::Return(results) = &exit {
            if let Some(&result) = results.first() {
                self.set(Shared::Result, result);
            }
            exit = Exit::jump(self.leaving_for(FINISHED));
        } else {
            for target in exit.successors_mut() {
                let inside = self.blocks.get(target).copied();
                *target = inside.unwrap_or_else(|| self.leaving_for(target.index() as i64));
            }
        }
        self.code.exit(exit);
    }

    /// A block that leaves the piece, to go on at `number`.
    fn leaving_for(&mut self, number: i64) -> Block {
        let (block, number) = (self.code.block(), self.code.word(number));
        self.code.function()[block].exit = Exit::Jump(self.epilogue, [number][..].into());
        block
    }
}
