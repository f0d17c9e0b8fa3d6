//! Reading lines and words as values. Input is UTF-8, and invalid bytes become U+FFFD.

use alloc::string::String;
use alloc::vec::Vec;

use dashu_int::UBig;

use super::cast;
use crate::failure::fail;
use crate::number;
use crate::stream::text_input;
use crate::value::bitset::Bitset;
use crate::value::display::Described;
use crate::value::text::Text;
use crate::value::{Value, View};

pub fn line() -> Value {
    text_input::line()
        .map_or(Value::NIL, |line| Text::of_utf8(&String::from_utf8_lossy(&line)).into())
}

/// Reads one word as the type that `present` has.
pub fn word_like(present: Value) -> Value {
    if let View::List(_) | View::Tuple(_) | View::Dictionary(_) | View::Object(_) = present.view() {
        fail!("GET cannot read a value to take the place of {}", Described(present));
    }
    text_input::skip_blanks();
    if text_input::peek(0).is_none() {
        return Value::NIL;
    }
    let value = match present.with_cell().view() {
        View::Character(_) => {
            cast::to_character(Value::character(character().into()), present.is_wide_character())
        }
        _ => parse_like(present, &String::from_utf8_lossy(&text_input::word().collect::<Vec<_>>())),
    };
    text_input::finish_word();
    value
}

fn parse_like(present: Value, word: &str) -> Value {
    let text = || Value::from(Text::of_utf8(word));
    match (present.view(), present.as_number()) {
        (View::Boolean(_), _) => match word {
            "TRUE" | "1" => Value::boolean(true),
            "FALSE" | "0" => Value::boolean(false),
            _ => fail!("GET needs TRUE, FALSE, 1 or 0, but read {}", Described(text())),
        },
        (View::Bitset(bits), _) => parse_bits(word, bits.len()).unwrap_or_else(|| {
            fail!("GET needs at most {} binary digits, but read {}", bits.len(), Described(text()))
        }),
        (View::Small(_), _) if let Ok(integer) = word.parse::<i64>() => integer.into(),
        (_, Some(like)) => number::parse(word, like.kind())
            .unwrap_or_else(|fault| fail!("GET read {}: {fault}", Described(text())))
            .into(),
        (_, None) => text(),
    }
}

fn parse_bits(word: &str, length: usize) -> Option<Value> {
    let fits = word.len() <= length && word.bytes().all(|digit| matches!(digit, b'0' | b'1'));
    let number = UBig::from_str_radix(word, 2).ok().filter(|_| fits)?;
    Some(Bitset::of(&number, length)?.into())
}

/// Reads one character, waiting for no more bytes than it needs.
fn character() -> char {
    let mut bytes = Vec::new();
    while let Some(byte) = text_input::peek(bytes.len()) {
        bytes.push(byte);
        match str::from_utf8(&bytes).map_err(|error| error.error_len()) {
            Ok(_) => break,
            Err(None) => {}
            Err(Some(invalid)) => {
                bytes.truncate(invalid);
                break;
            }
        }
    }
    text_input::skip(bytes.len());
    String::from_utf8_lossy(&bytes).chars().next().unwrap_or(char::REPLACEMENT_CHARACTER)
}
