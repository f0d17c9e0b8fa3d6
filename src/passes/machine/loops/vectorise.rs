//! Loop vectorisation: puts a loop that does several iterations at a time before one that fills in a
//! list of floats.
//!
//! ```text
//! do { a[i] = a[i] + k * b[i]; i = i + 1 } while i < n
//!     =>    while i + 8 < n { a[i..i + 8] = a[i..i + 8] + k * b[i..i + 8]; i = i + 8 }
//!           do { a[i] = a[i] + k * b[i]; i = i + 1 } while i < n
//! ```
//!
//! The original loop always does the last iteration, so the code after it needs no change. It also
//! takes over where a guard fails, so errors come when they would have.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::preheader::Guard;
use super::rotate::bottom_test;
use crate::ir::flow::Flow;
use crate::ir::loops::{self, Loop};
use crate::ir::{
    Access, Binary, Block, Builder, Comparison, Emit, Exit, Function, Homes, Instruction, Op,
    Position, Type, Unary, Value,
};
use crate::passes::machine::finite::finite_in;
use crate::passes::scalar::simplify_cfg;

const LANES: i64 = 2;
/// How many of the original iterations each new one does, in several vectors.
const GROUP: i64 = 4 * LANES;
const FLOAT_BYTES: u8 = 8;
/// From one index to the next, as small integers' words.
const INDEX_STEP: i64 = 2;
/// A counter that starts below this and takes small steps never wraps.
const HIGHEST_START: i64 = 1 << 62;
/// A load this many bytes behind the store needs its result, or has to wait for it.
const TOO_NEAR: i64 = GROUP * FLOAT_BYTES as i64;

pub fn run(function: &mut Function) {
    let loops = loops::of(function);
    let (flow, homes) = (Flow::of(function), function.homes());
    let plans = Vec::from_iter(loops.iter().filter_map(|each| plan(function, &flow, &homes, each)));
    if plans.is_empty() {
        return;
    }
    let mut code = Builder::new(function.take());
    plans.iter().for_each(|plan| plan.write(&mut code));
    *function = code.finish();
    simplify_cfg::run(function);
}

/// A loop that can be vectorised.
struct Plan {
    entry: Block,
    header: Block,
    /// How much each iteration adds to each word that the loop computes.
    steps: FxHashMap<Value, i64>,
    /// The instructions that yield those words, in order.
    words: Vec<Value>,
    /// The loads, the arithmetic and the comparisons of floats, in order. Each comparison is a guard's.
    floats: Vec<Value>,
    store: Value,
    test: Test,
}

/// The loop goes on if `condition` is as `wanted`. Its operand `counter` rises toward the other one.
struct Test {
    condition: Value,
    wanted: bool,
    counter: Value,
}

fn plan(function: &Function, flow: &Flow, homes: &Homes, each: &Loop) -> Option<Plan> {
    let [entry] = each.entries[..] else { return None };
    let last = bottom_test(function, flow, each)?;
    let is_invariant = |value: Value| each.is_invariant(value, homes);
    let mut steps = induction_steps(function, each)?;
    let mut guarded = EntitySet::new();
    for &block in each.blocks.iter().filter(|&&block| block != last && block != each.latches[0]) {
        let guard = Guard::of(function, block).filter(|guard| guard.wanted)?;
        // A group's stores come after all its iterations' guards.
        let has_effect = function[block].body.iter().any(|&value| function[value].op.has_effect());
        (!has_effect && !each.contains(guard.side_exit)).then_some(())?;
        guarded.insert(guard.condition);
    }

    let (mut words, mut floats, mut store) = (Vec::new(), Vec::new(), None);
    for value in each.instructions(function) {
        let Instruction { op, args, ty, .. } = &function[value];
        let step = |arg: Value| steps.get(&arg).copied().or(is_invariant(arg).then_some(0));
        let is_next_float = |access: Access, float: Value| {
            let is_in_order = || is_invariant(args[0]) && step(args[1]) == Some(INDEX_STEP);
            access.stride == FLOAT_BYTES && function[float].ty == Type::Float && is_in_order()
        };
        let takes_floats = args.iter().all(|&arg| function[arg].ty == Type::Float);
        match *op {
            Op::Binary(op) if *ty == Type::Word => {
                steps.insert(value, step_of(op, [step(args[0])?, step(args[1])?], function, args)?);
                words.push(value);
            }
            Op::Compare(_) if function[last].exit.operands() == [value] => {}
            _ if store.is_some() => return None,
            Op::Store(access) if is_next_float(access, *args.last()?) => store = Some(value),
            Op::Load(access) if is_next_float(access, value) => floats.push(value),
            Op::Compare(_) if takes_floats && guarded.remove(value) => floats.push(value),
            Op::Binary(_) | Op::Unary(Unary::FloatNegate | Unary::FloatAbs | Unary::FloatSqrt)
                if takes_floats =>
            {
                floats.push(value);
            }
            _ => return None,
        }
    }
    let test = rising_test(function, each, last, &steps, is_invariant)?;
    let header = each.header();
    let plan = Plan { entry, header, steps, words, floats, store: store?, test };
    guarded.iter().next().is_none().then_some(plan)
}

/// What each iteration adds to the header's parameters, if that is a small constant for all of them.
fn induction_steps(function: &Function, each: &Loop) -> Option<FxHashMap<Value, i64>> {
    let nexts = function[each.latches[0]].exit.operands();
    let step = |(&param, &next): (&Value, &Value)| {
        let (base, step) = function.split_constant(next);
        let is_counter = base == param && function[param].ty == Type::Word;
        (is_counter && i8::try_from(step).is_ok()).then_some((param, step))
    };
    function[each.header()].params.iter().zip(nexts).map(step).collect()
}

/// The step of an operation's result, from those of its operands, if it is small.
fn step_of(
    op: Binary,
    [left, right]: [i64; 2],
    function: &Function,
    args: &[Value],
) -> Option<i64> {
    let step = match op {
        Binary::Add => left + right,
        Binary::Subtract => left - right,
        Binary::ShiftLeft if function.as_constant(args[1]) == Some(1) => 2 * left,
        _ => return None,
    };
    i8::try_from(step).is_ok().then_some(step)
}

/// The test that ends `block`, if going on after one iteration implies going on after the one before.
fn rising_test(
    function: &Function,
    each: &Loop,
    block: Block,
    steps: &FxHashMap<Value, i64>,
    is_invariant: impl Fn(Value) -> bool,
) -> Option<Test> {
    let Exit::Branch(condition, [if_true, _]) = function[block].exit else { return None };
    let (Op::Compare(Comparison::Less | Comparison::Below), &[left, right]) =
        (function[condition].op, &function[condition].args[..])
    else {
        return None;
    };
    let wanted = each.contains(if_true);
    let (counter, bound) = if wanted { (left, right) } else { (right, left) };
    (*steps.get(&counter)? > 0 && is_invariant(bound)).then_some(Test {
        condition,
        wanted,
        counter,
    })
}

/// What some of the original loop's values are, in one iteration of the new one or before it.
type Copies = FxHashMap<Value, Value>;

fn copy_of(copies: &Copies, value: Value) -> Value {
    copies.get(&value).copied().unwrap_or(value)
}

impl Plan {
    fn write(&self, code: &mut Builder) {
        let firsts = code.function()[self.entry].exit.operands().to_vec();
        let [body, again, skip, fail, end] = [(); 5].map(|()| code.block());
        code.enter(self.entry);
        code.at = Position::NOWHERE;
        let words = self.words_from(code, &firsts);
        let goes_on = code.block();
        let has_room = self.goes_on_after(code, &words, GROUP);
        self.branch(code, has_room, [goes_on, skip]);
        code.enter(goes_on);
        let counter = words[&self.test.counter];
        let never_wraps = code.compare_with(Comparison::Below, counter, HIGHEST_START);
        code.require(never_wraps, skip);
        self.require_independence(code, &words, skip);
        let vectors = self.splat_invariants(code);
        code.jump(body, &firsts);

        code.enter(body);
        let params = Vec::from_iter(firsts.iter().map(|_| code.param(body, Type::Word)));
        let words = self.words_from(code, &params);
        self.write_floats(code, &words, &vectors, fail);
        let has_room = self.goes_on_after(code, &words, 2 * GROUP);
        let originals = code.function()[self.header].params.clone();
        let nexts = Vec::from_iter(originals.iter().map(|&it| self.later(code, &words, it, GROUP)));
        self.branch(code, has_room, [again, end]);

        code.enter(again);
        code.jump(body, &nexts);
        for (block, args) in [(skip, firsts), (fail, params), (end, nexts)] {
            code.enter(block);
            code.jump(self.header, &args);
        }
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

    /// The loop's condition after so many `iterations`, of which the first has these `words`.
    fn goes_on_after(&self, code: &mut Builder, words: &Copies, iterations: i64) -> Value {
        let Test { condition, wanted, counter } = &self.test;
        let later = self.later(code, words, *counter, iterations - 1);
        let Instruction { op, mut args, .. } = code.function()[*condition].clone();
        args[usize::from(!wanted)] = later;
        code.emit(op, &args)
    }

    fn branch(&self, code: &mut Builder, outcome: Value, [on, out]: [Block; 2]) {
        if self.test.wanted { code.branch(outcome, on, out) } else { code.branch(outcome, out, on) }
    }

    /// Leaves if an iteration would load what one just before it stores. All the addresses move
    /// together, so the first ones tell.
    fn require_independence(&self, code: &mut Builder, words: &Copies, otherwise: Block) {
        let place = |code: &mut Builder, value: Value| {
            let Instruction { op, args, .. } = code.function()[value].clone();
            let (Op::Load(access) | Op::Store(access)) = op else { return None };
            let distance = code.binary_with(Binary::ShiftLeft, words[&args[1]], 2);
            let element = code.add(args[0], distance);
            Some((access.class, code.binary_with(Binary::Add, element, access.offset.into())))
        };
        let (class, stored) = place(code, self.store).expect("it is a store");
        let before_stored = code.binary_with(Binary::Add, stored, -1);
        for &value in &self.floats {
            if let Some((_, loaded)) = place(code, value).filter(|&(other, _)| other == class) {
                let lag = code.subtract(before_stored, loaded);
                let is_too_near = code.compare_with(Comparison::Below, lag, TOO_NEAR);
                code.leave_if(is_too_near, otherwise);
            }
        }
    }

    fn splat_invariants(&self, code: &mut Builder) -> Copies {
        let mut vectors = Copies::default();
        for &value in self.floats.iter().chain([&self.store]) {
            for arg in code.function()[value].args.clone() {
                if code.type_of(arg) == Type::Float && !self.floats.contains(&arg) {
                    vectors.entry(arg).or_insert_with(|| code.unary(Unary::Splat, arg));
                }
            }
        }
        vectors
    }

    fn write_floats(&self, code: &mut Builder, words: &Copies, splats: &Copies, fail: Block) {
        // A sum is finite only if its terms are, so one test serves the whole group.
        let mut sum = None;
        let mut stores = Vec::new();
        for first in (0..GROUP).step_by(LANES as usize) {
            let mut copies = splats.clone();
            copies.extend(words);
            for &value in &self.floats {
                if let Some(float) = finite_in(code.function(), value)
                    && let Some(&term) = copies.get(&float)
                {
                    sum = Some(sum.map_or(term, |sum| code.binary(Binary::FloatAdd, sum, term)));
                    continue;
                }
                let copy = write_vector(code, value, &copies, first);
                copies.insert(value, copy);
                if code.type_of(copy) == Type::Bool {
                    code.require(copy, fail);
                }
            }
            stores.push((copies, first));
        }
        if let Some(sum) = sum {
            // This is 0 if the sum is finite, and else a NaN.
            let difference = code.binary(Binary::FloatSubtract, sum, sum);
            let is_finite = code.compare(Comparison::FloatOrdered, difference, difference);
            code.require(is_finite, fail);
        }
        for (copies, first) in stores {
            write_vector(code, self.store, &copies, first);
        }
        code.at = Position::NOWHERE;
    }
}

/// Writes `value` for the lanes that start at the group's iteration `first`.
fn write_vector(code: &mut Builder, value: Value, copies: &Copies, first: i64) -> Value {
    let Instruction { mut op, args, ty, at } = code.function()[value].clone();
    if let Op::Load(access) | Op::Store(access) = &mut op {
        access.offset += first as i32 * i32::from(FLOAT_BYTES);
    }
    let args = Vec::from_iter(args.iter().map(|&arg| copy_of(copies, arg)));
    code.at = at;
    code.emit_typed(op, &args, if ty == Type::Float { Type::Vector } else { ty })
}
