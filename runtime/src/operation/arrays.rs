//! The operations of a program whose only values are unbounded integers and arrays.

use alloc::borrow::Cow;
use core::fmt::{self, Display};

use dashu_int::IBig;
use dashu_int::ops::BitTest;

use crate::abi::elements::Elements;
use crate::abi::layout::CellKind;
use crate::failure::fail;
use crate::value::sequence::Sequence;
use crate::value::{Value, View};

/// An integer in a message.
struct Shown(Value);

impl Display for Shown {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        const MOST_BITS: usize = 200;
        let integer = number(self.0);
        if integer.bit_len() <= MOST_BITS {
            write!(out, "{integer}")
        } else {
            write!(out, "a number of {} bits", integer.bit_len())
        }
    }
}

#[inline]
fn number(value: Value) -> Cow<'static, IBig> {
    value.as_integer().unwrap_or_else(|| fail!("a number is needed here, but this is an array"))
}

pub fn add_in_place(left: Value, right: Value) -> Value {
    if let (Some(left), Some(right)) = (left.as_small(), right.as_small()) {
        return (left + right).into();
    }
    let added = if left == right {
        in_place(left, |sum| *sum <<= 1)
    } else {
        in_place(left, |sum| *sum += &*number(right))
    };
    added.unwrap_or_else(|| (&*number(left) + &*number(right)).into())
}

pub fn subtract_in_place(left: Value, right: Value) -> Value {
    if let (Some(left), Some(right)) = (left.as_small(), right.as_small()) {
        return (left - right).into();
    }
    let reduced =
        (left != right).then(|| in_place(left, |rest| *rest -= &*number(right))).flatten();
    reduced.unwrap_or_else(|| (&*number(left) - &*number(right)).into())
}

/// `change` must not look at `target` by any other way.
fn in_place(target: Value, change: impl FnOnce(&mut IBig)) -> Option<Value> {
    let View::Big(big) = target.view() else { return None };
    // SAFETY: both callers read only an operand that they know to be a different integer.
    unsafe { big.change(change) }
}

pub fn is_non_zero(value: Value) -> bool {
    !number(value).is_zero()
}

pub fn byte_of(value: Value) -> i64 {
    u8::try_from(&*number(value))
        .unwrap_or_else(|_| fail!("cannot print {}: a byte is from 0 to 255", Shown(value)))
        .into()
}

pub fn new(size: Value) -> Value {
    with_header(CellKind::List as u64, size)
}

pub fn new_half_words(size: Value) -> Value {
    with_header(Elements::HalfWords.header(CellKind::List), size)
}

fn with_header(header: u64, size: Value) -> Value {
    let length = size.as_small().and_then(|length| usize::try_from(length).ok());
    match length.and_then(|length| Sequence::try_zeroed(header, length)) {
        Some(array) => array.into(),
        None if *number(size) < IBig::ZERO => {
            fail!("an array cannot have a negative size, and this is {}", Shown(size))
        }
        None => fail!("out of memory: there is no room for an array whose size is {}", Shown(size)),
    }
}

fn place(array: Value, index: Value) -> (Sequence, usize) {
    let View::List(array) = array.view() else {
        fail!("an array is needed here, but this is {}", Shown(array))
    };
    match usize::try_from(&*number(index)) {
        Ok(position) if position < array.len() => (array, position),
        _ => {
            fail!("the index {} is outside this array, whose size is {}", Shown(index), array.len())
        }
    }
}

pub fn element(array: Value, index: Value) -> Value {
    let (array, position) = place(array, index);
    array.get(position)
}

pub fn set_element(array: Value, index: Value, value: Value) {
    let (array, position) = place(array, index);
    array.set(position, value);
}
