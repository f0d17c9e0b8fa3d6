//! Loop vectorisation: puts a loop that does several iterations at a time before one that fills in
//! lists, with floats that it computes or with elements that it copies.
//!
//! ```text
//! do { a[i] = a[i] + k * b[i]; i = i + 1 } while i < n
//!     =>    while i + 8 < n { a[i..i + 8] = a[i..i + 8] + k * b[i..i + 8]; i = i + 8 }
//!           do { a[i] = a[i] + k * b[i]; i = i + 1 } while i < n
//! ```
//!
//! The original loop always does the last iteration, so the code after it needs no change. It also
//! takes over where a guard fails, so errors come when they would have. For that, a group of
//! iterations stores nothing until all its guards have passed.

mod plan;

use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::{
    Access, Binary, Block, Builder, Comparison, Emit, Function, Instruction, Op, Position, Type,
    Unary, Value, loops,
};
use crate::passes::analysis::finite::finite_in;
use crate::passes::analysis::induction::{Counter, Ending};
use crate::passes::scalar::simplify_cfg;
use plan::Plan;

const VECTOR_BYTES: i64 = 16;
/// How many vectors of elements each new iteration does.
const VECTORS: i64 = 4;
const GROUP_BYTES: i64 = VECTORS * VECTOR_BYTES;
/// A counter that starts from 0 to this and takes small steps never wraps.
const HIGHEST_START: i64 = 1 << 62;

pub fn run(function: &mut Function) {
    let (flow, homes, mut plans) = (Flow::of(function), function.homes(), Vec::new());
    for the_loop in loops::of(function) {
        plans.extend(Plan::of(function, &flow, &homes, the_loop));
    }
    if plans.is_empty() {
        return;
    }
    let mut code = Builder::new(function.take());
    plans.iter().for_each(|plan| plan.write(&mut code));
    *function = code.finish();
    simplify_cfg::run(function);
}

/// What some of the original loop's values are, in one iteration of the new one or before it.
type Copies = FxHashMap<Value, Value>;

fn copy_of(copies: &Copies, value: Value) -> Value {
    copies.get(&value).copied().unwrap_or(value)
}

fn is_store(code: &mut Builder, value: Value) -> bool {
    matches!(code.function()[value].op, Op::Store(_))
}

impl Plan {
    fn write(&self, code: &mut Builder) {
        let [start, body, skip, fail, end] = [(); 5].map(|()| code.block());
        let group = GROUP_BYTES / self.stride.abs();
        code.at = Position::NOWHERE;
        let firsts = self.lead_to(code, start);
        code.enter(start);
        let words = self.words_from(code, &firsts);
        let has_room = self.test_after(code, &words, group);
        self.require_going_on(code, has_room, skip);
        let counter = words[&self.counter.tested];
        let never_wraps = code.compare_with(Comparison::Below, counter, HIGHEST_START);
        code.require(never_wraps, skip);
        for guard in &self.invariant_guards {
            let leave = if guard.wanted { Builder::require } else { Builder::leave_if };
            leave(code, guard.condition, skip);
        }
        self.require_independence(code, &words, skip);
        let vectors = self.splat_invariants(code);
        code.jump(body, &firsts);

        code.enter(body);
        let params = Vec::from_iter(firsts.iter().map(|_| code.param(body, Type::Word)));
        let words = self.words_from(code, &params);
        self.write_work(code, &words, &vectors, fail);
        let has_room = self.test_after(code, &words, 2 * group);
        let originals = code.function()[self.header].params.clone();
        let nexts = Vec::from_iter(originals.iter().map(|&it| self.later(code, &words, it, group)));
        self.require_going_on(code, has_room, end);
        code.jump(body, &nexts);

        for (block, args) in [(skip, firsts), (fail, params), (end, nexts)] {
            code.enter(block);
            code.jump(self.header, &args);
        }
    }

    /// Makes the loop begin at `start`, and gives that block's parameters. It begins there again if its
    /// first iteration takes a detour, as at the edge of a grid that started as integer zeros.
    fn lead_to(&self, code: &mut Builder, start: Block) -> Vec<Value> {
        let function = code.function();
        let (firsts, originals) =
            (function[self.entry].exit.operands().to_vec(), function[self.header].params.clone());
        function.redirect(self.entry, start);
        let counter = originals.iter().position(|param| self.steps[param] != 0);
        let counter = counter.expect("the loop's test moves");
        for &latch in &self.detours {
            let nexts = code.function()[latch].exit.operands().to_vec();
            let [again, on] = [(); 2].map(|()| code.block());
            code.enter(latch);
            let second =
                code.binary_with(Binary::Add, firsts[counter], self.steps[&originals[counter]]);
            let was_first = code.compare(Comparison::Equal, nexts[counter], second);
            code.branch(was_first, again, on);
            for (block, target) in [(again, start), (on, self.header)] {
                code.function()[block].fallback = true;
                code.enter(block);
                code.jump(target, &nexts);
            }
        }
        firsts.iter().map(|_| code.param(start, Type::Word)).collect()
    }

    /// The words of the iteration whose parameters are `params`.
    fn words_from(&self, code: &mut Builder, params: &[Value]) -> Copies {
        let originals = code.function()[self.header].params.clone();
        let mut words = Copies::from_iter(originals.into_iter().zip(params.iter().copied()));
        for &value in &self.words {
            let Instruction { op, args, .. } = code.function()[value].clone();
            let args = Vec::from_iter(args.iter().map(|&arg| copy_of(&words, arg)));
            words.insert(value, code.emit(op, &args));
        }
        words
    }

    /// What `word` is so many `iterations` after the one that has these `words`.
    fn later(&self, code: &mut Builder, words: &Copies, word: Value, iterations: i64) -> Value {
        let (base, offset) = code.function().split_constant(words[&word]);
        code.binary_with(Binary::Add, base, offset.wrapping_add(iterations * self.steps[&word]))
    }

    /// The loop's test after so many `iterations`, of which the first has these `words`.
    fn test_after(&self, code: &mut Builder, words: &Copies, iterations: i64) -> Value {
        let Counter { tested, step, bound, ending, .. } = self.counter;
        let later = self.later(code, words, tested, iterations - 1);
        match (step > 0) != (ending == Ending::Past) {
            true => code.compare(Comparison::Less, later, bound),
            false => code.compare(Comparison::Less, bound, later),
        }
    }

    fn require_going_on(&self, code: &mut Builder, test: Value, out: Block) {
        if self.counter.ending == Ending::Past {
            code.leave_if(test, out)
        } else {
            code.require(test, out)
        }
    }

    /// Leaves if a group would change the order of two accesses to one element. It makes all its loads,
    /// and then each store in turn. All the addresses move together, so the first ones tell.
    fn require_independence(&self, code: &mut Builder, words: &Copies, otherwise: Block) {
        let mut accesses = Vec::<(Access, Value, bool)>::new();
        for &value in &self.work {
            let Instruction { op, args, .. } = code.function()[value].clone();
            let (Op::Load(access) | Op::Store(access)) = op else { continue };
            // An index is doubled already.
            let shift = i64::from(access.stride().ilog2()) - 1;
            let distance = code.binary_with(Binary::ShiftLeft, words[&args[1]], shift);
            let element = code.add(args[0], distance);
            let address = code.binary_with(Binary::Add, element, access.offset.into());
            let stores = is_store(code, value);
            for &(_, earlier, stored) in accesses.iter().filter(|it| it.0.class == access.class) {
                // One access must not come to where the other has just been.
                let (leader, follower, least_lag) = match (stored, stores) {
                    (false, false) => continue,
                    (true, false) => (earlier, address, 0),
                    (_, true) => (address, earlier, 1),
                };
                let lag = match self.stride > 0 {
                    true => code.subtract(leader, follower),
                    false => code.subtract(follower, leader),
                };
                let excess = code.binary_with(Binary::Add, lag, -least_lag);
                let is_too_near = code.compare_with(Comparison::Below, excess, GROUP_BYTES);
                code.leave_if(is_too_near, otherwise);
            }
            accesses.push((access, address, stores));
        }
    }

    fn splat_invariants(&self, code: &mut Builder) -> Copies {
        let mut vectors = Copies::default();
        for &value in &self.work {
            let Instruction { op, args, .. } = code.function()[value].clone();
            for &arg in args[place_operands(op)..].iter().filter(|arg| !self.work.contains(arg)) {
                vectors.entry(arg).or_insert_with(|| self.splat(code, arg));
            }
        }
        vectors
    }

    fn splat(&self, code: &mut Builder, mut element: Value) -> Value {
        if self.stride.abs() == size_of::<u32>() as i64 {
            let upper_half = code.binary_with(Binary::ShiftLeft, element, u32::BITS.into());
            element = code.binary(Binary::Or, upper_half, element);
        }
        if code.type_of(element) == Type::Word {
            element = code.unary(Unary::BitsToFloat, element);
        }
        code.unary(Unary::Splat, element)
    }

    fn write_work(&self, code: &mut Builder, words: &Copies, splats: &Copies, fail: Block) {
        let (stores, others): (Vec<_>, Vec<_>) =
            self.work.iter().partition(|&&value| is_store(code, value));
        // A sum is finite only if its terms are, so one test serves the whole group.
        let (mut sum, mut vectors) = (None, Vec::new());
        for vector in 0..VECTORS {
            let mut lanes = splats.clone();
            for &value in &others {
                if let Some(float) = finite_in(code.function(), value)
                    && let Some(&term) = lanes.get(&float)
                {
                    sum = Some(sum.map_or(term, |sum| code.binary(Binary::FloatAdd, sum, term)));
                    continue;
                }
                let copy = self.write_vector(code, value, words, &lanes, vector);
                lanes.insert(value, copy);
                if code.type_of(copy) == Type::Bool {
                    code.require(copy, fail);
                }
            }
            vectors.push(lanes);
        }
        if let Some(sum) = sum {
            // This is 0 if the sum is finite, and else a NaN.
            let difference = code.binary(Binary::FloatSubtract, sum, sum);
            let is_finite = code.compare(Comparison::FloatOrdered, difference, difference);
            code.require(is_finite, fail);
        }
        for store in stores {
            for (vector, lanes) in (0..).zip(&vectors) {
                self.write_vector(code, store, words, lanes, vector);
            }
        }
        code.at = Position::NOWHERE;
    }

    /// Writes `value` for the group's `vector` with this index. Its place in memory comes from the
    /// `words`, and its other operands from the `lanes`.
    fn write_vector(
        &self,
        code: &mut Builder,
        value: Value,
        words: &Copies,
        lanes: &Copies,
        vector: i64,
    ) -> Value {
        let Instruction { mut op, mut args, ty, at } = code.function()[value].clone();
        let (place, operands) = args.split_at_mut(place_operands(op));
        place.iter_mut().for_each(|arg| *arg = copy_of(words, *arg));
        operands.iter_mut().for_each(|arg| *arg = lanes[arg]);
        if let Op::Load(access) | Op::Store(access) = &mut op {
            let lowest = match self.stride > 0 {
                true => vector * VECTOR_BYTES,
                false => -(vector + 1) * VECTOR_BYTES - self.stride,
            };
            access.offset += lowest as i32;
        }
        code.at = at;
        code.emit_typed(
            op,
            &args,
            if matches!(ty, Type::Bool | Type::Unit) { ty } else { Type::Vector },
        )
    }
}

/// How many of its operands say where in memory `op` works.
fn place_operands(op: Op) -> usize {
    if matches!(op, Op::Load(_) | Op::Store(_)) { 3 } else { 0 }
}
