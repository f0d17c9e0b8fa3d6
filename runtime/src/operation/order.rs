//! Which of two values comes first.

use core::cmp::Ordering;

use crate::failure::fail;
use crate::number;
use crate::value::display::Described;
use crate::value::equality::equal;
use crate::value::sequence::Sequence;
use crate::value::walk::Walk;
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
    let start = |a: Sequence, b: Sequence| (a, b, 0..a.len().min(b.len()));
    let mut walk = Walk::new(start(left, right));
    loop {
        let (left, right, places) = &mut walk.current;
        let Some(at) = places.next() else {
            let order = left.len().cmp(&right.len());
            if order.is_eq() && walk.leave() {
                continue;
            }
            return order;
        };
        let (a, b) = (left.get(at), right.get(at));
        let order = order_of_words(a, b).unwrap_or_else(|| match (a.view(), b.view()) {
            _ if a == b => Ordering::Equal,
            (View::List(a), View::List(b)) | (View::Tuple(a), View::Tuple(b)) => {
                walk.enter(start(a, b));
                Ordering::Equal
            }
            (View::Text(_), View::Text(_)) | (View::Float(_), View::Float(_)) => {
                order_otherwise(a, b)
            }
            // Equal elements need not be of a type that has an order.
            _ if equal(a, b) => Ordering::Equal,
            _ => order_otherwise(a, b),
        });
        if order.is_ne() {
            return order;
        }
    }
}
