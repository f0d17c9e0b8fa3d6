//! What the outcome of a condition says about its operands.

use super::{Classes, Facts, Kinds};
use crate::ir::{Dynamic, Interval, Op, Routine, Test};

/// What `operands[index]` may be, given that the `condition` on the operands had this `outcome`.
pub fn refine(
    condition: Op,
    operands: &[&Facts],
    index: usize,
    outcome: bool,
    classes: &Classes,
) -> Facts {
    let value = operands[index];
    let other = operands[operands.len() - 1 - index];
    match condition {
        Op::Dynamic(Dynamic::Is(test)) => tested(value, test, outcome, classes),
        Op::Runtime(Routine::Equal) if outcome => equal_to(value, other),
        Op::Runtime(Routine::Equal) => unequal_to(value, other),
        Op::Runtime(routine @ (Routine::Less | Routine::LessOrEqual)) => {
            let is_lesser = (index == 0) == outcome;
            let gap = i128::from((routine == Routine::Less) == outcome);
            ordered(value, other, is_lesser, gap)
        }
        Op::Runtime(Routine::Subtract | Routine::SubtractInPlace) => {
            refine(Op::Runtime(Routine::Equal), operands, index, !outcome, classes)
        }
        Op::Runtime(Routine::ArrayElement | Routine::SetArrayElement) => {
            value.only(Kinds::INTEGER).with_range(value.range.meet(Interval::LENGTH))
        }
        Op::Runtime(Routine::Truth) => with_truth(value, outcome),
        Op::Runtime(Routine::IsNonZero) => with_truth(&value.only(Kinds::INTEGER), outcome),
        _ => value.clone(),
    }
}

/// The one integer, if any, that such an outcome rules out.
pub fn excluded(condition: Op, operands: &[&Facts], index: usize, outcome: bool) -> Option<i64> {
    use Routine::{Equal, IsNonZero, Subtract, SubtractInPlace, Truth};
    match (condition, outcome) {
        (Op::Runtime(Equal), false) | (Op::Runtime(Subtract | SubtractInPlace), true) => {
            operands[1 - index].range.single()
        }
        (Op::Runtime(Truth | IsNonZero), true) => Some(0),
        _ => None,
    }
}

/// The outcomes that a condition can have.
pub fn outcomes(condition: Op, operands: &[&Facts], classes: &Classes) -> Facts {
    let is_possible = |outcome| {
        (0..operands.len())
            .all(|index| !refine(condition, operands, index, outcome, classes).is_nothing())
    };
    Facts::condition(is_possible(true), is_possible(false))
}

fn tested(value: &Facts, test: Test, outcome: bool, classes: &Classes) -> Facts {
    let [all, some] = match test {
        Test::Unset => [Kinds::UNSET, Kinds::NONE],
        Test::Type(ty) => Kinds::of_type(ty),
        Test::Class(_) | Test::StandsFor(_) | Test::HasField(_) => {
            let kept = if outcome { value.only(Kinds::OBJECT) } else { value.clone() };
            return kept.with_classes(classes.tested(&kept.classes, test, outcome));
        }
    };
    if outcome { value.only(all | some) } else { value.without(all) }
}

/// The kinds that can equal, or be ordered against, one of the kinds of `other`.
fn comparable_to(other: &Facts) -> Kinds {
    let family = |kinds| if other.may_be(kinds) { kinds } else { Kinds::NONE };
    other.kinds | family(Kinds::NUMBER) | family(Kinds::TEXT)
}

/// The integers that `other` may be, unless it may be some other number.
fn integers_of(other: &Facts) -> Option<Interval> {
    (!other.may_be(Kinds::NUMBER - Kinds::INTEGER)).then_some(other.range)
}

fn equal_to(value: &Facts, other: &Facts) -> Facts {
    let value = value.only(comparable_to(other));
    value.with_range(value.range.meet(integers_of(other).unwrap_or(Interval::ALL)))
}

fn unequal_to(value: &Facts, other: &Facts) -> Facts {
    match other.range.single() {
        Some(integer) if other.is(Kinds::INTEGER) => value.with_range(value.range.without(integer)),
        _ if other.is(Kinds::NIL) => value.without(Kinds::NIL),
        _ => value.clone(),
    }
}

/// The value is on one side of `other`, and if both are integers, at least `gap` away.
fn ordered(value: &Facts, other: &Facts, is_lesser: bool, gap: i128) -> Facts {
    let value = value.only(comparable_to(other) & (Kinds::NUMBER | Kinds::TEXT | Kinds::SEQUENCE));
    match integers_of(other) {
        Some(bound) if is_lesser => value.with_range(value.range.at_most(bound.high() - gap)),
        Some(bound) => value.with_range(value.range.at_least(bound.low() + gap)),
        None => value,
    }
}

fn with_truth(value: &Facts, truth: bool) -> Facts {
    if truth {
        value.without(Kinds::NIL).with_range(value.range.without(0))
    } else {
        value.with_range(value.range.meet(Interval::new(0, 0)))
    }
}
