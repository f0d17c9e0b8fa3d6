//! Which machine values the collector has to be shown.

use crate::ir::{Binary, Function, Op, Type, Unary, Value};

/// Whether a value may hold the address of a cell. A float may, in the payload of a NaN.
pub fn may_point(function: &Function, value: Value) -> bool {
    use Binary::{Add, And, Or, Subtract, Xor};
    let is_arithmetic = match function[value].op {
        Op::Binary(op) => !matches!(op, Add | Subtract | And | Or | Xor),
        Op::Unary(op) => matches!(op, Unary::Extend | Unary::WordToFloat | Unary::FloatToWord),
        _ => false,
    };
    let is_small_integer = function.ranges.get(&value).is_some_and(|bounds| bounds.even);
    matches!(function[value].ty, Type::Word | Type::Float) && !is_arithmetic && !is_small_integer
}
