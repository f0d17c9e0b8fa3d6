//! RiLOLCODE's `BITS` library. A negative integer has infinitely many leading ones.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

use super::{integer_for, unbounded_for};
use crate::failure::fail;
use crate::value::Value;
use crate::value::display::Described;

/// A shift is refused if it would give this many bits, which is 256 MiB.
const MOST_BITS: u64 = 1 << 31;

macro_rules! of_two_integers {
    ($($function:ident $name:literal $operator:tt),*) => {$(
        pub fn $function(a: Value, b: Value) -> Value {
            (unbounded_for($name, a) $operator unbounded_for($name, b)).into()
        }
    )*};
}

of_two_integers!(and "BIT_AND" &, or "BIT_OR" |, xor "BIT_XOR" ^);

pub fn not(a: Value) -> Value {
    (!unbounded_for("BIT_NOT", a)).into()
}

fn distance_for(function: &str, value: Value) -> u64 {
    u64::try_from(integer_for(function, value))
        .unwrap_or_else(|_| fail!("{function} cannot shift by {}, below 0", Described(value)))
}

pub fn shift_left(a: Value, n: Value) -> Value {
    let (integer, distance) = (unbounded_for("SHIFT_LEFT", a), distance_for("SHIFT_LEFT", n));
    if integer.is_zero() {
        return Value::ZERO;
    }
    if distance + integer.bit_len() as u64 >= MOST_BITS {
        fail!("SHIFT_LEFT by {} is past the limit of 2^31 bits", Described(n));
    }
    (integer << distance as usize).into()
}

pub fn shift_right(a: Value, n: Value) -> Value {
    let (integer, distance) = (unbounded_for("SHIFT_RIGHT", a), distance_for("SHIFT_RIGHT", n));
    let distance = distance.min(integer.bit_len() as u64 + 1) as usize;
    if integer < IBig::ZERO { !(!integer >> distance) } else { integer >> distance }.into()
}

pub fn count(a: Value) -> Value {
    unbounded_for("BIT_COUNT", a).unsigned_abs().count_ones().into()
}

pub fn length(a: Value) -> Value {
    unbounded_for("BIT_LENGTH", a).unsigned_abs().bit_len().into()
}
