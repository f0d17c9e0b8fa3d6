//! Going through a container. Generated code does what [`items`] does, one step at a time.

use super::container::{element, length_of};
use crate::failure::fail;
use crate::value::display::Described;
use crate::value::{Value, View};

/// The container's size.
pub fn start(container: Value) -> i64 {
    length_of(container)
        .unwrap_or_else(|| fail!("{} has no elements to go through", Described(container)))
        as i64
}

/// The first position from `position` on that holds an item, if any does.
pub fn skip_removed(container: Value, position: i64, size: i64) -> i64 {
    match container.view() {
        View::Dictionary(dictionary) if dictionary.len() as i64 != size => {
            fail!(
                "the dictionary's size changed from {size} to {} during the loop",
                dictionary.len()
            )
        }
        View::Dictionary(dictionary) => dictionary.skip_gaps(position as usize) as i64,
        _ => position,
    }
}

pub fn end(container: Value) -> i64 {
    match container.view() {
        View::Dictionary(dictionary) => dictionary.end() as i64,
        _ => start(container),
    }
}

pub fn item_at(container: Value, position: i64) -> Value {
    match container.view() {
        View::Dictionary(dictionary) => dictionary.entry(position as usize).0,
        _ => element(container, position.into()),
    }
}

pub fn items(container: Value) -> impl Iterator<Item = Value> {
    let size = start(container);
    let next = move |position| {
        Some(skip_removed(container, position, size)).filter(|&next| next < end(container))
    };
    core::iter::successors(next(0), move |position| next(position + 1))
        .map(move |position| item_at(container, position))
}
