//! Numbers at which esoc changes representation or leaves a fast path.

use fastrand::Rng;
use num_bigint::BigInt;

/// An integer near a power of two that matters, or now and then any integer up to it.
pub fn integer(rng: &mut Rng) -> BigInt {
    const POWERS: [u32; 16] = [8, 15, 30, 30, 31, 31, 32, 53, 53, 61, 62, 62, 62, 63, 64, 127];
    let power = POWERS[rng.usize(..POWERS.len())];
    let magnitude = match rng.u32(..4) {
        0 => BigInt::from(rng.u128(..1 << power)),
        _ => (BigInt::from(1) << power) + rng.i32(-2..=1),
    };
    if rng.bool() { magnitude } else { -magnitude }
}

/// A float near the end of some range, or one whose square or sum is.
pub fn float(rng: &mut Rng) -> f64 {
    let two_to = |power| 2f64.powi(power);
    let whole =
        [two_to(31), two_to(53), two_to(62), two_to(63), two_to(127), two_to(128), two_to(129)];
    let small =
        [0.0, 5e-324, f64::MIN_POSITIVE, 1e-200, two_to(-128), two_to(-127), two_to(-126), 1e-20];
    let large = [0.0, 1e16, 1e19, 1e38, 1e39, 1.5e154, 1e200, 1e308, f64::MAX];
    let edges = [&whole[..], &small, &large][rng.usize(..3)];
    let edge = edges[rng.usize(..edges.len())];
    let magnitude = if rng.u32(..4) == 0 { edge.next_down() } else { edge };
    if rng.bool() { magnitude } else { -magnitude }
}
