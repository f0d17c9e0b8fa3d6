//! Makes it cheap to test that floats are finite. One guard can serve several, since a result that is
//! finite has finite operands.
//!
//! ```text
//! d = a - b; guard d is finite; s = d * d; guard s is finite
//!     =>    d = a - b; s = d * d; guard s is finite
//! ```
//!
//! The guard that is left takes the side exit of the first, where the fallback starts again. So
//! nothing between them may have an effect.

use super::loops::preheader::Guard;
use crate::ir::flow::Flow;
use crate::ir::{Binary, Block, Comparison, Emit, Function, Op, Position, Type, Unary, Value};
use crate::passes::scalar::fold::{self, Folder};

/// Going further back would keep too many values alive for the side exit.
const LONGEST_RUN: usize = 12;

/// The condition `|float| < limit`, which a NaN fails.
pub struct SizeTest {
    pub float: Value,
    pub limit: f64,
}

impl SizeTest {
    pub fn of(function: &Function, condition: Value) -> Option<Self> {
        let (Op::Compare(comparison), &[size, limit]) =
            (function[condition].op, &function[condition].args[..])
        else {
            return None;
        };
        let limit = f64::from_bits(function.as_constant(limit)? as u64);
        let limit = match comparison {
            Comparison::FloatLess => limit,
            Comparison::FloatLessOrEqual if limit.is_finite() => limit.next_up(),
            _ => return None,
        };
        let is_size = function[size].op == Op::Unary(Unary::FloatAbs) && limit > 0.0;
        is_size.then(|| Self { float: function[size].args[0], limit })
    }
}

/// The float of which `condition` says only that it is finite, or is no NaN.
pub fn finite_in(function: &Function, condition: Value) -> Option<Value> {
    if let (Op::Compare(Comparison::FloatOrdered), &[float, same]) =
        (function[condition].op, &function[condition].args[..])
    {
        return (float == same).then_some(float);
    }
    SizeTest::of(function, condition).filter(|test| test.limit == f64::INFINITY).map(|it| it.float)
}

/// Adds a test to `block` of whether the sum of the `terms` is finite.
pub fn test_finite(function: &mut Function, block: Block, terms: &[Value]) -> Value {
    let mut code = Folder::new(function, Position::NOWHERE);
    let sum =
        terms[1..].iter().fold(terms[0], |sum, &term| code.binary(Binary::FloatAdd, sum, term));
    let (size, infinity) = (code.unary(Unary::FloatAbs, sum), code.float(f64::INFINITY));
    let is_finite = code.compare(Comparison::FloatLess, size, infinity);
    code.function[block].body.extend(code.body);
    is_finite
}

/// Does each test of a size on integers, which leaves the float units to the arithmetic. Without
/// their signs, floats are in the order of their bits, with the NaNs last.
pub fn compare_bits(function: &mut Function) {
    fold::rewrite(function, |code, value| {
        let SizeTest { float, limit } = SizeTest::of(code.function, value)?;
        let (unsigned, limit) = match code.type_of(float) {
            Type::Float => {
                // More of a processor's units can add than can shift, and a mask would be too wide.
                let bits = code.unary(Unary::FloatToBits, float);
                (code.add(bits, bits), 2 * limit.to_bits())
            }
            Type::Single => {
                let bits = code.unary(Unary::SingleToBits, float);
                let unsigned = code.binary_with(Binary::And, bits, i32::MAX.into());
                (unsigned, single_at_least(limit).to_bits().into())
            }
            _ => return None,
        };
        Some(code.compare_with(Comparison::Below, unsigned, limit as i64))
    });
}

fn single_at_least(limit: f64) -> f32 {
    let nearest = limit as f32;
    if f64::from(nearest) < limit { nearest.next_up() } else { nearest }
}

/// The floats that are finite if a guard passes.
fn tested(function: &Function, guard: Guard) -> Option<Vec<Value>> {
    let test = SizeTest::of(function, guard.condition).filter(|_| guard.wanted)?;
    Some(implied(function, test.float))
}

/// `float`, and the operands that must be finite if it is.
pub fn implied(function: &Function, float: Value) -> Vec<Value> {
    const MOST: usize = 64;
    let (mut floats, mut next) = (vec![float], 0);
    while let Some(&float) = floats.get(next).filter(|_| next < MOST) {
        let args = &function[float].args;
        let operands = match function[float].op {
            Op::Binary(Binary::FloatAdd | Binary::FloatSubtract | Binary::FloatMultiply) => {
                &args[..]
            }
            Op::Binary(Binary::FloatDivide) => &args[..1],
            Op::Unary(
                Unary::FloatNegate
                | Unary::FloatAbs
                | Unary::FloatSqrt
                | Unary::FloatToSingle
                | Unary::SingleToFloat,
            ) => &args[..],
            _ => &[],
        };
        floats.extend(operands);
        next += 1;
    }
    floats
}

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let (flow, mut changed) = (Flow::of(function), false);
    for &block in &flow.order {
        changed |= absorb_earlier(function, &flow, block);
    }
    changed
}

/// The blocks on the only way to `block`, latest first.
fn run_before(flow: &Flow, block: Block) -> impl Iterator<Item = Block> {
    std::iter::successors(flow.only_predecessor(block), |&block| flow.only_predecessor(block))
        .take(LONGEST_RUN)
}

fn absorb_earlier(function: &mut Function, flow: &Flow, block: Block) -> bool {
    let Some(last) = Guard::of(function, block) else { return false };
    let Some(floats) = tested(function, last) else { return false };

    let only_computes =
        |block: Block| function[block].body.iter().all(|&value| !function[value].op.has_effect());
    let (mut run, mut after) = (vec![(block, last, false)], block);
    for earlier in run_before(flow, block) {
        let Some(guard) = Guard::of(function, earlier).filter(|_| only_computes(after)) else {
            break;
        };
        let is_implied = guard.wanted
            && finite_in(function, guard.condition).is_some_and(|float| floats.contains(&float));
        run.push((earlier, guard, is_implied));
        after = earlier;
    }
    let can_be_first = |&index: &usize| {
        let (_, first, is_implied) = run[index];
        is_implied && run[..index].iter().all(|&(_, later, _)| first.can_serve(function, later))
    };
    let Some(first) = (0..run.len()).rfind(can_be_first) else { return false };
    let side_exit = run[first].1.side_exit;
    for &(block, guard, is_implied) in &run[..=first] {
        if is_implied {
            Guard { side_exit, ..guard }.remove(function, block);
        } else {
            function[block].exit = Guard { side_exit, ..guard }.exit();
        }
    }
    true
}
