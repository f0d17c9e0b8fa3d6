//! The arithmetic operators, which also join and repeat strings, lists and tuples.

use crate::failure::fail;
use crate::number::{self, Fault, Number, Operator};
use crate::value::display::{Brief, Described};
use crate::value::numeric::{is_float, nearest_float};
use crate::value::text::{Text, TextLike};
use crate::value::{Value, View};

pub fn add(left: Value, right: Value) -> Value {
    match (left.view(), right.as_short_text()) {
        (View::Text(text), Some(more)) => text.followed_by_short(more).into(),
        _ => add_otherwise(left, right),
    }
}

#[inline(never)]
fn add_otherwise(left: Value, right: Value) -> Value {
    match (left.as_text(), right.as_text()) {
        (Some(TextLike::Text(text)), Some(TextLike::Text(_))) if text.len() == 0 => right,
        (Some(text), Some(more)) => text.followed_by(more.chars()).into(),
        _ => match (left.view(), right.view()) {
            (View::List(first), View::List(second)) | (View::Tuple(first), View::Tuple(second)) => {
                first.followed_by(second).into()
            }
            _ => apply(Operator::Add, left, right),
        },
    }
}

pub fn subtract(left: Value, right: Value) -> Value {
    apply(Operator::Subtract, left, right)
}

pub fn multiply(left: Value, right: Value) -> Value {
    repeat(left, right)
        .or_else(|| repeat(right, left))
        .unwrap_or_else(|| apply(Operator::Multiply, left, right))
}

pub fn divide(left: Value, right: Value) -> Value {
    apply(Operator::Divide, left, right)
}

pub fn floor_divide(left: Value, right: Value) -> Value {
    apply(Operator::FloorDivide, left, right)
}

pub fn modulo(left: Value, right: Value) -> Value {
    apply(Operator::Modulo, left, right)
}

#[inline]
fn repeat(pattern: Value, count: Value) -> Option<Value> {
    let times =
        || count.as_count().map(|count| usize::try_from(count.max(0)).unwrap_or(usize::MAX));
    match pattern.view() {
        View::List(sequence) | View::Tuple(sequence) => Some(sequence.repeated(times()?).into()),
        _ => Some(Text::repeated(pattern.as_text()?.chars(), times()?).into()),
    }
}

#[inline]
fn apply(operator: Operator, left: Value, right: Value) -> Value {
    let quick = match (left.view(), right.view()) {
        (View::Small(a), View::Small(b)) => on_words(operator, a, b),
        (View::Float(a), View::Float(b)) => on_floats(operator, a, b),
        (View::Float(a), View::Small(b)) => on_floats(operator, a, b as f64),
        (View::Small(a), View::Float(b)) => on_floats(operator, a as f64, b),
        // A float that is very near zero has a cell.
        _ if is_float(left) || is_float(right) => {
            let [a, b] = [left, right].map(nearest_float);
            (!a.is_nan() && !b.is_nan()).then(|| on_floats(operator, a, b)).flatten()
        }
        _ => None,
    };
    quick
        .or_else(|| on_integers(operator, left, right))
        .unwrap_or_else(|| on_anything(operator, left, right))
}

#[inline]
fn on_words(operator: Operator, a: i64, b: i64) -> Option<Value> {
    let result = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a.checked_mul(b)?,
        Operator::FloorDivide if b > 0 => a.div_euclid(b),
        Operator::Modulo if b > 0 => a.rem_euclid(b),
        _ => return None,
    };
    Some(result.into())
}

#[inline]
fn on_floats(operator: Operator, a: f64, b: f64) -> Option<Value> {
    let result = match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::Multiply => a * b,
        _ if b == 0.0 => return None,
        Operator::Divide => a / b,
        Operator::FloorDivide => number::float_floor_divide(a, b),
        Operator::Modulo => number::float_modulo(a, b),
    };
    result.is_finite().then(|| result.into())
}

/// Works on large integers where they lie, without copying them into a [`Number`].
fn on_integers(operator: Operator, left: Value, right: Value) -> Option<Value> {
    number::on_unbounded(operator, &*left.as_integer()?, &*right.as_integer()?).map(Value::from)
}

#[cold]
fn on_anything(operator: Operator, left: Value, right: Value) -> Value {
    let name = match operator {
        Operator::Add => "PLUS",
        Operator::Subtract => "MINUS",
        Operator::Multiply => "MULTIPLY BY",
        Operator::Divide => "DIVIDED BY",
        Operator::FloorDivide => "INTEGER DIVIDED BY",
        Operator::Modulo => "MODULO",
    };
    let (first, second) = (Described(left), Described(right));
    let (Some(a), Some(b)) = (left.as_operand(), right.as_operand()) else {
        fail!("{name} does not work on {first} and {second}")
    };
    number::arithmetic(operator, &a, &b)
        .unwrap_or_else(|fault| fail!("{fault}, in {} {name} {}", Brief(left), Brief(right)))
        .into()
}

/// Applies a function of one number, which messages call `name`.
pub fn apply_function(
    name: &str,
    value: Value,
    function: impl FnOnce(&Number) -> Result<Number, Fault>,
) -> Value {
    let described = Described(value);
    let Some(number) = value.as_operand() else { fail!("{name} needs a number, not {described}") };
    function(&number).unwrap_or_else(|fault| fail!("{fault}, in {name} of {described}")).into()
}

pub fn negate(value: Value) -> Value {
    apply_function("negation", value, number::negate)
}

pub fn is_positive(value: Value) -> bool {
    match value.as_number().as_ref() {
        None | Some(Number::Complex(..)) => fail!("{} has no member POSITIVE", Described(value)),
        Some(number) => number::is_positive(number),
    }
}

pub fn real_part(value: Value) -> Value {
    let Some(&Number::Complex(real, _)) = value.as_number().as_ref() else {
        fail!("{} has no member REAL", Described(value))
    };
    real.into()
}

pub fn imaginary_part(value: Value) -> Value {
    let Some(&Number::Complex(_, imaginary)) = value.as_number().as_ref() else {
        fail!("{} has no member IMAG", Described(value))
    };
    imaginary.into()
}
