//! Wrapping arithmetic that is too long to write inline.

/// The first `k` for which the byte `start + k * step` is at most `highest`, or else 255.
pub fn byte_trip_count(start: i64, step: i64, highest: i64) -> i64 {
    let [start, step, highest] = [start, step, highest].map(|byte| byte as u32);
    if start <= highest {
        return 0;
    }
    first_multiple(step, 256, 256 - start, 256 - start + highest).unwrap_or(255).into()
}

/// The least `k` with `low <= k * step % modulus <= high`, where `0 < low <= high < modulus`.
fn first_multiple(step: u32, modulus: u32, low: u32, high: u32) -> Option<u32> {
    let direct = (low - 1).checked_div(step)? + 1;
    if direct * step <= high {
        return Some(direct);
    }
    // The range lies between two multiples. How often they must wrap to land in it is the same
    // question about smaller numbers, as in Euclid's algorithm.
    let wraps = first_multiple(modulus % step, step, step - high % step, step - low % step)?;
    Some((low + wraps * modulus).div_ceil(step))
}

/// A negative exponent gives the exact power, truncated.
pub fn wrapping_power(mut base: i64, exponent: i64) -> i64 {
    if exponent < 0 && base != 1 && base != -1 {
        return 0;
    }
    let (mut power, mut bits) = (1_i64, exponent.unsigned_abs());
    while bits > 0 {
        power = power.wrapping_mul(if bits & 1 == 1 { base } else { 1 });
        base = base.wrapping_mul(base);
        bits >>= 1;
    }
    power
}
