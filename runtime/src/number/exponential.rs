//! Exponentials, logarithms and powers of machine floats, by Tang's method: a table brings the
//! argument close to 0, where a short Taylor series is enough.
//!
//! A result is exact where it can be, and misses the nearest float about one time in a thousand,
//! unless it is subnormal. The `libm` crate's are slower, and miss one time in ten.
//! Generated code may pass any bits, and discards the result if they were not finite.

use super::double_double::{DoubleDouble, halves, leading_bits};

const INDEX_BITS: u32 = 7;
const ENTRIES: usize = 1 << INDEX_BITS;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// Up to this size, an exponential is a normal float.
const NORMAL_EXPONENT: f64 = 700.0;
/// Beyond this size, it is 0 or infinite.
const HOPELESS_EXPONENT: f64 = 800.0;

/// The high parts of logarithms are cut here, so that their multiples and sums are exact.
const EXACT_BITS: u32 = 35;
const LN_2: DoubleDouble = log_by_series(2.0, 1.0).cut_at(EXACT_BITS);

/// Each is 2 to the power of its index over [`ENTRIES`].
static POWERS_OF_TWO: [DoubleDouble; ENTRIES] = {
    let (mut table, mut index) = ([DoubleDouble::of(1.0); _], 1);
    while index < ENTRIES {
        let fraction = DoubleDouble::of(index as f64 / ENTRIES as f64);
        table[index] = exp_by_series(log_by_series(2.0, 1.0).times(fraction));
        index += 1;
    }
    table
};

/// A float near the reciprocal of some significands, which is short enough for exact products.
#[derive(Clone, Copy)]
struct Reciprocal {
    value: f64,
    negated_log: DoubleDouble,
}

/// Significands are taken from about here to twice this, so that 1 lies among them.
const FIRST_CENTRE: u64 = 0.75_f64.to_bits();
/// In bits, from the centre of one entry's significands to that of the next.
const SPACING: u64 = 1 << (FRACTION_BITS - INDEX_BITS);

static RECIPROCALS: [Reciprocal; ENTRIES] = {
    let mut table = [Reciprocal { value: 1.0, negated_log: DoubleDouble::of(0.0) }; _];
    let mut index = 0;
    while index < ENTRIES {
        let centre = f64::from_bits(FIRST_CENTRE + index as u64 * SPACING);
        let rounded_up = f64::from_bits((1.0 / centre).to_bits() + SPACING / 2);
        let value = leading_bits(rounded_up, INDEX_BITS + 1);
        table[index] =
            Reciprocal { value, negated_log: log_by_series(1.0, value).cut_at(EXACT_BITS) };
        index += 1;
    }
    table
};

/// For `x` from 0 to 1.
const fn exp_by_series(x: DoubleDouble) -> DoubleDouble {
    let (mut sum, mut term, mut n) = (DoubleDouble::of(1.0), DoubleDouble::of(1.0), 1.0);
    while n < 30.0 {
        term = term.times(x).over(n);
        (sum, n) = (sum.plus(term), n + 1.0);
    }
    sum
}

/// The logarithm of a ratio from 1/2 to 2, by the series of the inverse hyperbolic tangent.
const fn log_by_series(numerator: f64, denominator: f64) -> DoubleDouble {
    let z = DoubleDouble::of(numerator - denominator).over(numerator + denominator);
    let (mut sum, mut power, mut n) = (z, z, 3.0);
    while n < 70.0 {
        power = power.times(z).times(z);
        (sum, n) = (sum.plus(power.over(n)), n + 2.0);
    }
    sum.plus(sum)
}

// Each inlined copy would add constants to a section that every executable keeps whole.
#[inline(never)]
pub fn exp(x: f64) -> f64 {
    // Unlike 0.0, this need not be added.
    exp_of(x, -0.0)
}

/// A NaN unless `x` is positive.
#[inline(never)]
pub fn log(x: f64) -> f64 {
    if x <= 0.0 {
        return f64::NAN;
    }
    let Reduced { r, linear, cubic } = Reduced::of(x);
    linear.high + (linear.low - 0.5 * (r * r) + cubic)
}

/// A NaN if `x` is negative and `y` has a fraction.
pub fn pow(x: f64, y: f64) -> f64 {
    if x <= 0.0 { unusual_power(x, y) } else { positive_power(x, y) }
}

#[inline(never)]
fn unusual_power(x: f64, y: f64) -> f64 {
    let size = match y {
        _ if x < 0.0 && libm::trunc(y) != y => f64::NAN,
        _ if x < 0.0 => positive_power(-x, y),
        0.0 => 1.0,
        ..0.0 => f64::INFINITY,
        _ => 0.0,
    };
    let is_odd = libm::trunc(y) == y && libm::trunc(y / 2.0) * 2.0 != y;
    if is_odd { size.copysign(x) } else { size }
}

#[inline(never)]
fn positive_power(x: f64, y: f64) -> f64 {
    let DoubleDouble { high, low } = long_log(x);
    let ([log_high, log_low], [y_high, y_low]) = (halves(high), halves(y));
    let exponent = DoubleDouble::sum(y_high * log_high, y_low * log_high + y * (log_low + low));
    // Where the product overflows, its parts can cancel to a NaN.
    exp_of(if exponent.high.is_nan() { y * high } else { exponent.high }, exponent.low)
}

/// The exponential of `x` plus a tiny `correction`.
#[inline(always)]
fn exp_of(x: f64, correction: f64) -> f64 {
    /// Adding this rounds a float to an integer, which is then in the sum's low bits.
    const ROUNDER: f64 = (3_u64 << (FRACTION_BITS - 1)) as f64;
    let shifted = x * (ENTRIES as f64 / core::f64::consts::LN_2) + ROUNDER;
    let (steps, rounded) = (shifted.to_bits() as i32, shifted - ROUNDER);
    let [step_high, step_low] = [LN_2.high, LN_2.low].map(|part| part / ENTRIES as f64);
    let r = x - rounded * step_high + (correction - rounded * step_low);
    let square = r * r;
    let quartic = square * square * (1.0 / 24.0 + r * (1.0 / 120.0));
    let series = r + square * (0.5 + r * (1.0 / 6.0)) + quartic;
    let DoubleDouble { high, low } = POWERS_OF_TWO[steps as usize % ENTRIES];
    let (significand, doublings) = (high + (low + high * series), steps >> INDEX_BITS);
    if x.abs() > NORMAL_EXPONENT {
        return extreme_exp(x, significand, doublings);
    }
    f64::from_bits(significand.to_bits().wrapping_add((doublings as u64) << FRACTION_BITS))
}

#[cold]
fn extreme_exp(x: f64, significand: f64, doublings: i32) -> f64 {
    match x {
        _ if x.abs() < HOPELESS_EXPONENT => libm::scalbn(significand, doublings),
        ..0.0 => 0.0,
        _ => f64::INFINITY,
    }
}

/// To about 68 bits, which a power needs since its exponent magnifies the error.
fn long_log(x: f64) -> DoubleDouble {
    let Reduced { r, linear, cubic } = Reduced::of(x);
    let [r_high, r_low] = halves(r);
    let DoubleDouble { high, low } = DoubleDouble::sum(linear.high, -0.5 * r_high * r_high);
    DoubleDouble { high, low: linear.low + low - 0.5 * r_low * (r + r_high) + cubic }
}

/// A logarithm as `linear - r^2 / 2 + cubic`.
struct Reduced {
    /// It is exact, and below 1/128 in size.
    r: f64,
    linear: DoubleDouble,
    cubic: f64,
}

impl Reduced {
    /// Takes `x` as a power of two, times `1 + r` over one of the [`RECIPROCALS`].
    #[inline(always)]
    fn of(x: f64) -> Self {
        let mut bits = x.to_bits();
        if x < f64::MIN_POSITIVE {
            core::hint::cold_path();
            // The exponent's field goes below zero.
            let scale = (1_u64 << FRACTION_BITS) as f64;
            bits = (x * scale).to_bits().wrapping_sub(u64::from(FRACTION_BITS) << FRACTION_BITS);
        }
        let distance = bits.wrapping_sub(FIRST_CENTRE - SPACING / 2);
        let doublings = distance as i64 >> FRACTION_BITS;
        let significand = f64::from_bits(bits.wrapping_sub((doublings << FRACTION_BITS) as u64));
        let Reciprocal { value, negated_log } =
            RECIPROCALS[(distance / SPACING) as usize % ENTRIES];

        let [high, low] = halves(significand);
        let r = high * value - 1.0 + low * value;
        let mut linear = DoubleDouble::sum(doublings as f64 * LN_2.high + negated_log.high, r);
        linear.low += doublings as f64 * LN_2.low + negated_log.low;
        let (square, pair) = (r * r, |n: f64| 1.0 / n - r * (1.0 / (n + 1.0)));
        let series = pair(3.0) + square * (pair(5.0) + square * (pair(7.0) + square * pair(9.0)));
        Self { r, linear, cubic: r * square * series }
    }
}
