//! Takes a remainder from the division instruction, where nothing else wants the quotient. Until this
//! pass a remainder is written with its quotient, so that one division serves both.
//!
//! ```text
//! a - a / b * b    =>    a % b
//! ```

use cranelift_entity::SecondaryMap;

use crate::ir::{Binary, Function, Op, Value};

pub fn run(function: &mut Function) {
    let uses = function.use_counts();
    for value in Vec::from_iter(function.instructions()) {
        if let Some((op, operands)) = as_remainder(function, value, &uses) {
            function[value].op = Op::Binary(op);
            function[value].args = operands[..].into();
        }
    }
}

fn as_remainder(
    function: &Function,
    value: Value,
    uses: &SecondaryMap<Value, u32>,
) -> Option<(Binary, [Value; 2])> {
    let binary = |value: Value| match (function[value].op, &function[value].args[..]) {
        (Op::Binary(op), &[left, right]) => Some((op, [left, right])),
        _ => None,
    };
    let (Binary::Subtract, [dividend, whole]) = binary(value)? else { return None };
    let (Binary::Multiply, factors) = binary(whole).filter(|_| uses[whole] == 1)? else {
        return None;
    };
    [factors, [factors[1], factors[0]]].into_iter().find_map(|[quotient, divisor]| {
        let op = match binary(quotient).filter(|&(_, operands)| operands == [dividend, divisor])?.0
        {
            Binary::Divide => Binary::Remainder,
            Binary::NaturalDivide => Binary::NaturalRemainder,
            _ => return None,
        };
        (uses[quotient] == 1 && function.as_constant(divisor).is_none())
            .then_some((op, [dividend, divisor]))
    })
}
