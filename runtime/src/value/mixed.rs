//! The [mixed](tag::mixed) form of a value: a float beside a word.

use super::boxed::box_float;
use super::numeric::unbox_float;
use super::{Value, View};
use crate::abi::tag;
use crate::number::{Number, NumberType};

/// The float of a small integer is the nearest one. That of any other `INTEGER`, or of `NIL`, is a NaN.
pub fn parts(value: Value) -> (f64, u64) {
    match value.view() {
        View::Small(integer) => (integer as f64, value.0),
        View::Float(float) => (float, tag::mixed(NumberType::Float)),
        View::Number(boxed) => {
            let float = match boxed.get() {
                Number::Sized(_, integer) => f64::from_bits(integer as u64),
                Number::Single(single) => single.into(),
                Number::Double(double) => double,
                _ => unbox_float(value),
            };
            (float, tag::mixed(boxed.kind()))
        }
        _ => (unbox_float(value), value.0),
    }
}

pub fn float_of(value: Value) -> f64 {
    parts(value).0
}

pub fn word_of(value: Value) -> i64 {
    parts(value).1 as i64
}

pub fn value_of(float: f64, word: i64) -> Value {
    let word = word as u64;
    if word & tag::FLOAT_MASK != tag::FLOAT {
        return Value(word);
    }
    match NumberType::ALL[(word >> tag::FLOAT_MASK.count_ones()) as usize] {
        NumberType::Float => box_float(float),
        NumberType::SingleFloat => Number::Single(float as f32).into(),
        NumberType::DoubleFloat => Number::Double(float).into(),
        ty => Number::Sized(ty, (float.to_bits() as i64).into()).into(),
    }
}
