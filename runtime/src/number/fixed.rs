//! Rounds a real number's exact value to so many decimal places, half to even.

use alloc::string::{String, ToString};

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use super::scaled::Scaled;
use super::{Fault, Number, float};

/// No number has a digit this far after its point.
const MOST_PLACES: i64 = 1 << 24;

fn rounded(number: &Number, places: i64) -> Result<Scaled<10>, Fault> {
    let exact = match number {
        Number::Complex(..) => return Err(Fault::NotReal),
        Number::LongDouble(value) => value.exact(),
        _ if let Some(units) = number.as_f64().and_then(|it| units_in_words(it, places)) => {
            return Ok(Scaled::new(units, -places));
        }
        _ => float::exact(number).to_decimal(),
    };
    Ok(exact.round(i64::MAX / 2, -places.clamp(i32::MIN.into(), MOST_PLACES)))
}

/// How many of the last place a float of ordinary size holds.
fn units_in_words(float: f64, places: i64) -> Option<i128> {
    let scale = 10_u64.checked_pow(places.try_into().ok()?)?;
    let (fraction, exponent) = libm::frexp(float.abs());
    let shift = u32::try_from(f64::MANTISSA_DIGITS as i32 - exponent).ok()?;
    let half = 1_u128.checked_shl(shift.checked_sub(1)?).filter(|_| shift < u128::BITS)?;
    let significand = (fraction * (1_u64 << f64::MANTISSA_DIGITS) as f64) as u64;
    let scaled = u128::from(significand) * u128::from(scale);
    let units = ((scaled + half - 1 + (scaled >> shift & 1)) >> shift) as i128;
    Some(if float < 0.0 { -units } else { units })
}

/// `ROUND(x)`, as an `INTEGER`.
pub fn round(number: &Number) -> Result<Number, Fault> {
    Ok(Number::Integer(rounded(number, 0)?.truncate()))
}

/// `ROUND(x, places)`, as a `FLOAT`.
pub fn round_to(number: &Number, places: i64) -> Result<Number, Fault> {
    let Scaled { coefficient, exponent } = rounded(number, places)?;
    // One division of exact floats rounds correctly.
    if let (Ok(units @ 1..), Ok(places @ ..=22)) =
        (u64::try_from((&coefficient).unsigned_abs()), u32::try_from(-exponent))
        && units <= 1 << f64::MANTISSA_DIGITS
    {
        let size = units as f64 / 10_u128.pow(places) as f64;
        return Ok(Number::Float(if coefficient < IBig::ZERO { -size } else { size }));
    }
    float::from_decimal(&Scaled::new(coefficient, exponent), number.has_minus_sign())
}

/// The text of `FIXED(x, places)` up to its last digit that may not be 0, and how many zeros follow.
pub fn fixed(number: &Number, places: u64) -> Result<(String, u64), Fault> {
    let value = rounded(number, places.try_into().unwrap_or(i64::MAX))?;
    let decimals = usize::try_from(-value.exponent).unwrap_or(0);
    let units = if decimals == 0 { value.truncate() } else { value.coefficient }.unsigned_abs();
    let mut buffer = itoa::Buffer::new();
    let long;
    let digits = match u64::try_from(&units) {
        Ok(units) => buffer.format(units),
        Err(_) => {
            long = units.to_string();
            &long
        }
    };
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    let mut text = String::with_capacity(digits.len().max(decimals) + 3);
    text += if number.has_minus_sign() { "-" } else { "" };
    text += if whole.is_empty() { "0" } else { whole };
    text += if places > 0 { "." } else { "" };
    text.extend(core::iter::repeat_n('0', decimals - fraction.len()));
    Ok((text + fraction, places - decimals as u64))
}
