//! Which values are equal.

use super::text::Text;
use super::{Value, View};
use crate::failure::check_depth;
use crate::number;

pub fn equal(left: Value, right: Value) -> bool {
    if left == right {
        return true;
    }
    match (left.view(), right.view()) {
        (View::Small(_), View::Small(_)) => false,
        (View::Text(Text::Cell(a)), View::Text(Text::Cell(b))) => a.chars() == b.chars(),
        (View::Text(_), View::Text(_)) => false,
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
