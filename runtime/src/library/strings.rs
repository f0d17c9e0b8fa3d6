//! RiLOLCODE's `STRING` library.

use alloc::string::String;
use core::fmt::Write;

use super::{clamped, integer_for, text_for};
use crate::abi::layout::CellKind;
use crate::failure::fail;
use crate::operation::container::length_of;
use crate::operation::walk;
use crate::stream::text_input;
use crate::value::display::Described;
use crate::value::sequence::Sequence;
use crate::value::text::{Chars, Text};
use crate::value::{Value, View};

fn is_blank(code: u32) -> bool {
    u8::try_from(code).is_ok_and(text_input::is_blank)
}

pub fn upper(text: Value) -> Value {
    Text::of_utf8(&text_for("UPPER", text).chars().utf8().to_uppercase()).into()
}

pub fn lower(text: Value) -> Value {
    Text::of_utf8(&text_for("LOWER", text).chars().utf8().to_lowercase()).into()
}

pub fn trim(text: Value) -> Value {
    let text = text_for("TRIM", text);
    let chars = text.chars();
    let end = chars.len() - chars.codes().rev().take_while(|&code| is_blank(code)).count();
    let start = chars.codes().take(end).take_while(|&code| is_blank(code)).count();
    Text::slice(chars, start..end).into()
}

/// With `NIL` for a separator, splits at white space and leaves out empty parts.
pub fn split(text: Value, separator: Value) -> Value {
    let (text, parts) = (text_for("SPLIT", text), Sequence::zeroed(CellKind::List as u64, 0));
    if separator == Value::NIL {
        split_words(text.chars(), parts);
    } else {
        split_at(text.chars(), text_for("SPLIT", separator).chars(), parts);
    }
    parts.into()
}

fn split_words(text: Chars, parts: Sequence) {
    let mut start = 0;
    for end in (0..text.len()).filter(|&index| is_blank(text.code(index))).chain([text.len()]) {
        if start < end {
            parts.push(Text::slice(text, start..end).into());
        }
        start = end + 1;
    }
}

fn split_at(text: Chars, separator: Chars, parts: Sequence) {
    if separator.len() == 0 {
        fail!("SPLIT cannot split at an empty separator");
    }
    let mut start = 0;
    while let Some(end) = text.find(separator, start) {
        parts.push(Text::slice(text, start..end).into());
        start = end + separator.len();
    }
    parts.push(Text::slice(text, start..text.len()).into());
}

pub fn join(list: Value, separator: Value) -> Value {
    let separator = text_for("JOIN", separator);
    if length_of(list).is_none() {
        fail!("JOIN needs elements to go through, not {}", Described(list));
    }
    if let View::List(items) | View::Tuple(items) = list.view()
        && let Some(joined) = join_texts(items, separator.chars())
    {
        return joined.into();
    }
    let (separator, mut joined) = (separator.chars().utf8(), String::new());
    for (index, item) in walk::items(list).enumerate() {
        joined += if index > 0 { &separator } else { "" };
        match item.as_text() {
            Some(text) => joined += &text.chars().utf8(),
            None => _ = write!(joined, "{item}"),
        }
    }
    Text::of_utf8(&joined).into()
}

/// Copies each character just once, if the items are all text, and narrow.
fn join_texts(items: Sequence, separator: Chars) -> Option<Text> {
    let narrow_length = |chars: Chars| (chars.width() == 1).then_some(chars.len());
    let mut length = narrow_length(separator)?.checked_mul(items.len().checked_sub(1)?)?;
    for item in items.values() {
        length = length.checked_add(narrow_length(item.as_text()?.chars())?)?;
    }
    Some(Text::filled(length, |mut room| {
        let mut put = |part: &[u8]| room.split_off_mut(..part.len()).unwrap().copy_from_slice(part);
        for (index, item) in items.values().enumerate() {
            if index > 0 && separator.len() > 0 {
                put(separator.bytes());
            }
            put(item.as_text().unwrap().chars().bytes());
        }
    }))
}

pub fn find(text: Value, part: Value) -> Value {
    text_for("FIND", text)
        .chars()
        .find(text_for("FIND", part).chars(), 0)
        .map_or(Value::from(-1_i64), Value::from)
}

pub fn substring(text: Value, start: Value, length: Value) -> Value {
    let text = text_for("SUBSTRING", text);
    let (given, total) = (integer_for("SUBSTRING", start), text.chars().len());
    let Ok(length) = u64::try_from(integer_for("SUBSTRING", length)) else {
        fail!("SUBSTRING's length cannot be negative, and it is {}", Described(length))
    };
    let start = clamped(given, total);
    Text::slice(text.chars(), start..start + length.min((total - start) as u64) as usize).into()
}

pub fn replace(text: Value, old: Value, new: Value) -> Value {
    let [text, old, new] = [text, old, new].map(|value| text_for("REPLACE", value));
    Text::of_utf8(&text.chars().utf8().replace(&*old.chars().utf8(), &new.chars().utf8())).into()
}

pub fn starts_with(text: Value, part: Value) -> bool {
    let [text, part] = [text, part].map(|value| text_for("STARTS_WITH", value));
    text.chars().codes().take(part.chars().len()).eq(part.chars().codes())
}

pub fn ends_with(text: Value, part: Value) -> bool {
    let [text, part] = [text, part].map(|value| text_for("ENDS_WITH", value));
    text.chars().codes().rev().take(part.chars().len()).eq(part.chars().codes().rev())
}

pub fn code_of(character: Value) -> Value {
    match character.as_text() {
        Some(text) if text.chars().len() == 1 => i64::from(text.chars().code(0)).into(),
        _ => fail!("CODE_OF needs one character, not {}", Described(character)),
    }
}

pub fn from_code(code: Value) -> Value {
    match u32::try_from(integer_for("FROM_CODE", code)).ok().and_then(char::from_u32) {
        Some(character) => Value::character(character.into()),
        None => fail!(
            "FROM_CODE needs a code from 0 to 1114111 that is no surrogate, not {}",
            Described(code)
        ),
    }
}

/// Takes a string's element.
pub fn is_alphabetic(character: Value) -> bool {
    matches!(character.view(), View::Character(it) if it.is_alphabetic())
}
