//! Recognises a remainder, which the IR writes with its quotient until the last passes.

use crate::ir::{Binary, Function, Op, Value};

/// `dividend - multiple`, where that is `quotient * divisor`.
pub struct Remainder {
    pub dividend: Value,
    pub divisor: Value,
    pub quotient: Value,
    pub multiple: Value,
    pub is_signed: bool,
}

impl Remainder {
    pub fn of(function: &Function, value: Value) -> Option<Self> {
        let (Binary::Subtract, [dividend, multiple]) = binary(function, value)? else {
            return None;
        };
        Self::between(function, dividend, multiple)
    }

    pub fn between(function: &Function, dividend: Value, multiple: Value) -> Option<Self> {
        let (Binary::Multiply, [left, right]) = binary(function, multiple)? else { return None };
        [[left, right], [right, left]].into_iter().find_map(|[quotient, divisor]| {
            let (op @ (Binary::Divide | Binary::NaturalDivide), operands) =
                binary(function, quotient)?
            else {
                return None;
            };
            let is_signed = op == Binary::Divide;
            (operands == [dividend, divisor]).then_some(Self {
                dividend,
                divisor,
                quotient,
                multiple,
                is_signed,
            })
        })
    }
}

fn binary(function: &Function, value: Value) -> Option<(Binary, [Value; 2])> {
    match (function[value].op, &function[value].args[..]) {
        (Op::Binary(op), &[left, right]) => Some((op, [left, right])),
        _ => None,
    }
}
