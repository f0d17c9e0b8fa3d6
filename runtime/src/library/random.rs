//! Random numbers. After `SEED` they are promised never to change, so nothing here may.

use alloc::vec::Vec;
use core::cell::Cell;

use dashu_int::ops::BitTest;
use dashu_int::{Sign, UBig};

use super::unbounded_for;
use crate::failure::fail;
use crate::os::{self, Global};
use crate::value::Value;
use crate::value::display::Described;

static STATE: Global<Cell<Option<u64>>> = Global(Cell::new(None));

/// The finaliser of Steele, Lea and Flood's SplitMix64.
fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

fn next_word() -> u64 {
    let state = STATE.get().unwrap_or_else(os::random_seed).wrapping_add(0x9e37_79b9_7f4a_7c15);
    STATE.set(Some(state));
    mix(state)
}

pub fn seed(seed: Value) {
    let (sign, magnitude) = unbounded_for("SEED", seed).into_parts();
    let bytes = magnitude.to_le_bytes();
    let bytes = bytes.iter().take(magnitude.bit_len().div_ceil(8));
    let start = u64::from(sign == Sign::Negative) << 63;
    STATE.set(Some(
        bytes.fold(start, |state, &byte| mix(state.wrapping_add(1) ^ u64::from(byte) << 8)),
    ));
}

pub fn float() -> f64 {
    const BITS: u32 = f64::MANTISSA_DIGITS;
    (next_word() >> (u64::BITS - BITS)) as f64 / (1_u64 << BITS) as f64
}

fn up_to(span: u32) -> i64 {
    ((u128::from(next_word()) * (u128::from(span) + 1)) >> 64) as i64
}

pub fn integer(lowest: Value, highest: Value) -> Value {
    if let (Some(low), Some(high)) = (lowest.as_small(), highest.as_small())
        && let Ok(span) = u32::try_from(high - low)
    {
        return (low + up_to(span)).into();
    }
    let [low, high] = [lowest, highest].map(|bound| unbounded_for("RANDOM", bound));
    let Ok(span) = UBig::try_from(high - &low) else {
        fail!(
            "RANDOM has nothing to choose from {} up to {}",
            Described(lowest),
            Described(highest)
        )
    };
    if let Ok(span) = u32::try_from(&span) {
        return (low + up_to(span)).into();
    }
    // With 64 bits to spare, the remainder's bias is too small to detect.
    let bytes =
        Vec::from_iter((0..=span.bit_len().div_ceil(64)).flat_map(|_| next_word().to_le_bytes()));
    (low + UBig::from_le_bytes(&bytes) % (span + UBig::ONE)).into()
}
