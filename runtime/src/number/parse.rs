//! Numbers read from text.

use dashu_int::{IBig, Sign, UBig};

use super::scaled::Scaled;
use super::{Fault, Number, NumberType, complex, float, integer, long_double};

/// Any larger exponent gives the same result as this one, which leaves room for arithmetic.
const EXPONENT_CAP: i64 = 1 << 60;

/// The number of type `target` that is written in `text`, with an optional sign and blanks around.
///
/// An integer type takes digits, a float type an integer or float literal, and `COMPLEX` any of
/// those or a complex literal.
pub fn parse(text: &str, target: NumberType) -> Result<Number, Fault> {
    let text = trimmed(text);
    let malformed = Fault::Malformed(target);
    if target.is_integer() {
        let (negative, digits) = split_sign(text);
        return integer::from_big(signed(negative, natural(digits).ok_or(malformed)?), target);
    }
    if target == NumberType::Complex {
        return parse_complex(text);
    }
    let (value, negative) = real(text).ok_or(malformed)?;
    if target == NumberType::LongDoubleFloat {
        return long_double::round(value, negative);
    }
    float::from_decimal_as(&value, negative, target)
}

/// An integer in a `radix` from 2 to 36, with an optional sign and blanks around.
pub fn parse_integer(text: &str, radix: u32) -> Option<IBig> {
    let text = trimmed(text);
    if let Ok(word) = i64::from_str_radix(text, radix) {
        return Some(word.into());
    }
    let (negative, digits) = split_sign(text);
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_plain.then(|| Some(signed(negative, UBig::from_str_radix(digits, radix).ok()?)))?
}

/// Like a cast to `FLOAT`, but one side of the point may have no digits.
pub fn parse_float(text: &str) -> Option<Number> {
    // Rust takes just these forms, and the names of what is not finite.
    let float: f64 = trimmed(text).parse().ok()?;
    if float.is_finite() {
        return Some(Number::Float(float));
    }
    let (negative, text) = split_sign(trimmed(text));
    let padded = [if negative { "-0" } else { "0" }, text].concat();
    parse(padded.replace(".e", "e").replace(".E", "e").trim_end_matches('.'), NumberType::Float)
        .ok()
}

fn trimmed(text: &str) -> &str {
    text.trim_matches(|c| matches!(c, ' ' | '\t'..='\r'))
}

/// complex = real | [real] sign [unsigned real] "j" | [unsigned real] "j"
fn parse_complex(text: &str) -> Result<Number, Fault> {
    let part = |text: &str| {
        let (value, negative) = real(text).ok_or(Fault::Malformed(NumberType::Complex))?;
        let value = float::from_decimal(&value, negative);
        Ok(complex::parts(&value.or(Err(Fault::OutOfBounds(NumberType::Complex)))?)?.0)
    };
    let Some(text) = text.strip_suffix('j') else { return Ok(Number::Complex(part(text)?, 0.0)) };
    let mut signs = text.rmatch_indices(['+', '-']).map(|(at, _)| text.split_at(at));
    let (real, imaginary) =
        signs.find(|(before, _)| !before.ends_with(['e', 'E'])).unwrap_or(("", text));
    let real = if real.is_empty() { 0.0 } else { part(real)? };
    let imaginary = match imaginary {
        "" | "+" => 1.0,
        "-" => -1.0,
        _ => part(imaginary)?,
    };
    Ok(Number::Complex(real, imaginary))
}

/// real = [sign] digits ["." digits] [("e" | "E") [sign] digits]
///
/// Yields the exact value, and whether it has a minus sign.
fn real(text: &str) -> Option<(Scaled<10>, bool)> {
    let (negative, text) = split_sign(text);
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let digits = natural(whole)? * UBig::from(10u8).pow(fraction.len()) + natural(fraction)?;
    let (tiny, exponent) = split_sign(exponent);
    let exponent = i64::try_from(natural(exponent)?).unwrap_or(i64::MAX).min(EXPONENT_CAP);
    let exponent = if tiny { -exponent } else { exponent };
    Some((Scaled::new(signed(negative, digits), exponent - fraction.len() as i64), negative))
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

fn natural(digits: &str) -> Option<UBig> {
    // dashu alone would also take a sign and underscores.
    if digits.bytes().all(|byte| byte.is_ascii_digit()) { digits.parse().ok() } else { None }
}

fn signed(negative: bool, magnitude: UBig) -> IBig {
    IBig::from_parts(Sign::from(negative), magnitude)
}
