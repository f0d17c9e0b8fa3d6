//! Elements and members of strings, lists, tuples, dictionaries and bitsets.

use super::cast::truth;
use crate::failure::fail;
use crate::value::dictionary::{Seeker, unpacked};
use crate::value::display::Described;
use crate::value::equality::equal;
use crate::value::{Value, View};

#[inline]
pub fn length_of(container: Value) -> Option<usize> {
    match container.view() {
        View::Text(text) => Some(text.len()),
        View::Character(_) => Some(1),
        View::List(sequence) | View::Tuple(sequence) => Some(sequence.len()),
        View::Dictionary(dictionary) => Some(dictionary.len()),
        View::Bitset(bits) => Some(bits.len()),
        _ => None,
    }
}

fn no_member(value: Value, member: &str) -> ! {
    fail!("{} has no member {member}", Described(value))
}

fn no_key(key: Value) -> ! {
    fail!("the dictionary has no key that equals {}", Described(unpacked(key)))
}

pub fn length(container: Value) -> Value {
    length_of(container).unwrap_or_else(|| no_member(container, "LENGTH")).into()
}

/// A negative index counts from the end.
#[inline]
fn position(container: Value, length: usize, index: Value) -> usize {
    let Some(given) = index.as_count() else {
        fail!("an index must be an integer, not {}", Described(index))
    };
    let position = usize::try_from(if given < 0 { given + length as i64 } else { given }).ok();
    position.filter(|&position| position < length).unwrap_or_else(|| {
        fail!(
            "{} is out of range as an index of {}, whose length is {length}",
            Described(index),
            Described(container)
        )
    })
}

pub fn element(container: Value, index: Value) -> Value {
    match container.view() {
        View::Dictionary(dictionary) => dictionary.get(index).unwrap_or_else(|| no_key(index)),
        _ => element_at(container, index),
    }
}

/// It is kept apart, so that a look-up in a dictionary need not save the registers for it.
#[inline(never)]
fn element_at(container: Value, index: Value) -> Value {
    match container.view() {
        View::List(sequence) | View::Tuple(sequence) => {
            sequence.get(position(container, sequence.len(), index))
        }
        View::Text(text) => {
            Value::character(text.chars().code(position(container, text.len(), index)))
        }
        View::Character(only) => {
            position(container, 1, index);
            Value::character(only.into())
        }
        View::Bitset(bits) => Value::boolean(bits.get(position(container, bits.len(), index))),
        _ => fail!("{} has no elements", Described(container)),
    }
}

pub fn set_element(container: Value, index: Value, value: Value) {
    match container.view() {
        View::List(list) => list.set(position(container, list.len(), index), value),
        View::Bitset(bits) => bits.set(position(container, bits.len(), index), truth(value)),
        View::Dictionary(dictionary) => dictionary.set(index, value),
        View::Text(_) | View::Character(_) | View::Tuple(_) => {
            fail!("the elements of {} cannot be changed", Described(container))
        }
        _ => fail!("{} has no elements", Described(container)),
    }
}

pub fn contains(container: Value, value: Value) -> bool {
    match container.view() {
        View::Dictionary(dictionary) => dictionary.get_for(value, Seeker::Contains).is_some(),
        _ => occurs_in(container, value),
    }
}

#[inline(never)]
fn occurs_in(container: Value, value: Value) -> bool {
    match container.view() {
        View::List(sequence) | View::Tuple(sequence) => {
            sequence.values().any(|item| equal(item, value))
        }
        _ => match (container.as_text(), value.as_text()) {
            (Some(text), Some(part)) => text.chars().find(part.chars(), 0).is_some(),
            (Some(_), None) => {
                fail!("CONTAINS can find only text in a string, not {}", Described(value))
            }
            (None, _) => no_member(container, "CONTAINS"),
        },
    }
}

pub fn append(list: Value, value: Value) {
    let View::List(list) = list.view() else { no_member(list, "APPEND") };
    list.push(value);
}

pub fn pop(list: Value) -> Value {
    let View::List(list) = list.view() else { no_member(list, "POP") };
    list.pop().unwrap_or_else(|| fail!("POP needs an element to take, but the list is empty"))
}

pub fn remove(dictionary: Value, key: Value) {
    let View::Dictionary(dictionary) = dictionary.view() else { no_member(dictionary, "REMOVE") };
    dictionary.remove(key).unwrap_or_else(|| {
        fail!("REMOVE finds no key in the dictionary that equals {}", Described(unpacked(key)))
    });
}

// These fail, before any arguments are evaluated, if the value has no such method.

pub fn require_list(value: Value, member: Value) {
    require(matches!(value.view(), View::List(_)), value, member);
}

pub fn require_dictionary(value: Value, member: Value) {
    require(matches!(value.view(), View::Dictionary(_)), value, member);
}

pub fn require_searchable(value: Value, member: Value) {
    let is_container = matches!(value.view(), View::List(_) | View::Tuple(_) | View::Dictionary(_));
    require(is_container || value.as_text().is_some(), value, member);
}

fn require(has_member: bool, value: Value, member: Value) {
    if !has_member {
        no_member(value, &member.expect_text().utf8());
    }
}
