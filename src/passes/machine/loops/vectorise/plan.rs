//! Which loops can be vectorised.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{Block, Function, Guard, Homes, Instruction, Op, Type, Unary, Value};
use crate::passes::analysis::induction::{Counter, Induction};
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
    pub counter: Counter,
}

impl Plan {
    pub fn of(function: &Function, flow: &Flow, homes: &Homes, the_loop: Loop) -> Option<Self> {
        let detours =
            the_loop.latches.iter().copied().filter(|&it| function[it].fallback).collect();
        let the_loop = &the_loop.without_fallback(function);
        let [entry] = the_loop.entries[..] else { return None };
        let last = bottom_test(function, flow, the_loop)?;
        let is_invariant = |value: Value| the_loop.is_invariant(value, homes);
        let induction = Induction::of(function, the_loop, homes)?;
        let with_step =
            |value| Some((value, induction.step(value).filter(|&it| i8::try_from(it).is_ok())?));
        let mut steps: FxHashMap<_, _> =
            induction.carried.iter().map(|it| with_step(it.param)).collect::<Option<_>>()?;
        let (mut guarded, mut invariant_guards) = (EntitySet::new(), Vec::new());
        for &block in the_loop.blocks.iter().filter(|&&it| it != last && it != the_loop.latches[0])
        {
            match function[block].exit.guard()? {
                guard if is_invariant(guard.condition) => invariant_guards.push(guard),
                guard if guard.wanted => _ = guarded.insert(guard.condition),
                _ => return None,
            }
        }

        let (mut words, mut work, mut strides) = (Vec::new(), Vec::new(), Vec::new());
        for value in the_loop.instructions(function) {
            let Instruction { op, args, ty, .. } = &function[value];
            let takes_floats = args.iter().all(|&arg| function[arg].ty == Type::Float);
            match *op {
                Op::Binary(op) if *ty == Type::Word && !op.is_checked() => {
                    steps.extend([with_step(value)?]);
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
                    let step = induction
                        .step(args[1])
                        .filter(|it| it.abs() == INDEX_STEP && is_in_lanes)?;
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
        let counter = induction
            .counter(function, the_loop, last)
            .filter(|it| it.step > 0 || !it.is_unsigned)?;
        let stores = work.iter().filter(|&&it| matches!(function[it].op, Op::Store(_))).count();
        let header = the_loop.header();
        ((1..=MOST_STORES).contains(&stores) && guarded.iter().next().is_none()).then_some(Self {
            entry,
            header,
            detours,
            steps,
            words,
            work,
            invariant_guards,
            stride,
            counter,
        })
    }
}
