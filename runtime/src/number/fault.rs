//! The ways in which an operation on numbers can fail.

use core::fmt;

use super::NumberType;

/// Why an operation has no result. The message names the cause; the caller adds the operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    DivisionByZero,
    /// The result is beyond what this type holds.
    OutOfBounds(NumberType),
    /// An argument or the result of a `MATH` function is beyond binary64.
    BeyondBinary64,
    /// A `MATH` function is not defined there; the text says what it needs.
    Domain(&'static str),
    /// The operation is defined only on real numbers.
    NotReal,
    /// No cast leads from `COMPLEX` to this type.
    NoCast(NumberType),
    /// The text is not a number of this type.
    Malformed(NumberType),
    /// An exact power would take too many digits.
    PowerTooLarge,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::OutOfBounds(kind) => {
                write!(f, "the value is outside the bounds of {} (", kind.name())?;
                match kind.bounds() {
                    Some((least, greatest)) => write!(f, "{least} to {greatest})"),
                    None if kind == NumberType::Complex => f.write_str("each part up to 1.79e308)"),
                    None => f.write_str("the limit is 1e1000000)"),
                }
            }
            Self::BeyondBinary64 => f.write_str("MATH functions only reach as far as 1.79e308"),
            Self::Domain(need) => f.write_str(need),
            Self::NotReal => f.write_str("this operation does not work on COMPLEX numbers"),
            Self::NoCast(kind) => write!(f, "a COMPLEX cannot be cast to {}", kind.name()),
            Self::Malformed(kind) => write!(f, "the text is not a valid {}", kind.name()),
            Self::PowerTooLarge => f.write_str("the power is past the limit of about 2^32 bits"),
        }
    }
}
