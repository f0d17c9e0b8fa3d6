//! Finds remainders without their quotients, where nothing else wants those. Until this pass a remainder
//! is written with its quotient, so that one division serves both.
//!
//! ```text
//! a - a / b * b     =>    a % b
//! a == a / 3 * 3    =>    a * (the inverse of 3) <= 2^64 / 3
//! ```

use crate::ir::{Binary, Comparison, Emit, Function, Op, Value, inverse};
use crate::passes::analysis::remainder::Remainder;
use crate::passes::scalar::fold::{self, Folder};

pub fn run(function: &mut Function) {
    if !function.instructions().any(|value| function[value].op.is_division()) {
        return;
    }
    let uses = function.use_counts();
    let is_alone = |it: &Remainder| uses[it.multiple] == 1 && uses[it.quotient] == 1;
    fold::rewrite(function, |code, value| {
        if let Some(it) = Remainder::of(code.function, value).filter(is_alone) {
            let op = if it.is_signed { Binary::Remainder } else { Binary::NaturalRemainder };
            return code
                .known(it.divisor)
                .is_none()
                .then(|| code.binary(op, it.dividend, it.divisor));
        }
        let it = tested_for_zero(code.function, value)?;
        let divisor = code.known(it.divisor).filter(|&divisor| divisor > 1)?;
        (divisor.count_ones() == 1 || is_alone(&it))
            .then(|| is_multiple(code, it.dividend, divisor, it.is_signed))
    });
}

/// The remainder that `test` compares with 0, which folding has made `dividend == multiple`.
fn tested_for_zero(function: &Function, test: Value) -> Option<Remainder> {
    let (Op::Compare(Comparison::Equal), &[left, right]) =
        (function[test].op, &function[test].args[..])
    else {
        return None;
    };
    Remainder::between(function, left, right).or_else(|| Remainder::between(function, right, left))
}

/// Multiplying by the inverse of an odd divisor takes its multiples to their quotients, and so all other
/// words elsewhere. The rotation then makes a word large unless it has the divisor's factors of two.
fn is_multiple(code: &mut Folder, x: Value, divisor: i64, is_signed: bool) -> Value {
    let twos = divisor.trailing_zeros();
    if divisor >> twos == 1 {
        let rest = code.binary_with(Binary::And, x, divisor - 1);
        return code.compare_with(Comparison::Equal, rest, 0);
    }
    let largest = i64::MAX / divisor;
    // Counting the negative multiples first makes the quotients one range from 0.
    let negatives = if is_signed { largest } else { 0 };
    let scaled = code.binary_with(Binary::Multiply, x, inverse(divisor >> twos));
    let mut rank = code.binary_with(Binary::Add, scaled, negatives << twos);
    if twos > 0 {
        rank = code.binary_with(Binary::RotateLeft, rank, (i64::BITS - twos).into());
    }
    code.compare_with(Comparison::Below, rank, negatives + largest + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::{Position, Role, Type};

    #[test]
    fn multiples_are_told_from_their_neighbours_at_any_size() {
        let at = Position::default();
        let mut function = Function::new("f", Role::Entry, at, Type::Word);
        let mut code = Folder::new(&mut function, at);
        for divisor in (2..200).chain([1_000_000_007, 3 << 61, 1 << 62, i64::MAX]) {
            let (top, bottom) = (i64::MAX / divisor * divisor, i64::MIN / divisor * divisor);
            let near = |multiple: i64| {
                [-divisor / 2, -1, 0, 1, 2, divisor].map(|it| multiple.wrapping_add(it))
            };
            for dividend in [0, divisor, -divisor, top, bottom, i64::MIN].into_iter().flat_map(near)
            {
                let x = code.word(dividend);
                for is_signed in [true, dividend < 0] {
                    let outcome = is_multiple(&mut code, x, divisor, is_signed);
                    let expected = Some((dividend % divisor == 0).into());
                    assert_eq!(code.known(outcome), expected, "{dividend} by {divisor}");
                }
            }
        }
    }
}
