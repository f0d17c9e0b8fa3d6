//! Every type of RiLOLCODE number: the model's integers and `FLOAT`s, sized floats and complex
//! numbers. `None` stands for a run-time error.

use std::cmp::Ordering;
use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::model::{self, Value};

const DECIMAL_DIGITS: usize = 21;

#[derive(Clone, Debug)]
pub enum Number {
    Basic(Value),
    Single(f32),
    Double(f64),
    /// A `LONG DOUBLE FLOAT`: its digits, and the last one's power of ten.
    Decimal(BigInt, i64),
    /// The `LONG DOUBLE FLOAT` -0.0.
    NegativeZero,
    Complex(f64, f64),
}

/// A numerator, and a positive denominator.
type Fraction = (BigInt, BigInt);

impl Number {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::Basic(Value::Integer(value.into(), None))
    }

    pub fn float(value: f64) -> Self {
        Self::Basic(Value::Float(value))
    }

    /// A literal. A complex one has both its parts, and neither has an exponent with a sign.
    pub fn parse(text: &str) -> Self {
        if let Some(parts) = text.strip_suffix('j') {
            let (real, imaginary) = parts.split_at(parts.rfind(['+', '-']).expect(text));
            return Self::Complex(real.parse().expect(text), imaginary.parse().expect(text));
        }
        text.parse::<BigInt>()
            .map_or_else(|_| Self::float(text.parse().expect(text)), Self::integer)
    }

    pub fn as_integer(&self) -> Option<BigInt> {
        let Self::Basic(value) = self else { return None };
        Some(value.as_integer()?.0)
    }

    pub fn apply(&self, operator: &str, other: &Self) -> Option<Self> {
        let on_basic = || model::apply(operator, &self.basic()?, &other.basic()?).map(Self::Basic);
        match (self, other) {
            (Self::Complex(..), _) | (_, Self::Complex(..)) => {
                on_complex(operator, self.parts()?, other.parts()?)
            }
            (Self::Decimal(..) | Self::NegativeZero, _)
            | (_, Self::Decimal(..) | Self::NegativeZero) => {
                on_decimals(operator, self.as_written()?, other.as_written()?)?
                    .signed_like(&on_basic()?)
            }
            (Self::Double(_), _) | (_, Self::Double(_)) => on_basic()?.cast("DOUBLE FLOAT"),
            (Self::Single(_), _) | (_, Self::Single(_)) => on_basic()?.cast("SINGLE FLOAT"),
            _ => on_basic(),
        }
    }

    pub fn negated(&self) -> Option<Self> {
        match self {
            Self::Complex(real, imaginary) => Some(Self::Complex(-real, -imaginary)),
            _ => self.apply("MULTIPLY BY", &Self::integer(-1)),
        }
    }

    pub fn equals(&self, other: &Self) -> bool {
        let split = |number: &Self| match *number {
            Self::Complex(real, imaginary) => (Self::float(real), imaginary),
            _ => (number.clone(), 0.0),
        };
        let (a, b) = (split(self), split(other));
        a.1 == b.1 && a.0.order(&b.0) == Some(Ordering::Equal)
    }

    pub fn order(&self, other: &Self) -> Option<Ordering> {
        let (a, b) = (self.exact()?, other.exact()?);
        Some((a.0 * b.1).cmp(&(b.0 * a.1)))
    }

    pub fn floor(&self) -> Option<BigInt> {
        self.exact().map(|(numerator, denominator)| numerator.div_floor(&denominator))
    }

    pub fn cast(&self, type_name: &str) -> Option<Self> {
        let within = |float: f64, power| (float.abs() <= 2f64.powi(power)).then_some(float);
        let integer = |bits| {
            let (numerator, denominator) = self.exact()?;
            Value::sized(numerator / denominator, bits).map(Self::Basic)
        };
        match type_name {
            "INTEGER" => integer(None),
            "SHORT INTEGER" => integer(Some(16)),
            "MEDIUM INTEGER" => integer(Some(32)),
            "LONG INTEGER" => integer(Some(64)),
            "LONGER INTEGER" => integer(Some(128)),
            "FLOAT" => Some(Self::Basic(self.basic()?.to_float())),
            "SINGLE FLOAT" => {
                let rounded = match self {
                    Self::Decimal(..) => self.to_string().parse().unwrap(),
                    _ => self.basic()?.to_f64() as f32,
                };
                within(rounded.into(), 31).and(Some(Self::Single(rounded)))
            }
            "DOUBLE FLOAT" => within(self.basic()?.to_f64(), 63).map(Self::Double),
            "LONG DOUBLE FLOAT" => decimal(self.as_written()?)?.signed_like(self),
            "COMPLEX" if matches!(self, Self::Basic(Value::Boolean(true))) => {
                Some(Self::Complex(1.0, 1.0))
            }
            "COMPLEX" => self.parts().map(|(real, imaginary)| Self::Complex(real, imaginary)),
            _ => None,
        }
    }

    /// Roughly how many bits it takes to write the number out.
    pub fn length(&self) -> u64 {
        match self {
            Self::Basic(Value::Integer(value, _) | Value::Huge(value)) => value.bits(),
            Self::Decimal(_, exponent) => exponent.unsigned_abs() * 3,
            _ => 64,
        }
    }

    /// The real and the imaginary part, if binary64 can hold them.
    pub fn parts(&self) -> Option<(f64, f64)> {
        match *self {
            Self::Complex(real, imaginary) => Some((real, imaginary)),
            _ => Some((self.basic()?.to_f64(), 0.0)).filter(|(real, _)| real.is_finite()),
        }
    }

    fn basic(&self) -> Option<Value> {
        match self {
            Self::Basic(value) => Some(value.clone()),
            Self::Single(value) => Some(Value::Float((*value).into())),
            Self::Double(value) => Some(Value::Float(*value)),
            Self::Decimal(..) => self.exact().map(|(above, below)| model::nearest(&above, &below)),
            Self::NegativeZero => Some(Value::Float(-0.0)),
            Self::Complex(..) => None,
        }
    }

    /// A decimal zero has the sign that binary arithmetic would give.
    fn signed_like(self, binary: &Self) -> Option<Self> {
        let is_negative = binary.basic()?.to_f64().is_sign_negative();
        Some(if is_negative && self.exact()?.0.is_zero() { Self::NegativeZero } else { self })
    }

    fn exact(&self) -> Option<Fraction> {
        match (self, self.as_integer()) {
            (_, Some(integer)) => Some((integer, 1.into())),
            (Self::Decimal(digits, exponent), _) => {
                Some(scaled((digits.clone(), 1.into()), *exponent))
            }
            _ => Some((self.basic()?.in_least_units(), BigInt::from(1) << model::PLACES)),
        }
    }

    /// The exact value, but for a binary float that of its shortest text.
    fn as_written(&self) -> Option<Fraction> {
        let exact = self.exact()?;
        if matches!(self, Self::Decimal(..)) || self.as_integer().is_some() || exact.0.is_zero() {
            return Some(exact);
        }
        let (digits, first) = self.basic()?.shortest_digits();
        let signed = digits.parse::<BigInt>().unwrap() * exact.0.signum();
        Some(scaled((signed, 1.into()), first + 1 - digits.len() as i64))
    }
}

fn on_complex(operator: &str, (a, b): (f64, f64), (c, d): (f64, f64)) -> Option<Number> {
    let (real, imaginary) = match operator {
        "PLUS" => (a + c, b + d),
        "MINUS" => (a - c, b - d),
        "MULTIPLY BY" => (a * c - b * d, a * d + b * c),
        // Smith's method, as in Python.
        "DIVIDED BY" if c.abs() >= d.abs() => {
            let ratio = d / c;
            ((a + b * ratio) / (c + d * ratio), (b - a * ratio) / (c + d * ratio))
        }
        "DIVIDED BY" => {
            let ratio = c / d;
            ((a * ratio + b) / (c * ratio + d), (b * ratio - a) / (c * ratio + d))
        }
        _ => return None,
    };
    (real.is_finite() && imaginary.is_finite()).then_some(Number::Complex(real, imaginary))
}

fn on_decimals(operator: &str, a: Fraction, b: Fraction) -> Option<Number> {
    let (x, y, common) = (a.0 * &b.1, b.0 * &a.1, a.1 * b.1);
    decimal(match operator {
        "PLUS" => (x + y, common),
        "MINUS" => (x - y, common),
        "MULTIPLY BY" => (x * y, common.pow(2)),
        _ if y.is_zero() => return None,
        "DIVIDED BY" => (x * y.signum(), y.abs()),
        "INTEGER DIVIDED BY" => (x.div_floor(&y), 1.into()),
        _ => (x.mod_floor(&y), common),
    })
}

/// The nearest `LONG DOUBLE FLOAT`.
fn decimal(value: Fraction) -> Option<Number> {
    if value.0.is_zero() {
        return Some(Number::Decimal(BigInt::ZERO, 0));
    }
    let (digits, exponent) = rounded(value);
    let bound = rounded((BigInt::from(1) << 127, 1.into()));
    let size = Number::Decimal(digits.abs(), exponent).order(&Number::Decimal(bound.0, bound.1))?;
    size.is_le().then_some(Number::Decimal(digits, exponent))
}

/// The first digits of a fraction, and the last one's power of ten.
fn rounded((numerator, denominator): Fraction) -> (BigInt, i64) {
    let length = |integer: &BigInt| integer.magnitude().to_string().len() as i64;
    let mut exponent = length(&numerator) - length(&denominator) - DECIMAL_DIGITS as i64;
    loop {
        let (above, below) = scaled((numerator.abs(), denominator.clone()), -exponent);
        let (kept, rest) = above.div_rem(&below);
        if length(&kept) <= DECIMAL_DIGITS as i64 {
            let carry = u8::from(model::rounds_up(&kept, &rest, &below));
            return ((kept + carry) * numerator.signum(), exponent);
        }
        exponent += 1;
    }
}

fn scaled((numerator, denominator): Fraction, power_of_ten: i64) -> Fraction {
    let scale = BigInt::from(10).pow(power_of_ten.unsigned_abs() as u32);
    if power_of_ten < 0 {
        (numerator, denominator * scale)
    } else {
        (numerator * scale, denominator)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let to_digits = |value: f64, digits: usize| {
            Value::Float(format!("{value:.*e}", digits - 1).parse().unwrap())
        };
        match self {
            Self::Basic(value) => value.fmt(f),
            Self::Single(value) => to_digits((*value).into(), 7).fmt(f),
            Self::Double(value) => to_digits(*value, 14).fmt(f),
            Self::NegativeZero => f.write_str("-0.0"),
            Self::Decimal(digits, _) if digits.is_zero() => f.write_str("0.0"),
            Self::Decimal(digits, exponent) => {
                let text = digits.magnitude().to_string();
                let first = exponent + text.len() as i64 - 1;
                model::write_float(f, digits.is_negative(), text.trim_end_matches('0'), first)
            }
            Self::Complex(real, imaginary) => {
                let part =
                    |value| Value::Float(value).to_string().trim_end_matches(".0").to_owned();
                let sign = if *imaginary < 0.0 { '-' } else { '+' };
                let size =
                    if imaginary.abs() == 1.0 { String::new() } else { part(imaginary.abs()) };
                write!(f, "{}{sign}{size}j", part(*real))
            }
        }
    }
}
