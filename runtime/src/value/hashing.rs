//! The steps that hashes share.

/// The first 64 bits after the golden ratio's point.
const GOLDEN_FRACTION: u64 = 0x9e37_79b9_7f4a_7c15;

/// Spreads every bit of `word` over the result.
#[inline]
pub fn scramble(word: u64) -> u64 {
    let product = u128::from(word ^ 0x243f_6a88_85a3_08d3) * u128::from(GOLDEN_FRACTION);
    (product >> 64) as u64 ^ product as u64
}

/// The integer times the golden ratio. So consecutive keys lie close together in a table that is half
/// full, and never collide, while keys with a wide stride are spread evenly.
#[inline]
pub fn hash_integer(integer: i64) -> u32 {
    let fraction = (i128::from(integer) * i128::from(GOLDEN_FRACTION)) >> 64;
    (integer as u32).wrapping_add(fraction as u32)
}

/// For a character that is not ASCII, and for the string of it. It is never 0.
#[inline]
pub fn hash_character(code: u32) -> u32 {
    hash_integer(code.into())
}
