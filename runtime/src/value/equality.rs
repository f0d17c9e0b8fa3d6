//! Which values are equal, and hashes that agree with that.

use super::display::Described;
use super::hashing::{hash_integer, scramble};
use super::sequence::Sequence;
use super::{Value, View};
use crate::failure::{check_depth, fail};
use crate::number::{self, Key};

pub fn equal(left: Value, right: Value) -> bool {
    if left == right {
        return true;
    }
    match (left.view(), right.view()) {
        (View::Small(_), View::Small(_)) => false,
        (View::Text(a), View::Text(b)) => a.chars() == b.chars(),
        (View::Tuple(a), View::Tuple(b)) if a.has_same_bytes(b) => true,
        _ => equal_otherwise(left, right),
    }
}

#[inline(never)]
fn equal_otherwise(left: Value, right: Value) -> bool {
    check_depth();
    match (left.view(), right.view()) {
        (View::Small(_), View::Big(_)) | (View::Big(_), View::Small(_)) => false,
        (View::Big(a), View::Big(b)) => a.get() == b.get(),
        (View::List(a), View::List(b)) | (View::Tuple(a), View::Tuple(b)) => {
            a.len() == b.len() && a.values().zip(b.values()).all(|(a, b)| equal(a, b))
        }
        (View::Dictionary(a), View::Dictionary(b)) => {
            a.len() == b.len()
                && a.entries()
                    .all(|(key, value)| b.get(key).is_some_and(|other| equal(value, other)))
        }
        (View::Object(_), _) => {
            left.as_bound_method().is_some_and(|method| right.as_bound_method() == Some(method))
        }
        (View::Bitset(a), View::Bitset(b)) => a.len() == b.len() && a.bytes() == b.bytes(),
        (View::Text(_) | View::Character(_), _) => {
            left.as_text().zip(right.as_text()).is_some_and(|(a, b)| a.chars() == b.chars())
        }
        _ => left.as_number().zip(right.as_number()).is_some_and(|(a, b)| number::equal(&a, &b)),
    }
}

/// What looks a key up, for the error if it can be no key.
#[derive(Clone, Copy)]
pub enum Seeker {
    Index,
    Contains,
    Remove,
}

/// Equal keys have equal hashes, whatever their types.
#[inline(always)]
pub fn hash(key: Value, seeker: Seeker) -> u32 {
    match key.view() {
        View::Small(integer) => hash_integer(integer),
        View::Text(text) => text.hash(),
        View::Tuple(tuple) => hash_tuple(tuple, seeker),
        _ => hash_other(key, seeker),
    }
}

/// The last item's hash is only added, so the places in a grid's row lie as close together as integers do.
#[inline(never)]
fn hash_tuple(tuple: Sequence, seeker: Seeker) -> u32 {
    check_depth();
    (0..tuple.len()).fold(0, |mixed, index| {
        let item = tuple.get(index);
        (scramble(mixed.into()) as u32).wrapping_add(match item.view() {
            // Otherwise `(a, (b, c))` would collide with `(b, (a, c))`.
            View::Tuple(inner) => scramble(hash_tuple(inner, seeker).into()) as u32,
            _ => hash(item, seeker),
        })
    })
}

fn hash_other(key: Value, seeker: Seeker) -> u32 {
    if let Some(text) = key.as_text() {
        return text.chars().hash();
    }
    let word = match (key.view(), key.as_number()) {
        (_, Some(number)) => match number::key(&number) {
            Key::Integer(integer) => return hash_integer(integer),
            Key::Float(float) => float.to_bits(),
            Key::Other(word) => word,
        },
        (View::List(_) | View::Dictionary(_) | View::Bitset(_), _) => {
            let place = match seeker {
                Seeker::Index => "",
                _ if crate::trace::built_in_function().is_some() => "",
                Seeker::Contains => "in CONTAINS, ",
                Seeker::Remove => "in REMOVE, ",
            };
            fail!("{place}{} cannot be a dictionary's key, because it can change", Described(key))
        }
        _ => key.as_bound_method().map_or(key.identity(), |[_, receiver]| receiver),
    };
    scramble(word) as u32
}
