//! Removes the checks and the arithmetic that the ranges of values make needless.
//!
//! ```text
//! if i < length:                                  if i < length:
//!     j = i + 1, unless that overflows      =>        j = i + 1
//!     if j is a small integer: ...                    ...
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Binary, Comparison, Function, Op, Type, Unary, Value};
use crate::passes::analysis::bounds::{self, Known};

pub fn run(function: &mut Function) {
    let mut replacements = FxHashMap::default();
    bounds::analyse(function, |function, known, block, value| match value {
        Some(value) => {
            replacements.extend(simplify(function, known, value).map(|new| (value, new)))
        }
        None => {
            if let Some((condition, _)) = function[block].exit.fork()
                && let Some(outcome) = known.of(function, condition).single()
            {
                function.decide(block, outcome != 0);
            }
        }
    });
    function.replace_uses(&replacements);
}

/// Simplifies an instruction where it is, or gives a value that can replace it.
fn simplify(function: &mut Function, known: &Known, value: Value) -> Option<Value> {
    use Binary::*;
    let (ty, bounds) = (function[value].ty, known.of(function, value));
    // A checked operation's bounds leave out the results that overflow.
    let may_overflow = function[value].op.is_checked() && !known.cannot_wrap(function, value);
    if let Some(bits) = bounds.single().filter(|_| !may_overflow) {
        return Some(function.constant(ty, bits));
    }
    let (Op::Binary(op), &[left, right]) = (function[value].op, &function[value].args[..]) else {
        return None;
    };
    let [a, b] = [left, right].map(|operand| known.of(function, operand));
    let (inner, inner_args) = (function[left].op, function[left].args.clone());
    let has_same_constant =
        || function.as_constant(inner_args[1]).is_some() && inner_args[1] == right;
    match (op, inner) {
        _ if op.is_checked() && !may_overflow => function[value].op = Op::Binary(op.unchecked()),
        (Divide, _) if a.is_natural() => function[value].op = Op::Binary(NaturalDivide),
        (And, Op::Binary(Or)) if b.single() == Some(1) => {
            let even = inner_args.iter().position(|&arg| known.of(function, arg).even)?;
            function[value].args[0] = inner_args[1 - even];
        }
        (And, _) if let Some(mask) = b.single() => {
            // The mask drops only bits that are clear anyway.
            let mask = mask | i64::from(a.even);
            let is_low_mask = mask > 0 && mask & mask.wrapping_add(1) == 0;
            return (mask == -1 || is_low_mask && a.is_natural() && a.high() <= mask)
                .then_some(left);
        }
        (ShiftLeft, Op::Binary(SignedShiftRight))
            if has_same_constant() && b.single() == Some(1) =>
        {
            return known.of(function, inner_args[0]).even.then_some(inner_args[0]);
        }
        (SignedShiftRight, Op::Binary(ShiftLeft)) | (ShiftRight, Op::Binary(ShiftLeft))
            if has_same_constant() && (op == SignedShiftRight || a.is_natural()) =>
        {
            return known.cannot_wrap(function, left).then_some(inner_args[0]);
        }
        _ => {}
    }
    None
}

/// Tests for overflow with a comparison where the sign of a term is known. Cranelift can branch on
/// that directly, and not on the overflow flag. This must come last: it hides the check from analysis.
///
/// ```text
/// s = a + b, unless that overflows    =>    s = a + b, unless s < a      where b >= 0
/// ```
pub fn compare_for_overflow(function: &mut Function) {
    if !function.instructions().any(|value| is_overflow_test(function, value)) {
        return;
    }
    let (zero, mut comparisons) = (function.constant(Type::Word, 0), Vec::new());
    bounds::analyse(function, |function, known, _, value| {
        let test = value.filter(|&test| is_overflow_test(function, test));
        comparisons
            .extend(test.and_then(|test| Some((test, as_less(function, known, test, zero)?))));
    });
    for (test, operands) in comparisons {
        (function[test].op, function[test].args) =
            (Op::Compare(Comparison::Less), operands[..].into());
    }
}

/// The operands of a `Less` that says the same as an overflow `test`.
fn as_less(function: &Function, known: &Known, test: Value, zero: Value) -> Option<[Value; 2]> {
    let result = function[test].args[0];
    let (Op::Binary(op), &[left, right]) = (function[result].op, &function[result].args[..]) else {
        return None;
    };
    let [a, b] = [left, right].map(|operand| known.of(function, operand));
    Some(match op {
        Binary::CheckedAdd if a.is_natural() && b.is_natural() => [result, zero],
        Binary::CheckedAdd if b.is_natural() => [result, left],
        Binary::CheckedAdd if a.is_natural() => [result, right],
        Binary::CheckedAdd if b.high() <= 0 => [left, result],
        Binary::CheckedSubtract if b.is_natural() => [left, result],
        Binary::CheckedSubtract if b.high() <= 0 => [result, left],
        _ => return None,
    })
}

fn is_overflow_test(function: &Function, value: Value) -> bool {
    function[value].op == Op::Unary(Unary::Overflowed)
}

/// Makes each checked operation a plain one, unless something still tests it.
pub fn drop_unused_checks(function: &mut Function) {
    let tests = function.instructions().filter(|&value| is_overflow_test(function, value));
    let tested = FxHashSet::from_iter(tests.map(|test| function[test].args[0]));
    for (value, instruction) in &mut function.values {
        if let Op::Binary(op) = &mut instruction.op
            && !tested.contains(&value)
        {
            *op = op.unchecked();
        }
    }
}
