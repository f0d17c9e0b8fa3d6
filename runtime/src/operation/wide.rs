//! The arithmetic on 128-bit integers that is too long to write inline.
//!
//! Generated code may call these early or needlessly, so each has an answer for any arguments.

use crate::value::Value;
use crate::value::unboxed::{join_words, split_words};

fn wide(low: i64, high: i64) -> i128 {
    join_words([low as u64, high as u64])
}

pub fn product_overflows(a_low: i64, a_high: i64, b_low: i64, b_high: i64) -> bool {
    wide(a_low, a_high).checked_mul(wide(b_low, b_high)).is_none()
}

/// With a positive divisor, Euclid's division rounds down.
macro_rules! divisions {
    ($($name:ident = $method:ident[$word:literal];)*) => {$(
        pub fn $name(a_low: i64, a_high: i64, b_low: i64, b_high: i64) -> i64 {
            let result = wide(a_low, a_high).$method(wide(b_low, b_high));
            split_words(result.unwrap_or(0))[$word] as i64
        }
    )*};
}

divisions! {
    quotient_low = checked_div_euclid[0];
    quotient_high = checked_div_euclid[1];
    remainder_low = checked_rem_euclid[0];
    remainder_high = checked_rem_euclid[1];
}

fn as_wide(value: Value) -> Option<i128> {
    i128::try_from(&*value.as_integer()?).ok()
}

/// Whether `value` is a plain `INTEGER` that fits in 128 bits.
pub fn is_wide_integer(value: Value) -> bool {
    as_wide(value).is_some()
}

pub fn integer_word(value: Value, index: i64) -> i64 {
    split_words(as_wide(value).unwrap_or(0))[index as usize] as i64
}
