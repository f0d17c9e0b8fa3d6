//! What tests say about whether floats are finite.

use crate::ir::{Binary, Comparison, Function, Op, Unary, Value};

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
