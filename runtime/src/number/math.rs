//! The `MATH` library.

use core::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use super::{Fault, Number, compare, exponential, float, integer, negate};

/// An exact power is refused from about this many bits, which is 512 MiB.
const POWER_BITS_LIMIT: u64 = 1 << 32;

/// `ABS(x)`, in the same type; for a complex number, its magnitude.
pub fn abs(x: &Number) -> Result<Number, Fault> {
    match *x {
        Number::Complex(real, imaginary) => finite(libm::hypot(real, imaginary)),
        _ if x.has_minus_sign() => negate(x),
        _ => Ok(x.clone()),
    }
}

/// `SQRT(x)`.
pub fn sqrt(x: &Number) -> Result<Number, Fault> {
    match argument(x)? {
        ..0.0 => Err(Fault::Domain("a negative number has no square root")),
        x => finite(libm::sqrt(x)),
    }
}

/// `POW(x, y)`: an exact `INTEGER` for integers with `y >= 0`, else a `FLOAT`.
pub fn pow(x: &Number, y: &Number) -> Result<Number, Fault> {
    if x.kind().is_integer() && y.kind().is_integer() && !y.has_minus_sign() {
        return exact_power(&integer::truncate(x), &integer::truncate(y)).map(Number::Integer);
    }
    let (x, y) = (argument(x)?, argument(y)?);
    if x == 0.0 && y < 0.0 {
        return Err(Fault::DivisionByZero);
    }
    match exponential::pow(x, y) {
        power if power.is_nan() => Err(Fault::Domain("a negative number has no fractional power")),
        power => finite(power),
    }
}

fn exact_power(base: &IBig, exponent: &IBig) -> Result<IBig, Fault> {
    if exponent.is_zero() {
        return Ok(IBig::ONE);
    }
    let bits = base.unsigned_abs().bit_len();
    if bits <= 1 {
        // The powers of 0, 1 and -1 repeat, however large the exponent is.
        return Ok(base.pow(if exponent.bit(0) { 1 } else { 2 }));
    }
    match usize::try_from(exponent) {
        Ok(exponent) if (exponent as u64) < POWER_BITS_LIMIT / bits as u64 => {
            Ok(base.pow(exponent))
        }
        _ => Err(Fault::PowerTooLarge),
    }
}

/// `FLOOR(x)`, as an `INTEGER`.
pub fn floor(x: &Number) -> Result<Number, Fault> {
    round_toward(Ordering::Less, x)
}

/// `CEIL(x)`, as an `INTEGER`.
pub fn ceil(x: &Number) -> Result<Number, Fault> {
    round_toward(Ordering::Greater, x)
}

fn round_toward(side: Ordering, x: &Number) -> Result<Number, Fault> {
    let whole = integer::truncate(x).into_owned();
    let rest = compare(x, &Number::Integer(whole.clone())).ok_or(Fault::NotReal)?;
    Ok(Number::Integer(if rest == side { whole + side as i8 } else { whole }))
}

/// `SIN(x)`.
pub fn sin(x: &Number) -> Result<Number, Fault> {
    finite(libm::sin(argument(x)?))
}

/// `COS(x)`.
pub fn cos(x: &Number) -> Result<Number, Fault> {
    finite(libm::cos(argument(x)?))
}

/// `TAN(x)`.
pub fn tan(x: &Number) -> Result<Number, Fault> {
    finite(libm::tan(argument(x)?))
}

/// `ASIN(x)`.
pub fn asin(x: &Number) -> Result<Number, Fault> {
    finite(libm::asin(sine_or_cosine(x)?))
}

/// `ACOS(x)`.
pub fn acos(x: &Number) -> Result<Number, Fault> {
    finite(libm::acos(sine_or_cosine(x)?))
}

fn sine_or_cosine(x: &Number) -> Result<f64, Fault> {
    match argument(x)? {
        x @ -1.0..=1.0 => Ok(x),
        _ => Err(Fault::Domain("every sine and cosine is from -1 to 1")),
    }
}

/// `ATAN2(y, x)`.
pub fn atan2(y: &Number, x: &Number) -> Result<Number, Fault> {
    finite(libm::atan2(argument(y)?, argument(x)?))
}

/// `EXP(x)`.
pub fn exp(x: &Number) -> Result<Number, Fault> {
    finite(exponential::exp(argument(x)?))
}

/// `LOG(x)`, the natural logarithm.
pub fn log(x: &Number) -> Result<Number, Fault> {
    match argument(x)? {
        ..=0.0 => Err(Fault::Domain("only a positive number has a logarithm")),
        x => finite(exponential::log(x)),
    }
}

fn argument(x: &Number) -> Result<f64, Fault> {
    match x {
        Number::Complex(..) => Err(Fault::NotReal),
        _ => float::nearest_binary64(x).ok_or(Fault::BeyondBinary64),
    }
}

fn finite(result: f64) -> Result<Number, Fault> {
    if result.is_finite() { Ok(Number::Float(result)) } else { Err(Fault::BeyondBinary64) }
}
