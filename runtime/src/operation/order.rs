//! Which of two values comes first.

use core::cmp::Ordering;

use crate::failure::{check_depth, fail};
use crate::number;
use crate::value::display::Described;
use crate::value::equality::equal;
use crate::value::sequence::Sequence;
use crate::value::{Value, View};

pub fn less(left: Value, right: Value) -> bool {
    order(left, right).is_lt()
}

pub fn less_or_equal(left: Value, right: Value) -> bool {
    order(left, right).is_le()
}

#[inline(always)]
fn order(left: Value, right: Value) -> Ordering {
    order_of_words(left, right).unwrap_or_else(|| order_otherwise(left, right))
}

#[inline(always)]
fn order_of_words(left: Value, right: Value) -> Option<Ordering> {
    match (left.as_small(), right.as_small()) {
        (Some(a), Some(b)) => Some(a.cmp(&b)),
        _ => Some(left.as_short()?.word().cmp(&right.as_short()?.word())),
    }
}

fn order_otherwise(left: Value, right: Value) -> Ordering {
    let order = match (left.view(), right.view()) {
        (View::Float(a), View::Float(b)) => a.partial_cmp(&b),
        (View::Small(_) | View::Big(_), View::Small(_) | View::Big(_)) => {
            Some(left.as_integer().cmp(&right.as_integer()))
        }
        (View::Text(_) | View::Character(_), _) => {
            left.as_text().zip(right.as_text()).map(|(a, b)| a.chars().order(b.chars()))
        }
        (View::List(a), View::List(b)) | (View::Tuple(a), View::Tuple(b)) => {
            Some(order_of_sequences(a, b))
        }
        _ => left.as_number().zip(right.as_number()).and_then(|(a, b)| number::compare(&a, &b)),
    };
    order.unwrap_or_else(|| {
        fail!("{} and {} cannot be put in order", Described(left), Described(right))
    })
}

fn order_of_sequences(left: Sequence, right: Sequence) -> Ordering {
    check_depth();
    for index in 0..left.len().min(right.len()) {
        let (a, b) = (left.get(index), right.get(index));
        let order = order_of_words(a, b).unwrap_or_else(|| order_of_elements(a, b));
        if order.is_ne() {
            return order;
        }
    }
    left.len().cmp(&right.len())
}

/// Equal elements need not be of a type that has an order.
fn order_of_elements(left: Value, right: Value) -> Ordering {
    let is_equal = match (left.view(), right.view()) {
        // These have one. Asking for equality first would also walk deep sequences once for each level.
        (View::List(_), View::List(_))
        | (View::Tuple(_), View::Tuple(_))
        | (View::Text(_), View::Text(_))
        | (View::Float(_), View::Float(_)) => left == right,
        _ => equal(left, right),
    };
    if is_equal { Ordering::Equal } else { order_otherwise(left, right) }
}
