//! The dynamic value: one word, whose low bits say what it is.
//!
//! | Low bits | Value |
//! |---|---|
//! | `0` | a small integer, doubled |
//! | `01` | a float of ordinary size, rotated |
//! | `011` | the address of a cell that starts with a header, plus 3 |
//! | `111` | something short: the low byte says what, and the rest is its payload |

use super::types::NumberType;

/// The integers that need no cell.
pub const SMALL_MIN: i64 = -(1 << 62);
pub const SMALL_MAX: i64 = (1 << 62) - 1;

pub const FLOAT_MASK: u64 = 0b11;
pub const FLOAT: u64 = 0b01;

/// A float's bits plus this bias, rotated left, end in [`FLOAT`] for zero and for all sizes from
/// about 1e-38 to 1e38: two bits of the exponent serve as the tag. Other floats take a cell.
///
/// The exponents next to zero's wrap round to those of the infinities and NaNs, so whoever holds
/// one of those must check for it first.
pub const FLOAT_BIAS: u64 = (128 << 52) + (FLOAT << 60);
pub const FLOAT_ROTATION: u32 = 4;

/// An unboxed float may be this NaN, with another value's word as its payload: that of a float beyond
/// binary64, `NIL`, or the low bits of a small integer's.
pub const QUIET_NAN: u64 = 0x7ff8 << 48;
pub const NAN_PAYLOAD: u64 = (1 << 51) - 1;

pub const CELL_MASK: u64 = 0b111;
pub const CELL: u64 = 0b011;

pub const SHORT_MASK: u64 = 0xff;
pub const PAYLOAD_SHIFT: u32 = 8;

pub const NIL: u64 = 0x07;
/// What a variable holds before its definition. No program ever sees it as a value.
pub const UNSET: u64 = 0x0f;
pub const BOOLEAN: u64 = 0x17;
/// A character, in the smallest type that has it: a `CHARACTER` up to U+00FF, a `WIDE CHARACTER`
/// up to U+FFFF, and above that a `STRING` of one.
pub const CHARACTER: u64 = 0x1f;
/// A `WIDE CHARACTER` below U+0100.
pub const WIDENED_CHARACTER: u64 = 0x27;

/// The low bytes of the next two have a count in the three bits that this leaves out.
pub const COUNTED_MASK: u64 = 0xc7;
pub const COUNT_SHIFT: u32 = 3;
pub const MOST_COUNTED: usize = 7;

/// A `STRING` of up to seven ASCII characters, which never has a cell. The first is in the highest
/// byte, so the words of two are in the order of the strings, and none is negative.
pub const SHORT_STRING: u64 = 0x87;
/// Stands for a tuple of a few tagged small integers, but only as a dictionary's key. The first is highest, and
/// each has [`packed_bits`] and a bias of half their range.
pub const PACKED_KEY: u64 = 0xc7;

pub const FALSE: u64 = BOOLEAN;
pub const TRUE: u64 = BOOLEAN | 1 << PAYLOAD_SHIFT;

/// The word for an integer from [`SMALL_MIN`] to [`SMALL_MAX`].
pub const fn small(integer: i64) -> u64 {
    (integer << 1) as u64
}

/// The word for a character.
pub const fn character(code: u32) -> u64 {
    (code as u64) << PAYLOAD_SHIFT | CHARACTER
}

/// The word for a string of these characters, if it is short.
#[inline]
pub fn short_string(text: &[u8]) -> Option<u64> {
    let length = text.len();
    // Reads that overlap take all the bytes without a loop.
    let characters = match text.first_chunk().zip(text.last_chunk()) {
        _ if length > MOST_COUNTED => return None,
        Some((&first, &last)) => {
            let [first, last] = [first, last].map(|half| u64::from(u32::from_be_bytes(half)));
            first << 32 | last << (64 - 8 * length)
        }
        None if length == 0 => 0,
        None => [0, length / 2, length - 1]
            .into_iter()
            .fold(0, |word, index| word | u64::from(text[index]) << (56 - 8 * index)),
    };
    (characters & 0x8080_8080_8080_8080 == 0).then_some(characters | counted(SHORT_STRING, length))
}

pub const fn counted(tag: u64, count: usize) -> u64 {
    tag | (count as u64) << COUNT_SHIFT
}

/// How many bits each item of a packed key has, if a tuple of this `length` can be packed.
#[inline]
pub const fn packed_bits(length: usize) -> Option<u32> {
    const BITS: [u32; MOST_COUNTED] = [56, 56 / 2, 56 / 3, 56 / 4, 56 / 5, 56 / 6, 56 / 7];
    if matches!(length, 1..=MOST_COUNTED) { Some(BITS[length - 1]) } else { None }
}

/// The word for a finite float, if it needs no cell.
pub const fn float(number: f64) -> Option<u64> {
    let word = number.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
    if word & FLOAT_MASK == FLOAT { Some(word) } else { None }
}

/// A mixed value is a float beside a word. This word says that the float holds a number of the type `ty`:
/// its value, or a sized integer's bits. Any word without the tag of a float is the value itself.
pub const fn mixed(ty: NumberType) -> u64 {
    (ty as u64) << FLOAT_MASK.count_ones() | FLOAT
}
