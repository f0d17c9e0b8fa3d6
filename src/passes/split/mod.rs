//! Cuts a huge function into pieces, so that the time to compile it grows only with its size.
//!
//! ```text
//! f() { A; B; C }    =>    f() { next = 0; loop { next = call the piece that holds `next` } }
//! ```
//!
//! Each piece is a function that is told where to start, and says where to go on. Variables and
//! values that several pieces use are handed over in globals. This pass runs before `ssa`.

mod piece;

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::ir::flow::Flow;
use crate::ir::{
    Block, Builder, Comparison, Emit, Exit, Function, FunctionId, Global, Op, Program, Role,
    Routine, Tables, Type, Value, Variable, loops,
};

/// A piece ends once it has this many instructions, or up to twice as many to keep a loop whole.
#[derive(Clone, Copy)]
pub struct PieceSize(usize);

impl PieceSize {
    pub const USUAL: Self = Self(1000);
    pub const TINY: Self = Self(12);

    /// Splitting costs the program some speed, so it has to be worth several pieces.
    fn largest_whole(self) -> usize {
        8 * self.0
    }
}

/// What a piece returns when the whole function is done.
const FINISHED: i64 = -1;

pub fn run(program: &mut Program, size: PieceSize) {
    for id in program.functions.keys() {
        if program.functions[id].size() > size.largest_whole() {
            split(program, id, size);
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

fn split(program: &mut Program, id: FunctionId, size: PieceSize) {
    let whole = with_short_blocks(program.functions[id].take(), size);
    let plan = Plan::new(whole, size, &mut program.tables);
    let pieces: Vec<FunctionId> = (0..plan.pieces.len())
        .map(|index| program.functions.push(piece::write(&plan, index)))
        .collect();
    program.functions[id] = plan.dispatcher(&pieces);
}

/// The same function without long blocks, and with variables in place of block parameters.
fn with_short_blocks(function: Function, size: PieceSize) -> Function {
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
            if (index + 1) % (size.0 / 4) == 0 {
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
fn partition(function: &Function, flow: &Flow, PieceSize(enough): PieceSize) -> Vec<Vec<Block>> {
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
            if size >= enough {
                best = best.min((depth, index + 1));
            }
            if size >= 2 * enough {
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
    fn new(whole: Function, size: PieceSize, tables: &mut Tables) -> Self {
        let flow = Flow::of(&whole);
        let pieces = partition(&whole, &flow, size);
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
