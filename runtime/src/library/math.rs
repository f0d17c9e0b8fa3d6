//! RiLOLCODE's `MATH` library.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{Gcd, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{integer_for, unbounded_for};
use crate::failure::fail;
use crate::number::{self, Fault, Number};
use crate::operation::arithmetic::apply_function;
use crate::value::display::Described;
use crate::value::{Value, View};

/// The same functions on machine floats.
pub mod machine {
    pub use libm::{acos, asin, atan2, cos, hypot, sin, tan};

    pub use crate::number::exponential::{exp, log, pow};
}

macro_rules! of_one_number {
    ($($function:ident $name:literal),*) => {$(
        pub fn $function(value: Value) -> Value {
            apply_function($name, value, number::$function)
        }
    )*};
}

of_one_number!(abs "ABS", floor "FLOOR", ceil "CEIL");
of_one_number!(sqrt "SQRT", sin "SIN", cos "COS", exp "EXP", log "LOG");
of_one_number!(tan "TAN", asin "ASIN", acos "ACOS");

fn of_two_numbers(
    name: &str,
    [a, b]: [Value; 2],
    function: impl FnOnce(&Number, &Number) -> Result<Number, Fault>,
) -> Value {
    let (first, second) = (Described(a), Described(b));
    let (Some(a), Some(b)) = (a.as_operand(), b.as_operand()) else {
        fail!("{name} needs two numbers, not {first} and {second}")
    };
    function(&a, &b)
        .unwrap_or_else(|fault| fail!("{fault}, in {name} of {first} and {second}"))
        .into()
}

pub fn atan2(y: Value, x: Value) -> Value {
    of_two_numbers("ATAN2", [y, x], number::atan2)
}

pub fn round(value: Value) -> Value {
    match value.view() {
        View::Float(float) if float.abs() < i64::MAX as f64 => (libm::rint(float) as i64).into(),
        _ => apply_function("ROUND", value, number::round),
    }
}

pub fn round_to(value: Value, places: Value) -> Value {
    apply_function("ROUND", value, |x| number::round_to(x, integer_for("ROUND", places)))
}

pub fn pow(base: Value, exponent: Value) -> Value {
    let in_a_word = || base.as_small()?.checked_pow(exponent.as_small()?.try_into().ok()?);
    if let Some(power) = in_a_word() {
        return power.into();
    }
    of_two_numbers("POW", [base, exponent], number::pow)
}

/// The result has the sign of the modulus.
pub fn pow_modulo(base: Value, exponent: Value, modulus: Value) -> Value {
    let [x, y, divisor] = [base, exponent, modulus].map(|value| unbounded_for("POW", value));
    let Ok(y) = UBig::try_from(y) else {
        fail!("POW with a modulus needs an exponent of 0 or more, not {}", Described(exponent))
    };
    let size = (&divisor).unsigned_abs();
    if size.is_zero() {
        fail!("POW needs a modulus other than 0");
    }
    let power = IBig::from(ConstDivisor::new(size.clone()).reduce(x).pow(&y).residue() % size);
    if divisor < IBig::ZERO && !power.is_zero() { power + divisor } else { power }.into()
}

pub fn gcd(a: Value, b: Value) -> Value {
    let [a, b] = [a, b].map(|value| unbounded_for("GCD", value).unsigned_abs());
    IBig::from(if a.is_zero() { b } else { a.gcd(b) }).into()
}

pub fn isqrt(value: Value) -> Value {
    match UBig::try_from(unbounded_for("ISQRT", value)) {
        Ok(natural) => IBig::from(natural.sqrt()).into(),
        Err(_) => fail!("a negative number has no square root, in ISQRT of {}", Described(value)),
    }
}
