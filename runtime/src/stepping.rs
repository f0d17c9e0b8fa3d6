//! Lets the playground's page step through a program, and shows it the program's values.
//!
//! The page keeps track of the calls and the variables. Only the copy of each variable is here, in a list
//! that the collector sees, at a slot that the page chooses.

use crate::abi::layout;
use crate::output;
use crate::stream::queue;
use crate::value::display::start_of;
use crate::value::sequence::Sequence;
use crate::value::{Value, View};

#[link(wasm_import_module = "stepper")]
unsafe extern "C" {
    /// Says whether to pause at the probe with this number.
    safe fn reach(probe: i32) -> bool;
    /// Where to keep the copy of the variable with this number.
    safe fn slot_of(name: u32) -> usize;
    /// The slot to show next, or -1.
    safe fn next_wanted() -> i32;
    /// Gives the text of that slot's value, or of its next attribute.
    safe fn show(text: *const u8, length: usize);
    /// How many attributes an object of this class has.
    safe fn attributes_of(class: u32) -> usize;
    /// Returns when the program is to go on.
    safe fn pause(queue: *const u8, length: usize);
}

/// How many bytes of a value's text the page shows.
const SHOWN: usize = 300;

fn list(copies: Value) -> Sequence {
    let View::List(list) = copies.view() else { unreachable!("generated code passes a list") };
    list
}

pub fn watch(copies: Value, name: i64, value: Value) {
    let (copies, slot) = (list(copies), slot_of(name as u32));
    (copies.len()..=slot).for_each(|_| copies.push(Value::NIL));
    copies.set(slot, value);
}

pub fn step(copies: Value, probe: i64) {
    if !reach(probe as i32) {
        return;
    }
    output::flush();
    while let Ok(slot) = usize::try_from(next_wanted()) {
        let value = list(copies).get(slot);
        show_start_of(value);
        attributes(value).iter().copied().for_each(show_start_of);
    }
    let queue = queue::contents();
    pause(queue.as_ptr(), queue.len());
}

fn show_start_of(value: Value) {
    let text = if value == Value::UNSET { "not set".into() } else { start_of(value, SHOWN) };
    show(text.as_ptr(), text.len());
}

fn attributes(value: Value) -> &'static [Value] {
    let Some(View::Object(header)) = (value != Value::UNSET).then(|| value.view()) else {
        return &[];
    };
    let count = attributes_of((header >> layout::CLASS_SHIFT) as u32);
    let first = (value.address() + 8) as *const Value;
    // SAFETY: the count is the compiler's, and without optimisation each attribute is a dynamic value.
    unsafe { core::slice::from_raw_parts(first, count) }
}
