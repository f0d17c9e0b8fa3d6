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

use cranelift_entity::EntitySet;

use super::loops::preheader::Guard;
use crate::ir::flow::Flow;
use crate::ir::{Binary, Block, Comparison, Emit, Function, Op, Type, Unary, Value};
use crate::passes::scalar::fold;

/// Going further back would keep too many values alive for the side exit.
const LONGEST_RUN: usize = 12;

/// The condition `|float| < limit`, which a NaN fails.
struct SizeTest {
    float: Value,
    limit: f64,
}

impl SizeTest {
    fn of(function: &Function, condition: Value) -> Option<Self> {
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

/// The float of which `condition` says only that it is finite.
pub fn finite_in(function: &Function, condition: Value) -> Option<Value> {
    SizeTest::of(function, condition).filter(|test| test.limit == f64::INFINITY).map(|it| it.float)
}

/// Does each test of a size on integers, which leaves the float units to the arithmetic. Without
/// their signs, floats are in the order of their bits, with the NaNs last.
pub fn compare_bits(function: &mut Function) {
    fold::rewrite(function, |code, value| {
        let SizeTest { float, limit } = SizeTest::of(code.function, value)?;
        (code.type_of(float) == Type::Float).then(|| {
            let bits = code.unary(Unary::FloatToBits, float);
            let unsigned = code.binary_with(Binary::ShiftLeft, bits, 1);
            code.compare_with(Comparison::Below, unsigned, (limit.to_bits() << 1) as i64)
        })
    });
}

/// The floats that are finite if a guard passes.
fn tested(function: &Function, guard: Guard) -> Option<Vec<Value>> {
    let test = SizeTest::of(function, guard.condition).filter(|_| guard.wanted)?;
    Some(implied(function, test.float))
}

/// `float`, and the operands that must be finite if it is.
fn implied(function: &Function, float: Value) -> Vec<Value> {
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
        let Some(guard) = Guard::of(function, block) else { continue };
        changed |= skip_if_implied(function, &flow, block, guard);
    }
    for &block in &flow.order {
        changed |= absorb_earlier(function, &flow, block);
    }
    changed
}

/// The guards that come just before `block`, latest first.
fn run_before<'a>(
    function: &'a Function,
    flow: &'a Flow,
    block: Block,
) -> impl Iterator<Item = (Block, Guard)> + 'a {
    let blocks =
        std::iter::successors(flow.only_predecessor(block), |&block| flow.only_predecessor(block));
    blocks.map_while(|block| Some((block, Guard::of(function, block)?))).take(LONGEST_RUN)
}

/// Drops the guard that a comparison's operands are not NaNs, if earlier guards have shown that.
fn skip_if_implied(function: &mut Function, flow: &Flow, block: Block, guard: Guard) -> bool {
    let condition = &function[guard.condition];
    if condition.op != Op::Compare(Comparison::FloatOrdered) {
        return false;
    }
    let mut finite = EntitySet::new();
    finite.extend(
        run_before(function, flow, block)
            .filter_map(|(_, earlier)| tested(function, earlier))
            .flatten(),
    );
    let is_finite = |&float: &Value| {
        finite.contains(float)
            || matches!(function[float].op, Op::Constant(_) | Op::Unary(Unary::WordToFloat))
    };
    let is_implied = guard.wanted && condition.args.iter().all(is_finite);
    if is_implied {
        guard.remove(function, block);
    }
    is_implied
}

fn absorb_earlier(function: &mut Function, flow: &Flow, block: Block) -> bool {
    let Some(floats) = Guard::of(function, block).and_then(|guard| tested(function, guard)) else {
        return false;
    };

    let only_computes =
        |block: Block| function[block].body.iter().all(|&value| !function[value].op.has_effect());
    let (mut run, mut after) = (Vec::new(), block);
    for (earlier, guard) in run_before(function, flow, block) {
        if !only_computes(after) {
            break;
        }
        let is_implied = guard.wanted
            && finite_in(function, guard.condition).is_some_and(|float| floats.contains(&float));
        run.push((earlier, guard, is_implied));
        after = earlier;
    }
    let Some(first) = run.iter().rposition(|&(.., is_implied)| is_implied) else { return false };
    let side_exit = run[first].1.side_exit;
    let last = Guard::of(function, block).map(|guard| (block, guard, false));
    for &(block, guard, is_implied) in run[..=first].iter().chain(&last) {
        if is_implied {
            Guard { side_exit, ..guard }.remove(function, block);
        } else {
            function[block].exit = Guard { side_exit, ..guard }.exit();
        }
    }
    true
}
