//! RiLOLCODE's integers and `FLOAT`s, in num-bigint and `f64`. It shares nothing with the runtime.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// Every float is a whole multiple of 2 to the minus this.
pub const PLACES: u64 = 1074;

#[derive(Clone, Debug)]
pub enum Value {
    /// With its size in bits, if it has a sized type.
    Integer(BigInt, Option<u32>),
    Float(f64),
    /// A float beyond binary64, which is always whole.
    Huge(BigInt),
    Boolean(bool),
}

/// `a operator b`, or `None` for a run-time error.
pub fn apply(operator: &str, a: &Value, b: &Value) -> Option<Value> {
    if operator.starts_with("IS") {
        return Some(Value::Boolean(holds(operator, a.in_least_units().cmp(&b.in_least_units()))));
    }
    if matches!(operator, "DIVIDED BY" | "INTEGER DIVIDED BY" | "MODULO")
        && b.in_least_units().is_zero()
    {
        return None;
    }
    let (Some((x, x_bits)), Some((y, y_bits))) = (a.as_integer(), b.as_integer()) else {
        return Some(on_floats(operator, &a.to_float(), &b.to_float()));
    };
    let result = match operator {
        "PLUS" => x + y,
        "MINUS" => x - y,
        "MULTIPLY BY" => x * y,
        "DIVIDED BY" => return Some(nearest(&x, &y)),
        "INTEGER DIVIDED BY" => x.div_floor(&y),
        _ => x.mod_floor(&y),
    };
    Value::sized(result, x_bits.max(y_bits))
}

pub fn holds(comparison: &str, order: Ordering) -> bool {
    match comparison {
        "IS EQUAL TO" => order.is_eq(),
        "IS NOT EQUAL TO" => order.is_ne(),
        "IS LESS THAN" => order.is_lt(),
        "IS GREATER THAN" => order.is_gt(),
        "IS LESS OR EQUAL TO" => order.is_le(),
        _ => order.is_ge(),
    }
}

fn on_floats(operator: &str, a: &Value, b: &Value) -> Value {
    let (x, y) = (a.to_f64(), b.to_f64());
    let native = match operator {
        "PLUS" => x + y,
        "MINUS" => x - y,
        "MULTIPLY BY" => x * y,
        "DIVIDED BY" => x / y,
        "INTEGER DIVIDED BY" => python_divmod(x, y).0,
        _ => python_divmod(x, y).1,
    };
    if [x, y, native].iter().all(|float| float.is_finite()) {
        return Value::Float(native);
    }
    let (a, b, one) = (a.in_least_units(), b.in_least_units(), BigInt::from(1) << PLACES);
    let quotient_sign = x.signum() * y.signum();
    let (numerator, denominator, sign_of_zero) = match operator {
        "PLUS" => (a + b, one, 1.0),
        "MINUS" => (a - b, one, 1.0),
        "MULTIPLY BY" => (a * b, one << PLACES, quotient_sign),
        "DIVIDED BY" => (a, b, quotient_sign),
        "INTEGER DIVIDED BY" => (a.div_floor(&b), BigInt::from(1), quotient_sign),
        _ => (a.mod_floor(&b), one, y.signum()),
    };
    if numerator.is_zero() {
        Value::Float(0.0 * sign_of_zero)
    } else {
        nearest(&numerator, &denominator)
    }
}

fn python_divmod(x: f64, y: f64) -> (f64, f64) {
    let (mut quotient, mut rest) = ((x - x % y) / y, x % y);
    if rest != 0.0 && rest.signum() != y.signum() {
        (quotient, rest) = (quotient - 1.0, rest + y);
    }
    let whole = quotient.floor() + f64::from(quotient - quotient.floor() > 0.5);
    (whole.copysign(x / y), rest.copysign(y))
}

/// The float nearest to a fraction.
pub fn nearest(numerator: &BigInt, denominator: &BigInt) -> Value {
    let sign = if numerator.is_negative() == denominator.is_negative() { 1 } else { -1 };
    let (units, denominator) = (numerator.abs() << PLACES, denominator.abs());
    let dropped = (&units / &denominator).bits().saturating_sub(53);
    let step = denominator << dropped;
    let (mut kept, rest) = units.div_rem(&step);
    if rounds_up(&kept, &rest, &step) {
        kept += 1;
    }
    if kept.bits() + dropped > 1024 + PLACES {
        return Value::Huge((kept * sign) << (dropped - PLACES));
    }
    // The leading bit of `kept` carries into the exponent field, as the format intends.
    Value::Float(f64::from_bits((dropped << 52) + kept.to_u64().unwrap()) * f64::from(sign))
}

impl Value {
    /// An integer, if it fits in `bits`.
    pub fn sized(value: BigInt, bits: Option<u32>) -> Option<Self> {
        let magnitude = if value.is_negative() { !&value } else { value.clone() };
        bits.is_none_or(|bits| magnitude.bits() < bits.into()).then_some(Self::Integer(value, bits))
    }

    pub fn as_integer(&self) -> Option<(BigInt, Option<u32>)> {
        match self {
            Self::Integer(value, bits) => Some((value.clone(), *bits)),
            Self::Boolean(value) => Some((u8::from(*value).into(), None)),
            Self::Float(_) | Self::Huge(_) => None,
        }
    }

    pub fn to_float(&self) -> Self {
        self.as_integer().map_or_else(|| self.clone(), |(value, _)| nearest(&value, &1.into()))
    }

    /// The value as a float, infinite if it is beyond binary64.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Float(value) => *value,
            Self::Huge(value) => value.signum().to_f64().unwrap() * f64::INFINITY,
            _ => self.to_float().to_f64(),
        }
    }

    /// The fewest digits that read back as this float, and the first one's power of ten.
    pub fn shortest_digits(&self) -> (String, i64) {
        let Self::Float(value) = self else { return search_digits(&self.in_least_units().abs()) };
        let split = |text: String| {
            let (digits, exponent) = text.split_once('e').unwrap();
            (digits.replace('.', ""), exponent.parse().unwrap())
        };
        // Rust finds the length quickly, but only a given precision rounds a tie to even.
        let shortest = split(format!("{:e}", value.abs()));
        let rounded = format!("{:.*e}", shortest.0.len() - 1, value.abs());
        if rounded.parse() == Ok(value.abs()) { split(rounded) } else { shortest }
    }

    /// The exact value, times 2 to the [`PLACES`].
    pub fn in_least_units(&self) -> BigInt {
        match self {
            Self::Float(value) => {
                let (significand, exponent, sign) = num_traits::Float::integer_decode(*value);
                (BigInt::from(significand) * sign) << (exponent + 1075) >> 1
            }
            Self::Huge(value) => value << PLACES,
            _ => self.as_integer().unwrap().0 << PLACES,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(value, _) => write!(f, "{value}"),
            Self::Boolean(value) => f.write_str(if *value { "TRUE" } else { "FALSE" }),
            Self::Float(value) if *value == 0.0 => write!(f, "{value:?}"),
            Self::Float(_) | Self::Huge(_) => {
                let (digits, exponent) = self.shortest_digits();
                write_float(f, self.to_f64() < 0.0, &digits, exponent)
            }
        }
    }
}

/// Writes a float whose first digit has the power of ten `exponent`.
pub fn write_float(
    f: &mut fmt::Formatter,
    is_negative: bool,
    digits: &str,
    exponent: i64,
) -> fmt::Result {
    let sign = if is_negative { "-" } else { "" };
    let (first, rest) = digits.split_at(1);
    let fraction = if rest.is_empty() { String::new() } else { format!(".{rest}") };
    match usize::try_from(exponent + 1) {
        _ if !(-4..16).contains(&exponent) => write!(f, "{sign}{first}{fraction}e{exponent:+03}"),
        Ok(whole) if whole >= digits.len() => write!(f, "{sign}{digits:0<whole$}.0"),
        Ok(whole @ 1..) => write!(f, "{sign}{}.{}", &digits[..whole], &digits[whole..]),
        _ => write!(f, "{sign}0.{}{digits}", "0".repeat(-exponent as usize - 1)),
    }
}

/// [`Value::shortest_digits`] of any positive float, by trying each length.
fn search_digits(units: &BigInt) -> (String, i64) {
    let ten_to = |power: u64| BigInt::from(10).pow(power as u32);
    let (exact, one) = (units * BigInt::from(5).pow(PLACES as u32), ten_to(PLACES));
    let length = exact.to_string().len() as u64;
    let candidates = (0..length).rev().flat_map(|dropped| {
        let step = ten_to(dropped);
        let (down, rest) = exact.div_rem(&step);
        let mut neighbours = [&down * &step, (&down + 1) * &step];
        if rounds_up(&down, &rest, &step) {
            neighbours.reverse();
        }
        neighbours
    });
    let mut reading_back =
        candidates.filter(|decimal| nearest(decimal, &one).in_least_units() == *units);
    let digits = reading_back.next().unwrap().to_string();
    (digits.trim_end_matches('0').to_owned(), digits.len() as i64 - 1 - PLACES as i64)
}

/// Whether `kept + rest / step` rounds up; a tie goes to the even number.
pub fn rounds_up(kept: &BigInt, rest: &BigInt, step: &BigInt) -> bool {
    (&(rest * 2), kept.is_odd()) > (step, false)
}
