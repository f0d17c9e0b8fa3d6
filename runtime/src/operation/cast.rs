//! The table of casts, and truth values.

use alloc::format;

use dashu_int::{IBig, UBig};

use super::print::printed_form;
use crate::abi::layout::{self, CellKind};
use crate::abi::types::BuiltinType;
use crate::failure::{fail, out_of_memory};
use crate::number::{self, Number, NumberType};
use crate::value::bitset::Bitset;
use crate::value::display::Described;
use crate::value::sequence::Sequence;
use crate::value::{Value, View};

pub fn truth(value: Value) -> bool {
    match value.view() {
        View::Small(integer) => integer != 0,
        View::Float(float) => float != 0.0,
        View::Nil => false,
        View::Boolean(truth) => truth,
        View::Character(character) => character != '\0',
        View::Big(_) | View::Bitset(_) => true,
        View::Number(number) => !number::is_zero(&number.get()),
        View::Text(text) => text.len() > 0,
        View::List(sequence) | View::Tuple(sequence) => sequence.len() > 0,
        View::Dictionary(dictionary) => dictionary.len() > 0,
        View::Object(header) => header & layout::TRUTHY != 0,
    }
}

pub fn cast(value: Value, type_code: i64) -> Value {
    match BuiltinType::from_code(type_code) {
        BuiltinType::Void => Value::NIL,
        BuiltinType::Boolean => Value::boolean(truth(value)),
        BuiltinType::Number(target) => to_number(value, target),
        BuiltinType::Character => to_character(value, false),
        BuiltinType::WideCharacter => to_character(value, true),
        BuiltinType::String => printed_form(value),
        BuiltinType::List => to_sequence(value, CellKind::List),
        BuiltinType::Tuple => to_sequence(value, CellKind::Tuple),
        BuiltinType::Dictionary => match value.view() {
            View::Dictionary(dictionary) => dictionary.copy().into(),
            _ => refuse(value, "DICTIONARY"),
        },
    }
}

fn refuse(value: Value, target: &str) -> ! {
    fail!("{} cannot be cast to {target}", Described(value))
}

fn to_number(value: Value, target: NumberType) -> Value {
    let cast = |number: &Number| number::cast(number, target);
    let result = match value.with_cell().view() {
        View::Boolean(true) if target == NumberType::Complex => Ok(Number::Complex(1.0, 1.0)),
        View::Text(text) if target != NumberType::Complex => number::parse(&text.utf8(), target),
        View::Character(character) if target.is_integer() => {
            cast(&Number::Integer(u32::from(character).into()))
        }
        View::Bitset(bits) if target.is_integer() => {
            cast(&Number::Integer(bits.to_number().into()))
        }
        _ => cast(&value.as_operand().unwrap_or_else(|| refuse(value, target.name()))),
    };
    result
        .unwrap_or_else(|fault| {
            fail!("{} cannot be cast to {}: {fault}", Described(value), target.name())
        })
        .into()
}

pub fn to_character(value: Value, wide: bool) -> Value {
    let (name, codes) = if wide {
        ("WIDE CHARACTER", "0 to 65535, without surrogates")
    } else {
        ("CHARACTER", "0 to 255")
    };
    let code = match value.with_cell().view() {
        View::Character(character) => u16::try_from(character).ok(),
        _ => u16::try_from(&*value.as_whole().unwrap_or_else(|| refuse(value, name))).ok(),
    };
    match code {
        Some(code) if wide && char::from_u32(code.into()).is_some() => Value::wide_character(code),
        Some(code @ ..256) => Value::character(code.into()),
        _ => fail!("{} cannot be cast to {name}, whose codes are {codes}", Described(value)),
    }
}

fn to_sequence(value: Value, kind: CellKind) -> Value {
    match value.view() {
        View::Tuple(_) if kind == CellKind::Tuple => value,
        View::List(sequence) | View::Tuple(sequence) => sequence.tail(kind, 0).into(),
        View::Dictionary(dictionary) => {
            let keys = Sequence::zeroed(kind as u64, dictionary.len());
            dictionary.entries().enumerate().for_each(|(index, (key, _))| keys.set(index, key));
            keys.into()
        }
        _ => refuse(value, if kind == CellKind::List { "LIST" } else { "TUPLE" }),
    }
}

pub fn to_bitset(value: Value, length: Value) -> Value {
    let length =
        usize::try_from(length.as_count().unwrap_or_default()).unwrap_or_else(|_| out_of_memory());
    let number = match value.view() {
        View::Bitset(bits) => Some(bits.to_number()),
        _ => match value.as_whole() {
            Some(whole) => UBig::try_from(whole.into_owned()).ok(),
            None => refuse(value, &format!("BITSET<{length}>")),
        },
    };
    match number.and_then(|number| Bitset::of(&number, length)) {
        Some(bitset) => bitset.into(),
        None => fail!("{} does not fit in a BITSET<{length}>", Described(value)),
    }
}

/// A count or a bound of a loop, as a plain `INTEGER`.
pub fn count(value: Value) -> Value {
    match value.view() {
        View::Small(_) | View::Big(_) => value,
        View::Boolean(truth) => i64::from(truth).into(),
        View::Number(number) if let Number::Sized(_, integer) = number.get() => {
            IBig::from(integer).into()
        }
        _ => fail!("a loop counts in integers, but this is {}", Described(value)),
    }
}

/// What `INTERPRET` is given, as a string.
pub fn name_of(value: Value) -> Value {
    value
        .as_text()
        .unwrap_or_else(|| fail!("INTERPRET needs a name as a string, not {}", Described(value)))
        .to_text()
        .into()
}
