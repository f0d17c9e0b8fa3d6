//! Strings of raw bytes that may be a 64-bit integer in decimal.
//!
//! Generated code holds such a value in three parts: whether it is an integer, that integer, and
//! its text. The text is `NIL` for the empty string and for an integer in canonical form, such as
//! `7` but not `007`.

use crate::output;
use crate::stream::text_input;
use crate::value::Value;
use crate::value::text::{Chars, Text};

fn string_of(text: Value) -> Text {
    if text == Value::NIL { Text::new(Chars::Narrow(&[])) } else { text.expect_text() }
}

fn text_of(bytes: &[u8]) -> Value {
    Text::new(Chars::Narrow(bytes)).into()
}

/// An optional sign and then digits, within 64 bits.
fn parse(bytes: &mut impl Iterator<Item = u8>) -> Option<i64> {
    let first = bytes.next()?;
    let sign = if first == b'-' { -1 } else { 1 };
    let first = if matches!(first, b'+' | b'-') { bytes.next()? } else { first };
    core::iter::once(first).chain(bytes).try_fold(0_i64, |word, byte| {
        word.checked_mul(10)?.checked_add(sign * i64::from(char::from(byte).to_digit(10)?))
    })
}

fn parse_text(text: Value) -> Option<i64> {
    parse(&mut string_of(text).chars().bytes().iter().copied())
}

pub fn scan_line() -> Value {
    text_of(&text_input::line().unwrap_or_default())
}

pub fn scan_word() -> i64 {
    let mut word = text_input::word();
    let integer = parse(&mut word);
    word.for_each(drop);
    // The blank that ends the word goes with it, whatever follows.
    if text_input::peek(0) != Some(b'\n') {
        text_input::skip(1);
    }
    text_input::finish_word();
    integer.unwrap_or(0)
}

pub fn write(text: Value) {
    output::write(string_of(text).chars().bytes());
}

pub fn is_integer(text: Value) -> bool {
    parse_text(text).is_some()
}

pub fn integer_of(text: Value) -> i64 {
    parse_text(text).unwrap_or(0)
}

pub fn non_canonical(text: Value) -> Value {
    let string = string_of(text);
    let bytes = string.chars().bytes();
    let is_canonical = parse_text(text)
        .map_or(bytes.is_empty(), |word| itoa::Buffer::new().format(word).as_bytes() == bytes);
    if is_canonical { Value::NIL } else { text }
}

pub fn same(left: Value, right: Value) -> bool {
    string_of(left).chars() == string_of(right).chars()
}

pub fn from_parts(text: Value, numeric: bool, word: i64) -> Value {
    match (text, numeric) {
        (Value::NIL, true) => text_of(itoa::Buffer::new().format(word).as_bytes()),
        (Value::NIL, false) => text_of(&[]),
        _ => text,
    }
}

pub fn concatenate(left: Value, right: Value) -> Value {
    left.expect_text().followed_by(right.expect_text().chars()).into()
}
