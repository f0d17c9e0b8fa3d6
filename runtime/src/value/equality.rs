//! Which values are equal.

use core::ops::Range;

use super::dictionary::{Dictionary, Entries};
use super::sequence::Sequence;
use super::text::Text;
use super::walk::Walk;
use super::{Value, View};
use crate::number;

pub fn equal(left: Value, right: Value) -> bool {
    equal_at_once(left, right).unwrap_or_else(|| equal_otherwise(left, right))
}

#[inline(always)]
fn equal_at_once(left: Value, right: Value) -> Option<bool> {
    if left == right {
        return Some(true);
    }
    match (left.view(), right.view()) {
        (View::Small(_), View::Small(_)) => Some(false),
        (View::Text(Text::Cell(a)), View::Text(Text::Cell(b))) => Some(a.chars() == b.chars()),
        (View::Text(_), View::Text(_)) => Some(false),
        (View::Tuple(a), View::Tuple(b)) if a.has_same_bytes(b) => Some(true),
        _ => None,
    }
}

#[inline(never)]
fn equal_otherwise(left: Value, right: Value) -> bool {
    let Some(outermost) = Pairs::of(left, right) else { return equal_without_parts(left, right) };
    let mut walk = Walk::new(outermost);
    loop {
        match walk.current.next() {
            Some((a, Some(b))) => match equal_at_once(a, b) {
                Some(true) => {}
                None if let Some(inner) = Pairs::of(a, b) => walk.enter(inner),
                None if equal_without_parts(a, b) => {}
                _ => return false,
            },
            Some((_, None)) => return false,
            None if walk.leave() => {}
            None => return true,
        }
    }
}

/// The parts of two containers of one kind and length, each with the part that must equal it.
enum Pairs {
    Elements(Sequence, Sequence, Range<usize>),
    Entries(Entries<'static>, &'static Dictionary),
}

impl Pairs {
    #[inline(always)]
    fn of(left: Value, right: Value) -> Option<Self> {
        match (left.view(), right.view()) {
            (View::List(a), View::List(b)) | (View::Tuple(a), View::Tuple(b)) => {
                (a.len() == b.len()).then(|| Self::Elements(a, b, 0..a.len()))
            }
            (View::Dictionary(a), View::Dictionary(b)) => {
                (a.len() == b.len()).then(|| Self::Entries(a.entries(), b))
            }
            _ => None,
        }
    }
}

impl Iterator for Pairs {
    type Item = (Value, Option<Value>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Elements(a, b, places) => places.next().map(|at| (a.get(at), Some(b.get(at)))),
            Self::Entries(entries, b) => entries.next().map(|(key, value)| (value, b.get(key))),
        }
    }
}

fn equal_without_parts(left: Value, right: Value) -> bool {
    match (left.view(), right.view()) {
        (View::Small(_), View::Big(_)) | (View::Big(_), View::Small(_)) => false,
        (View::Big(a), View::Big(b)) => a.get() == b.get(),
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
