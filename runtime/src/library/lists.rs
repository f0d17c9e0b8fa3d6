//! The primitives of RiLOLCODE's `LIST` library, which copy many elements at once.

use alloc::vec::Vec;

use super::{clamped, integer_for};
use crate::failure::fail;
use crate::value::display::Described;
use crate::value::text::{Text, TextLike};
use crate::value::{Value, View};

fn text_unless_sequence(function: &str, value: Value) -> TextLike {
    value.as_text().unwrap_or_else(|| {
        fail!("{function} needs a string, a list or a tuple, not {}", Described(value))
    })
}

pub fn reversed(value: Value) -> Value {
    if let View::List(sequence) | View::Tuple(sequence) = value.view() {
        return sequence.reversed().into();
    }
    let codes = Vec::from_iter(text_unless_sequence("REVERSED", value).chars().codes().rev());
    Text::of_codes(&codes).into()
}

pub fn slice(value: Value, start: Value, stop: Value) -> Value {
    let range = |length| {
        let [start, stop] = [(start, 0), (stop, length)].map(|(index, if_nil)| match index {
            Value::NIL => if_nil,
            _ => clamped(integer_for("SLICE", index), length),
        });
        start..stop.max(start)
    };
    if let View::List(sequence) | View::Tuple(sequence) = value.view() {
        return sequence.slice(sequence.kind(), range(sequence.len())).into();
    }
    let text = text_unless_sequence("SLICE", value);
    Text::slice(text.chars(), range(text.chars().len())).into()
}

/// Both indexes are within the list.
pub fn move_element(list: Value, from: Value, to: Value) {
    let (View::List(list), Some(from), Some(to)) = (list.view(), from.as_small(), to.as_small())
    else {
        unreachable!()
    };
    list.move_element(from as usize, to as usize);
}
