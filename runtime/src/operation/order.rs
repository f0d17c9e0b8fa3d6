//! Which of two values comes first.

use core::cmp::Ordering;

use crate::failure::{check_depth, fail};
use crate::number;
use crate::value::display::Described;
use crate::value::equality::equal;
use crate::value::{Value, View};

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
