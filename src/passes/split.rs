//! Cuts a huge function into pieces, so that the time to compile it grows only with its size.
//!
//! ```text
//! f() { A; B; C }    =>    f() { next = 0; loop { next = call the piece that holds `next` } }
//! ```
//!
//! Each piece is a function that is told where to start, and says where to go on. Variables and
//! values that several pieces use are handed over in globals. This pass runs before `ssa`.

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::{
    Block, Builder, Comparison, Emit, Exit, Function, FunctionId, Global, Op, Program, Role,
    Routine, Tables, Type, Value, Variable, loops,
};

const LARGEST_WHOLE: usize = 8000;
/// A piece ends once it has this many instructions, or up to twice as many to keep a loop whole.
const PIECE: usize = 1000;
/// What a piece returns when the whole function is done.
const FINISHED: i64 = -1;

pub fn run(program: &mut Program) {
    for id in program.functions.keys() {
        if program.functions[id].size() > LARGEST_WHOLE {
            split(program, id);
        }
    }
}

/// Something that a piece can hand to another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Shared {
    Variable(Variable),
    Value(Value),
    Result,
}

struct Plan {
    whole: Function,
    /// The blocks of each piece, in order.
    pieces: Vec<Vec<Block>>,
    /// The blocks that are entered from outside their piece. Their numbers say where to go on.
    entrances: Vec<Vec<Block>>,
    repeating: EntitySet<Block>,
    homes: SecondaryMap<Value, Option<Block>>,
    globals: BTreeMap<Shared, Global>,
}

fn split(program: &mut Program, id: FunctionId) {
    let whole = with_short_blocks(program.functions[id].take());
    let plan = Plan::new(whole, &mut program.tables);
    let pieces: Vec<FunctionId> =
        (0..plan.pieces.len()).map(|index| program.functions.push(plan.piece(index))).collect();
    program.functions[id] = plan.dispatcher(&pieces);
}

/// The same function without long blocks, and with variables in place of block parameters.
fn with_short_blocks(function: Function) -> Function {
    let (flow, entry) = (Flow::of(&function), function.entry());
    let blocks: Vec<Block> = function.blocks.keys().filter(|&block| flow.reaches(block)).collect();
    let mut code = Builder::new(function);
    let mut carriers = SecondaryMap::<Block, Vec<Variable>>::new();
    for &block in blocks.iter().filter(|&&block| block != entry) {
        let params = std::mem::take(&mut code.function()[block].params);
        for &param in &params {
            let ty = code.type_of(param);
            let variable = code.variable(ty);
            code.function()[param].op = Op::Get(variable);
            carriers[block].push(variable);
        }
        code.function()[block].body.splice(0..0, params);
    }
    for block in blocks {
        let data = &mut code.function()[block];
        let (body, mut exit) = (std::mem::take(&mut data.body), std::mem::take(&mut data.exit));
        code.enter(block);
        for (index, value) in body.into_iter().enumerate() {
            code.append(value);
            if (index + 1) % (PIECE / 4) == 0 {
                let rest = code.block();
                code.fall_into(rest);
            }
        }
        if let Exit::Jump(target, args) = &mut exit {
            carriers[*target]
                .iter()
                .zip(args.drain(..))
                .for_each(|(&variable, arg)| code.set(variable, arg));
        }
        code.exit(exit);
    }
    code.finish()
}

/// Groups the blocks, which are in the order they were written, cutting where fewest loops are.
fn partition(function: &Function, flow: &Flow) -> Vec<Vec<Block>> {
    let blocks: Vec<Block> = function.blocks.keys().filter(|&block| flow.reaches(block)).collect();
    let mut opened = SecondaryMap::<Block, i32>::new();
    for &block in &blocks {
        for &target in function[block].exit.successors().iter().filter(|&&target| target < block) {
            opened[target] += 1;
            opened[block] -= 1;
        }
    }
    let mut pieces = Vec::new();
    let mut rest = &blocks[..];
    while !rest.is_empty() {
        let (mut size, mut depth) = (0, 0);
        let mut best = (i32::MAX, rest.len());
        for (index, &block) in rest.iter().enumerate() {
            size += function[block].body.len() + 1;
            depth += opened[block];
            if size >= PIECE {
                best = best.min((depth, index + 1));
            }
            if size >= 2 * PIECE {
                break;
            }
        }
        let (piece, later) = rest.split_at(best.1);
        pieces.push(piece.to_vec());
        rest = later;
    }
    pieces
}

impl Plan {
    fn new(whole: Function, tables: &mut Tables) -> Self {
        let flow = Flow::of(&whole);
        let pieces = partition(&whole, &flow);
        let mut piece_of = SecondaryMap::<Block, usize>::new();
        for (index, blocks) in pieces.iter().enumerate() {
            blocks.iter().for_each(|&block| piece_of[block] = index);
        }
        let is_entrance = |&&block: &&Block| {
            block == whole.entry()
                || flow.predecessors[block].iter().any(|&from| piece_of[from] != piece_of[block])
        };
        let entrances = pieces
            .iter()
            .map(|blocks| blocks.iter().filter(is_entrance).copied().collect())
            .collect();
        let (repeating, homes) = (loops::repeating_blocks(&whole, &flow), whole.homes());
        let mut plan =
            Self { whole, pieces, entrances, repeating, homes, globals: BTreeMap::new() };
        for shared in plan.shared_things() {
            let ty = plan.type_of(shared);
            plan.globals.entry(shared).or_insert_with(|| tables.globals.push(ty));
        }
        plan
    }

    /// Everything that must outlive a call of a piece.
    fn shared_things(&self) -> Vec<Shared> {
        let whole = &self.whole;
        let mut shared: Vec<Shared> =
            whole.params().iter().map(|&param| Shared::Value(param)).collect();
        shared.extend((whole.result != Type::Unit).then_some(Shared::Result));
        let mut last_set_in = SecondaryMap::<Variable, Option<Block>>::new();
        for &block in self.pieces.iter().flatten() {
            for &value in &whole[block].body {
                match whole[value].op {
                    Op::Set(variable) => last_set_in[variable] = Some(block),
                    Op::Get(variable) if last_set_in[variable] != Some(block) => {
                        shared.push(Shared::Variable(variable))
                    }
                    _ => {}
                }
            }
            // Even within a piece, the way from one block to another may lead through a second piece.
            let from_elsewhere = whole
                .operands_in(block)
                .filter(|&operand| self.homes[operand].is_some_and(|home| home != block));
            shared.extend(from_elsewhere.map(Shared::Value));
        }
        shared
    }

    fn type_of(&self, shared: Shared) -> Type {
        match shared {
            Shared::Variable(variable) => self.whole.variables[variable],
            Shared::Value(value) => self.whole[value].ty,
            Shared::Result => self.whole.result,
        }
    }

    fn piece(&self, index: usize) -> Function {
        let repeats = self.entrances[index].iter().any(|&block| self.repeating.contains(block));
        let function = Function::new(
            self.whole.name.clone(),
            Role::Piece { repeats },
            self.whole.at,
            Type::Word,
        );
        let mut code = Builder::new(function);
        let (prologue, start) = (code.current(), code.function_param(Type::Word));
        let epilogue = code.block();
        let next = code.param(epilogue, Type::Word);
        let blocks = self.pieces[index].iter().map(|&block| (block, code.block())).collect();
        let mut piece = Piece { plan: self, code, epilogue, blocks, locals: BTreeMap::new() };
        self.pieces[index].iter().for_each(|&block| piece.copy_block(block));

        let Piece { mut code, blocks, locals, .. } = piece;
        let handed_over = || {
            locals.iter().filter_map(|(shared, local)| Some((*self.globals.get(shared)?, local)))
        };
        code.at = self.whole.at;
        code.enter(prologue);
        for (global, local) in handed_over() {
            let ty = code.function().variables[local.variable];
            let value = code.emit_typed(Op::LoadGlobal(global), &[], ty);
            code.set(local.variable, value);
        }
        let entrances: Vec<_> =
            self.entrances[index].iter().map(|&block| (block, blocks[&block])).collect();
        search(&mut code, start, &entrances, &mut |code, target| code.jump(target, &[]));

        code.enter(epilogue);
        for (global, local) in handed_over().filter(|(_, local)| local.is_set) {
            let value = code.get(local.variable);
            code.emit(Op::StoreGlobal(global), &[value]);
        }
        code.exit(Exit::Return(Some(next)));
        code.finish()
    }

    fn dispatcher(&self, pieces: &[FunctionId]) -> Function {
        let mut code = Builder::new(self.whole.hollow());
        // A recursive call must not overwrite its caller's variables.
        let first = self.globals.values().min().filter(|_| self.whole.role != Role::Entry);
        let saved = first.map(|first| {
            let [first, count] =
                [first.index(), self.globals.len()].map(|number| code.word(number as i64));
            [first, count, code.runtime(Routine::SaveGlobals, &[first, count])]
        });
        for &param in self.whole.params() {
            let given = code.function_param(self.whole[param].ty);
            code.emit(Op::StoreGlobal(self.globals[&Shared::Value(param)]), &[given]);
        }

        let (top, finished) = (code.block(), code.block());
        let (next, start) = (code.param(top, Type::Word), code.word(0));
        code.jump(top, &[start]);
        code.enter(top);
        let is_finished = code.compare_with(Comparison::Equal, next, FINISHED);
        code.leave_if(is_finished, finished);
        let starts: Vec<_> =
            self.pieces.iter().zip(pieces).map(|(blocks, &piece)| (blocks[0], piece)).collect();
        search(&mut code, next, &starts, &mut |code, piece| {
            let after = code.emit_typed(Op::Call(piece), &[next], Type::Word);
            code.jump(top, &[after]);
        });

        code.enter(finished);
        let result = self
            .globals
            .get(&Shared::Result)
            .map(|&global| code.emit_typed(Op::LoadGlobal(global), &[], self.whole.result));
        if let Some(args) = saved {
            code.runtime(Routine::RestoreGlobals, &args);
        }
        code.exit(Exit::Return(result));
        code.finish()
    }
}

/// A binary search for the last case whose block's number is at most `number`.
fn search<T: Copy>(
    code: &mut Builder,
    number: Value,
    cases: &[(Block, T)],
    found: &mut impl FnMut(&mut Builder, T),
) {
    if let [(_, only)] = cases {
        return found(code, *only);
    }
    let (low, high) = cases.split_at(cases.len() / 2);
    let higher = code.block();
    let is_low = code.compare_with(Comparison::Below, number, high[0].0.index() as i64);
    code.require(is_low, higher);
    search(code, number, low, found);
    code.enter(higher);
    search(code, number, high, found);
}

struct Local {
    variable: Variable,
    is_set: bool,
}

/// A piece that is being written.
struct Piece<'a> {
    plan: &'a Plan,
    code: Builder,
    epilogue: Block,
    blocks: FxHashMap<Block, Block>,
    locals: BTreeMap<Shared, Local>,
}

impl Piece<'_> {
    fn local(&mut self, shared: Shared) -> &mut Local {
        let new =
            || Local { variable: self.code.variable(self.plan.type_of(shared)), is_set: false };
        self.locals.entry(shared).or_insert_with(new)
    }

    fn get(&mut self, shared: Shared) -> Value {
        let variable = self.local(shared).variable;
        self.code.get(variable)
    }

    fn set(&mut self, shared: Shared, value: Value) {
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
            if self.plan.globals.contains_key(&Shared::Value(value)) {
                self.set(Shared::Value(value), copy);
            }
        }

        let mut exit = whole[block].exit.clone();
        exit.operands_mut()
            .iter_mut()
            .for_each(|operand| *operand = self.operand(*operand, &copies));
        if let Exit::Return(result) = exit {
            result.into_iter().for_each(|result| self.set(Shared::Result, result));
            exit = Exit::jump(self.leaving_for(FINISHED));
        } else {
            for target in exit.successors_mut() {
                *target = self
                    .blocks
                    .get(target)
                    .copied()
                    .unwrap_or_else(|| self.leaving_for(target.index() as i64));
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
