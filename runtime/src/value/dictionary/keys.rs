//! Keys: hashes that agree with equality, and the [packed](tag::PACKED_KEY) form of small tuples.

use crate::abi::elements::Elements;
use crate::abi::tag;
use crate::failure::fail;
use crate::number::{self, Key};
use crate::value::display::Described;
use crate::value::equality::equal;
use crate::value::hashing::{hash_character, hash_integer, scramble};
use crate::value::sequence::Sequence;
use crate::value::text::{Short, Text};
use crate::value::walk::Walk;
use crate::value::{Value, View};

/// What looks a key up, for the error if it can be no key.
#[derive(Clone, Copy)]
pub enum Seeker {
    Index,
    Contains,
    Remove,
}

fn is_packed(key: Value) -> bool {
    key.0 & tag::COUNTED_MASK == tag::PACKED_KEY
}

/// The packed key of the integers that `integer_of` finds in the items, if they fit.
#[inline]
fn pack(tuple: Sequence, integer_of: impl Fn(Value) -> Option<i64>) -> Option<Value> {
    let (bits, mut payload) = (tag::packed_bits(tuple.len())?, 0);
    for item in tuple.values() {
        let biased = integer_of(item)?.wrapping_add(1 << (bits - 1)) as u64;
        payload = (biased >> bits == 0).then_some(payload << bits | biased)?;
    }
    Some(Value(payload << tag::PAYLOAD_SHIFT | tag::counted(tag::PACKED_KEY, tuple.len())))
}

/// The key as an entry holds it. Generated code expects to get a tuple back with its elements in the same
/// form, so only one with tagged elements is packed.
#[inline]
pub fn packed(key: Value) -> Value {
    match key.view() {
        View::Tuple(tuple) if tuple.elements() == Elements::Tagged => {
            pack(tuple, Value::as_small).unwrap_or(key)
        }
        _ => key,
    }
}

/// The key as a program sees it.
#[inline]
pub fn unpacked(key: Value) -> Value {
    if is_packed(key) { unpack(key).into() } else { key }
}

fn unpack(key: Value) -> Sequence {
    let length = (key.0 >> tag::COUNT_SHIFT) as usize & tag::MOST_COUNTED;
    let bits = tag::packed_bits(length).expect("it was packed");
    Sequence::of_small_integers((0..length as u32).rev().map(|later| {
        let biased = key.0 >> (tag::PAYLOAD_SHIFT + later * bits) & ((1 << bits) - 1);
        biased as i64 - (1 << (bits - 1))
    }))
}

/// Whether two keys are equal. Each is packed if it can be.
#[inline]
pub fn same(left: Value, right: Value) -> bool {
    left == right
        || !(is_packed(left) && is_packed(right)) && equal(unpacked(left), unpacked(right))
}

/// The hash of a key that is a word and no more.
#[inline(always)]
pub fn quick_hash(key: Value) -> Option<u32> {
    match key.as_small() {
        Some(integer) => Some(hash_integer(integer)),
        None if is_packed(key) => Some(hash_packed(key)),
        None if let Some(short) = key.as_short_text() => Some(hash_short(short)),
        None => key.as_character().map(hash_character),
    }
}

/// Equal keys have equal hashes, whatever their types.
#[inline(always)]
pub fn hash(key: Value, seeker: Seeker) -> u32 {
    quick_hash(key).unwrap_or_else(|| match key.view() {
        View::Text(Text::Cell(text)) => text.hash(),
        View::Tuple(tuple) => hash_tuple(tuple, seeker),
        _ => hash_other(key, seeker),
    })
}

fn hash_short(text: Short) -> u32 {
    scramble(text.word()) as u32
}

/// The last item is only added, so the places in a grid's row lie as close together as integers do.
fn hash_packed(key: Value) -> u32 {
    /// Every item has at least these bits.
    const LAST: u64 = 0xff << tag::PAYLOAD_SHIFT;
    let last = (key.0 & LAST) >> tag::PAYLOAD_SHIFT;
    (scramble(key.0 & !LAST) as u32).wrapping_add(hash_integer(last as i64))
}

/// The hash of a tuple that equals a packed key.
fn hash_as_packed(tuple: Sequence) -> Option<u32> {
    let equal_integer = |item: Value| {
        item.as_small().or_else(|| match number::key(&item.as_number()?) {
            Key::Integer(integer) => Some(integer),
            Key::Float(_) | Key::Other(_) => None,
        })
    };
    pack(tuple, equal_integer).map(hash_packed)
}

#[inline(never)]
fn hash_tuple(tuple: Sequence, seeker: Seeker) -> u32 {
    if let Some(hash) = hash_as_packed(tuple) {
        return hash;
    }
    let scrambled = |hash: u32| scramble(hash.into()) as u32;
    let mut walk = Walk::new((tuple.values(), 0));
    loop {
        let (items, mixed) = &mut walk.current;
        let (item, so_far) = (items.next(), *mixed);
        // A tuple's is scrambled, or `(a, (b, c))` would collide with `(b, (a, c))`.
        let part = match item.map(|item| (item, item.view())) {
            Some((_, View::Tuple(inner))) if let Some(hash) = hash_as_packed(inner) => {
                scrambled(hash)
            }
            Some((_, View::Tuple(inner))) => {
                walk.enter((inner.values(), 0));
                continue;
            }
            Some((item, _)) => hash(item, seeker),
            None if walk.leave() => scrambled(so_far),
            None => return so_far,
        };
        walk.current.1 = scrambled(walk.current.1).wrapping_add(part);
    }
}

fn hash_other(key: Value, seeker: Seeker) -> u32 {
    if let Some(text) = key.as_text() {
        return Short::new(text.chars()).map_or_else(|| text.chars().hash(), hash_short);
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
