//! RiLOLCODE's `STDLIB` library.

use alloc::vec::Vec;
use core::cell::Cell;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

use super::integer_for;
use crate::failure::fail;
use crate::os::Global;
use crate::value::Value;
use crate::value::display::Described;
use crate::value::hashing::scramble;
use crate::{number, os, process};

pub fn exit(status: Value) -> ! {
    match integer_for("EXIT", status) {
        status @ 0..=255 => process::exit(status),
        _ => fail!("EXIT takes a status from 0 to 255, not {}", Described(status)),
    }
}

pub fn sleep(milliseconds: Value) {
    let whole = milliseconds
        .as_number()
        .and_then(|number| number::floor(&number).ok())
        .and_then(|whole| Value::from(whole).as_count());
    match whole {
        Some(whole @ 0..) => process::sleep(whole),
        _ => fail!("SLEEP needs a number that is not negative, not {}", Described(milliseconds)),
    }
}

fn random_word() -> u64 {
    static COUNTER: Global<Cell<Option<u64>>> = Global(Cell::new(None));
    let count = COUNTER.get().unwrap_or_else(os::random_seed).wrapping_add(0x2d35_8dcc_aa6c_78a5);
    COUNTER.set(Some(count));
    scramble(scramble(count))
}

pub fn random(lowest: Value, highest: Value) -> Value {
    if let (Some(low), Some(high)) = (lowest.as_small(), highest.as_small())
        && let Ok(span) = u32::try_from(high - low)
    {
        return (low + ((u128::from(random_word()) * (u128::from(span) + 1)) >> 64) as i64).into();
    }
    let [low, high] = [lowest, highest].map(|bound| match bound.as_whole() {
        Some(whole) => whole.into_owned(),
        None => IBig::from(integer_for("RANDOM", bound)),
    });
    let Ok(span) = UBig::try_from(high - &low) else {
        fail!(
            "RANDOM has nothing to choose from {} up to {}",
            Described(lowest),
            Described(highest)
        )
    };
    // With 64 bits to spare, the remainder's bias is too small to detect.
    let bytes =
        Vec::from_iter((0..=span.bit_len().div_ceil(64)).flat_map(|_| random_word().to_le_bytes()));
    (low + UBig::from_le_bytes(&bytes) % (span + UBig::ONE)).into()
}
