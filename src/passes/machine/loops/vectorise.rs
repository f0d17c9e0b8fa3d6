//! Loop vectorisation: puts a loop that does two iterations at a time before one that fills in a list
//! of floats.
//!
//! ```text
//! do { a[i] = a[i] + k * b[i]; i = i + 1 } while i < n
//!     =>    while i + 2 < n { a[i, i + 1] = a[i, i + 1] + (k, k) * b[i, i + 1]; i = i + 2 }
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
use crate::passes::scalar::simplify_cfg;

const LANES: i64 = 2;
const FLOAT_BYTES: u8 = 8;
/// From one index to the next, as small integers' words.
const INDEX_STEP: i64 = 2;
/// A counter that starts below this and takes small steps never wraps.
const HIGHEST_START: i64 = 1 << 62;
/// A load this many bytes behind the store needs its result, or has to wait for it.
const TOO_NEAR: i64 = 64;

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
        // A pair's store comes after both its iterations' guards.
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
        self.branch_on_count(code, &words, [goes_on, skip]);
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
        self.write_floats(code, &words, vectors, fail);
        let originals = code.function()[self.header].params.clone();
        let nexts = Vec::from_iter(originals.iter().map(|&it| self.later(code, &words, it, LANES)));
        let words = self.words_from(code, &nexts);
        self.branch_on_count(code, &words, [again, end]);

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

    /// Goes to `on` if more than a pair of iterations is left, from the one that has these `words`.
    fn branch_on_count(&self, code: &mut Builder, words: &Copies, [on, out]: [Block; 2]) {
        let Test { condition, wanted, counter } = &self.test;
        let later = self.later(code, words, *counter, LANES - 1);
        let Instruction { op, mut args, .. } = code.function()[*condition].clone();
        args[usize::from(!wanted)] = later;
        let outcome = code.emit(op, &args);
        if *wanted { code.branch(outcome, on, out) } else { code.branch(outcome, out, on) }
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

    fn write_floats(&self, code: &mut Builder, words: &Copies, mut vectors: Copies, fail: Block) {
        for &value in self.floats.iter().chain([&self.store]) {
            let Instruction { op, args, ty, at } = code.function()[value].clone();
            let args =
                Vec::from_iter(args.iter().map(|&arg| copy_of(&vectors, copy_of(words, arg))));
            code.at = at;
            let copy =
                code.emit_typed(op, &args, if ty == Type::Float { Type::Vector } else { ty });
            vectors.insert(value, copy);
            if ty == Type::Bool {
                code.require(copy, fail);
            }
        }
        code.at = Position::NOWHERE;
    }
}
