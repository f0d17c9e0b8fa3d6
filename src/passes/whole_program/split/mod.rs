//! Outlining: cuts a huge function into pieces, so that the time to compile it grows linearly with
//! its size.
//!
//! ```text
//! f() { A; B; C }    =>    f() { next = 0; loop { next = call the piece that holds `next` } }
//! ```
//!
//! Each piece is a function that is told where to start, and says where to go on. The variables and
//! values that must outlive a call of a piece are kept in globals. This pass runs before `ssa`.

mod piece;
mod sharing;

use std::collections::BTreeMap;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::ir::flow::Flow;
use crate::ir::{
    Block, Builder, Comparison, Emit, Exit, Function, FunctionId, Global, Op, Program, Role,
    Routine, Tables, Type, Value, Variable, loops,
};
use crate::parallel;
use sharing::{Shared, Sharing};

/// Splitting slows the program down, so a function that would make fewer pieces is left whole.
const FEWEST_PIECES: usize = 8;

/// What a piece returns when the whole function is done.
const FINISHED: i64 = -1;

pub fn run(program: &mut Program) {
    let size = program.tables.sizes.piece;
    for id in program.functions.keys() {
        if program.functions[id].size() > FEWEST_PIECES * size {
            split(program, id, size);
        }
    }
}

struct Plan {
    whole: Function,
    /// The blocks of each piece, in order.
    pieces: Vec<Vec<Block>>,
    /// For each piece, the blocks that other pieces jump to. A piece returns such a block's number
    /// to say where to go on.
    entrances: Vec<Vec<Block>>,
    repeating: EntitySet<Block>,
    /// The values that are used outside the block that defines them.
    non_local: EntitySet<Value>,
    globals: BTreeMap<Shared, Global>,
}

fn split(program: &mut Program, id: FunctionId, size: usize) {
    let whole = with_short_blocks(program.functions[id].take(), size);
    let plan = Plan::new(whole, size, &mut program.tables);
    let indexes = Vec::from_iter(0..plan.pieces.len());
    let pieces =
        parallel::map(indexes, plan.whole.values.len(), |index| piece::write(&plan, index));
    let pieces = Vec::from_iter(pieces.into_iter().map(|piece| program.functions.push(piece)));
    program.functions[id] = plan.dispatcher(&pieces);
}

/// The same function without long blocks, and with variables in place of block parameters.
fn with_short_blocks(function: Function, size: usize) -> Function {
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
            if (index + 1) % (size / 4) == 0 {
                let rest = code.block();
                code.fall_into(rest);
            }
        }
        if let Exit::Jump(target, args) = &mut exit {
            for (&variable, arg) in carriers[*target].iter().zip(args.drain(..)) {
                code.set(variable, arg);
            }
        }
        code.exit(exit);
    }
    code.finish()
}

/// Groups the blocks, which are in the order they were written, cutting where fewest loops are.
///
/// A piece ends once it has `enough` instructions, or up to twice as many to keep a loop whole.
fn partition(function: &Function, flow: &Flow, enough: usize) -> Vec<Vec<Block>> {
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
    fn new(whole: Function, size: usize, tables: &mut Tables) -> Self {
        let flow = Flow::of(&whole);
        let pieces = partition(&whole, &flow, size);
        let mut piece_of = SecondaryMap::<Block, usize>::new();
        for (index, blocks) in pieces.iter().enumerate() {
            blocks.iter().for_each(|&block| piece_of[block] = index);
        }
        let is_entrance = |block: Block| {
            block == whole.entry()
                || flow.predecessors[block].iter().any(|&from| piece_of[from] != piece_of[block])
        };
        let entrances = pieces
            .iter()
            .map(|blocks| blocks.iter().copied().filter(|&block| is_entrance(block)).collect())
            .collect();
        let Sharing { shared, non_local } = Sharing::of(&whole, &flow, &pieces, is_entrance);
        let globals =
            shared.into_iter().map(|item| (item, tables.globals.push(item.ty(&whole)))).collect();
        let repeating = loops::repeating_blocks(&whole, &flow);
        Self { whole, pieces, entrances, repeating, non_local, globals }
    }

    fn dispatcher(&self, pieces: &[FunctionId]) -> Function {
        let mut code = Builder::new(self.whole.without_code());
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
            .map(|&global| code.emit_typed(Op::LoadGlobal(global), &[], self.whole.first_result()));
        if let Some(args) = saved {
            code.runtime(Routine::RestoreGlobals, &args);
        }
        code.leave(result);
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
