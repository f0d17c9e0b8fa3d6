//! The unboxed forms of numbers: the words that generated code keeps in registers, in attributes,
//! and in sequences whose elements all have one type.

use crate::number::{Number, NumberType};

pub type Words = [u64; 2];

pub fn join_words([low, high]: Words) -> i128 {
    i128::from(high as i64) << 64 | i128::from(low)
}

pub fn split_words(integer: i128) -> Words {
    [integer as u64, (integer >> 64) as u64]
}

/// How far a word is shifted to bring its first four bytes to its low end.
const FIRST_HALF: u32 = if cfg!(target_endian = "big") { 32 } else { 0 };

/// The words of a number whose type has a fixed width.
pub fn pack(number: &Number) -> Option<Words> {
    Some(match *number {
        Number::Sized(_, integer) => split_words(integer),
        Number::Single(float) => [u64::from(float.to_bits()) << FIRST_HALF, 0],
        Number::Double(float) => [float.to_bits(), 0],
        Number::Complex(real, imaginary) => [real.to_bits(), imaginary.to_bits()],
        _ => return None,
    })
}

/// The number of a fixed-width type that these words hold.
pub fn unpack(ty: NumberType, words: Words) -> Number {
    let [first, second] = words;
    match ty {
        NumberType::LongerInteger => Number::Sized(ty, join_words(words)),
        NumberType::SingleFloat => Number::Single(f32::from_bits((first >> FIRST_HALF) as u32)),
        NumberType::DoubleFloat => Number::Double(f64::from_bits(first)),
        NumberType::Complex => Number::Complex(f64::from_bits(first), f64::from_bits(second)),
        _ => Number::Sized(ty, (first as i64).into()),
    }
}
