//! What is done to objects without knowing their class.

use crate::abi::layout::{CALLABLE, CLASS_SHIFT, FieldEntry};
use crate::failure::fail;
use crate::program;
use crate::value::display::Described;
use crate::value::{Value, View};

pub fn copy(value: Value) -> Value {
    match value.view() {
        View::Object(header) if header & CALLABLE == 0 => value.duplicate(),
        _ => fail!("THE TYPE OF needs an object to copy, not {}", Described(value)),
    }
}

/// Where `value` has the attribute of this directory, or 0 if it has no such attribute.
pub fn find_field(value: Value, directory: i64, length: i64) -> i64 {
    let View::Object(header) = value.view() else { return 0 };
    // SAFETY: generated code passes the bounds of its constant data.
    let (entries, _) = unsafe { program::constant(directory, length) }.as_chunks();
    let class = (header >> CLASS_SHIFT) as u32;
    let found = entries.binary_search_by_key(&class, |&entry| FieldEntry::from_bytes(entry).class);
    found.map_or(0, |index| FieldEntry::from_bytes(entries[index]).offset.into())
}
