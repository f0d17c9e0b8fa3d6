//! Going through a container. Generated code does what [`items`] does, one step at a time.
//!
//! A position is an index, or in a dictionary a rank.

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

/// The first position from `position` on that holds an item, if any does. The loop has made so
/// many `iterations`.
pub fn skip_removed(container: Value, position: i64, size: i64, iterations: i64) -> i64 {
    match container.view() {
        View::Dictionary(dictionary) if dictionary.len() as i64 != size => {
            fail!(
                "the dictionary's size changed from {size} to {} during the loop",
                dictionary.len()
            )
        }
        // A loop that replaces each key with another would otherwise never end.
        View::Dictionary(dictionary) if iterations == size => dictionary.end() as i64,
        View::Dictionary(dictionary) => dictionary.next_rank(position as usize) as i64,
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
        View::Dictionary(dictionary) => dictionary.key_of_rank(position as usize),
        _ => element(container, position.into()),
    }
}

pub fn items(container: Value) -> impl Iterator<Item = Value> {
    let (size, mut position) = (start(container), 0);
    (0..).map_while(move |iterations| {
        let next = skip_removed(container, position, size, iterations);
        position = next + 1;
        (next < end(container)).then(|| item_at(container, next))
    })
}
