//! The mixing step that all hashes share.

/// Spreads every bit of `word` over the result.
#[inline]
pub fn scramble(word: u64) -> u64 {
    let product = u128::from(word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
