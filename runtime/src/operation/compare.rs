//! Equality and order.

use core::cmp::Ordering;

use super::print::Described;
use crate::failure::{check_depth, fail};
use crate::number;
use crate::value::{Value, View};

pub fn equal(left: Value, right: Value) -> bool {
    if left == right {
        return true;
    }
    match (left.view(), right.view()) {
        (View::Small(_), View::Small(_)) => false,
        (View::Text(a), View::Text(b)) => a.chars() == b.chars(),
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

pub fn less(left: Value, right: Value) -> bool {
    order(left, right).is_lt()
}

pub fn less_or_equal(left: Value, right: Value) -> bool {
    order(left, right).is_le()
}

fn order(left: Value, right: Value) -> Ordering {
    let order = match (left.view(), right.view()) {
        (View::Small(a), View::Small(b)) => Some(a.cmp(&b)),
        (View::Float(a), View::Float(b)) => a.partial_cmp(&b),
        (View::Small(_) | View::Big(_), View::Small(_) | View::Big(_)) => {
            Some(left.as_integer().cmp(&right.as_integer()))
        }
        (View::Text(_) | View::Character(_), _) => {
            left.as_text().zip(right.as_text()).map(|(a, b)| a.chars().order(b.chars()))
        }
        (View::List(a), View::List(b)) | (View::Tuple(a), View::Tuple(b)) => {
            check_depth();
            let difference = a.values().zip(b.values()).find_map(|(a, b)| first_difference(a, b));
            Some(difference.unwrap_or(a.len().cmp(&b.len())))
        }
        _ => left.as_number().zip(right.as_number()).and_then(|(a, b)| number::compare(&a, &b)),
    };
    order.unwrap_or_else(|| {
        fail!("{} and {} cannot be put in order", Described(left), Described(right))
    })
}

/// The order of two elements, unless they are equal, in which case they need not have one.
fn first_difference(left: Value, right: Value) -> Option<Ordering> {
    let is_known_equal = match (left.view(), right.view()) {
        // Asking for equality first would walk deep sequences once for each level.
        (View::List(_), View::List(_)) | (View::Tuple(_), View::Tuple(_)) => left == right,
        _ => equal(left, right),
    };
    (!is_known_equal).then(|| order(left, right)).filter(|order| order.is_ne())
}
