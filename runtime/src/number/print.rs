//! The printed forms of numbers.

use alloc::string::ToString;
use core::fmt::{self, Display, Formatter};

use super::decimal::Decimal;
use super::{Number, float};

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(ref value) => value.fmt(f),
            Self::Sized(_, value) => value.fmt(f),
            // In this range ryu lays the digits out as we do.
            Self::Float(value) if (1e-4..1e16).contains(&value.abs()) => {
                f.write_str(ryu::Buffer::new().format_finite(value))
            }
            Self::Float(value) => Decimal::shortest(value).fmt(f),
            Self::Huge(value) => value.shortest().fmt(f),
            Self::Single(_) => write_rounded(f, self, 7),
            Self::Double(_) => write_rounded(f, self, 14),
            Self::LongDouble(value) => value.fmt(f),
            Self::Complex(real, imaginary) => {
                write_part(f, real)?;
                f.write_str(if imaginary < 0.0 { "-" } else { "+" })?;
                if imaginary.abs() != 1.0 {
                    write_part(f, imaginary.abs())?;
                }
                f.write_str("j")
            }
        }
    }
}

/// Python's style: `0.0001`, `3.0`, and from `1e-05` down and `1e+16` up with an exponent.
impl Display for Decimal {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negative() { "-" } else { "" };
        let digits = self.digits.to_string();
        let before_point = digits.len() as i32 + self.exponent;
        let width = before_point.unsigned_abs() as usize;
        match before_point {
            -3..=0 => write!(f, "{sign}0.{:0<width$}{digits}", ""),
            1..=16 if self.exponent >= 0 => write!(f, "{sign}{digits:0<width$}.0"),
            1..=16 => write!(f, "{sign}{}.{}", &digits[..width], &digits[width..]),
            _ => {
                let (first, rest) = digits.split_at(1);
                let point = if rest.is_empty() { "" } else { "." };
                write!(f, "{sign}{first}{point}{rest}e{:+03}", before_point - 1)
            }
        }
    }
}

/// Writes a binary float as the `FLOAT` that its first `digits` digits give.
fn write_rounded(f: &mut Formatter<'_>, number: &Number, digits: i64) -> fmt::Result {
    let rounded = float::exact(number).to_decimal().round(digits, i64::MIN);
    float::from_decimal(&rounded, number.has_minus_sign()).or(Err(fmt::Error))?.fmt(f)
}

/// Writes one part of a complex number, without a final `.0`.
fn write_part(f: &mut Formatter<'_>, part: f64) -> fmt::Result {
    let text = Number::Float(part).to_string();
    f.write_str(text.strip_suffix(".0").unwrap_or(&text))
}
