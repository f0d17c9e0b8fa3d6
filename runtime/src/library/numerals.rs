//! The part of RiLOLCODE's `STRING` library that turns numbers into text, and back.

use alloc::string::ToString;

use super::{integer_for, text_for, unbounded_for};
use crate::failure::fail;
use crate::number;
use crate::value::Value;
use crate::value::display::Described;
use crate::value::text::{Chars, Text};

fn radix_for(function: &str, base: Value) -> u32 {
    match integer_for(function, base) {
        radix @ 2..=36 => radix as u32,
        _ => fail!("{function} needs a base from 2 to 36, not {}", Described(base)),
    }
}

pub fn fixed(value: Value, places: Value) -> Value {
    let Some(number) = value.as_number() else {
        fail!("FIXED needs a number, not {}", Described(value))
    };
    let Ok(count) = u64::try_from(integer_for("FIXED", places)) else {
        fail!("FIXED needs 0 or more places, not {}", Described(places))
    };
    let (digits, zeros) = number::fixed(&number, count)
        .unwrap_or_else(|fault| fail!("{fault}, in FIXED of {}", Described(value)));
    let digits = Chars::Narrow(digits.as_bytes());
    match usize::try_from(zeros).unwrap_or(usize::MAX) {
        0 => Text::new(digits),
        zeros => Text::of_pair(digits, Text::repeated(Chars::Narrow(b"0"), zeros).chars()),
    }
    .into()
}

pub fn to_base(integer: Value, base: Value) -> Value {
    let (integer, radix) = (unbounded_for("TO_BASE", integer), radix_for("TO_BASE", base));
    let Ok(word) = i64::try_from(&integer) else {
        return Text::of_utf8(&integer.in_radix(radix as _).to_string()).into();
    };
    let (mut text, mut rest) = ([b'-'; 1 + u64::BITS as usize], word.unsigned_abs());
    let mut start = text.len();
    while rest > 0 || start == text.len() {
        start -= 1;
        text[start] = b"0123456789abcdefghijklmnopqrstuvwxyz"[(rest % u64::from(radix)) as usize];
        rest /= u64::from(radix);
    }
    Text::new(Chars::Narrow(&text[start - usize::from(word < 0)..])).into()
}

/// Gives `NIL` for a text that does not fit.
pub fn parse_integer(text: Value, base: Value) -> Value {
    let (text, radix) = (text_for("PARSE_INTEGER", text), radix_for("PARSE_INTEGER", base));
    number::parse_integer(&text.chars().utf8(), radix).map_or(Value::NIL, Value::from)
}

/// Gives `NIL` for a text that does not fit.
pub fn parse_float(text: Value) -> Value {
    number::parse_float(&text_for("PARSE_FLOAT", text).chars().utf8())
        .map_or(Value::NIL, Value::from)
}
