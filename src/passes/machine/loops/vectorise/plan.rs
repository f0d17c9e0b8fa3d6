//! Which loops can be vectorised.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{
    Binary, Block, Comparison, Exit, Function, Homes, Instruction, Op, Type, Unary, Value,
};
use crate::passes::machine::loops::preheader::Guard;
use crate::passes::machine::loops::rotate::bottom_test;

/// From one index to the next, as small integers' words.
const INDEX_STEP: i64 = 2;
const WIDEST_ELEMENT: u8 = 8;
/// What waits to be stored takes registers.
const MOST_STORES: usize = 3;

pub struct Plan {
    pub entry: Block,
    pub header: Block,
    /// Where the iterations end that met a number of an unlikely type.
    pub detours: Vec<Block>,
    /// How much each iteration adds to each index and counter.
    pub steps: FxHashMap<Value, i64>,
    /// The instructions that yield those words, in order.
    pub words: Vec<Value>,
    /// The loads, the stores, and the arithmetic and comparisons of floats, in order. Each comparison
    /// is a guard's.
    pub work: Vec<Value>,
    /// The guards whose conditions the loop does not change.
    pub invariant_guards: Vec<Guard>,
    /// The bytes by which every access moves in each iteration, which is one element up or down.
    pub stride: i64,
    pub test: Test,
}

/// The loop goes on at least while `counter`, which moves toward `bound`, is short of it.
pub struct Test {
    pub counter: Value,
    pub bound: Value,
    /// Whether it goes on at the bound too.
    pub is_inclusive: bool,
}

impl Plan {
    pub fn of(function: &Function, flow: &Flow, homes: &Homes, each: Loop) -> Option<Self> {
        let detours = each.latches.iter().copied().filter(|&it| function[it].fallback).collect();
        let each = &each.without_fallback(function);
        let [entry] = each.entries[..] else { return None };
        let last = bottom_test(function, flow, each)?;
        let is_invariant = |value: Value| each.is_invariant(value, homes);
        let mut steps = induction_steps(function, each)?;
        let (mut guarded, mut invariant_guards) = (EntitySet::new(), Vec::new());
        for &block in each.blocks.iter().filter(|&&it| it != last && it != each.latches[0]) {
            match Guard::of(function, block)? {
                guard if is_invariant(guard.condition) => invariant_guards.push(guard),
                guard if guard.wanted => _ = guarded.insert(guard.condition),
                _ => return None,
            }
        }

        let (mut words, mut work, mut strides) = (Vec::new(), Vec::new(), Vec::new());
        for value in each.instructions(function) {
            let Instruction { op, args, ty, .. } = &function[value];
            let step = |arg: Value| steps.get(&arg).copied().or(is_invariant(arg).then_some(0));
            let takes_floats = args.iter().all(|&arg| function[arg].ty == Type::Float);
            match *op {
                Op::Binary(op) if *ty == Type::Word => {
                    let of_operands = [step(args[0])?, step(args[1])?];
                    steps.insert(value, step_of(op, of_operands, function, args)?);
                    words.push(value);
                    continue;
                }
                Op::Compare(_) if function[last].exit.operands() == [value] => continue,
                Op::Load(access) | Op::Store(access)
                    if (1..=WIDEST_ELEMENT).contains(&access.stride()) && is_invariant(args[0]) =>
                {
                    let element = args.get(3).copied().unwrap_or(value);
                    let is_in_lanes = matches!(function[element].ty, Type::Float | Type::Word)
                        && !steps.contains_key(&element);
                    let step = step(args[1]).filter(|it| it.abs() == INDEX_STEP && is_in_lanes)?;
                    strides.push(step.signum() * i64::from(access.stride()));
                }
                Op::Compare(_) if takes_floats && guarded.remove(value) => {}
                Op::Binary(_)
                | Op::Unary(Unary::FloatNegate | Unary::FloatAbs | Unary::FloatSqrt)
                    if takes_floats => {}
                _ => return None,
            }
            work.push(value);
        }
        strides.dedup();
        let [stride] = strides[..] else { return None };
        let test = Test::ending(function, each, last, &steps, is_invariant)?;
        let stores = work.iter().filter(|&&it| matches!(function[it].op, Op::Store(_))).count();
        let header = each.header();
        ((1..=MOST_STORES).contains(&stores) && guarded.iter().next().is_none()).then_some(Self {
            entry,
            header,
            detours,
            steps,
            words,
            work,
            invariant_guards,
            stride,
            test,
        })
    }
}

impl Test {
    fn ending(
        function: &Function,
        each: &Loop,
        block: Block,
        steps: &FxHashMap<Value, i64>,
        is_invariant: impl Fn(Value) -> bool,
    ) -> Option<Self> {
        let Exit::Branch(condition, [if_true, _]) = function[block].exit else { return None };
        let (Op::Compare(comparison), &[left, right]) =
            (function[condition].op, &function[condition].args[..])
        else {
            return None;
        };
        let left_moves = is_invariant(right);
        let (counter, bound) = if left_moves { (left, right) } else { (right, left) };
        let rises = *steps.get(&counter).filter(|&&step| step != 0 && is_invariant(bound))? > 0;
        let goes_on_if = each.contains(if_true);
        let moves_toward_it = match comparison {
            Comparison::Equal => !goes_on_if,
            Comparison::Less => (left_moves == rises) == goes_on_if,
            Comparison::Below => rises && left_moves == goes_on_if,
            _ => false,
        };
        let is_inclusive = comparison != Comparison::Equal && !goes_on_if;
        moves_toward_it.then_some(Self { counter, bound, is_inclusive })
    }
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
