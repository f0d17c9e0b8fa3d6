//! RiLOLCODE's `STDLIB` library.

use alloc::format;
use alloc::string::ToString;

use dashu_int::IBig;

use super::integer_for;
use crate::abi::layout::{self, CellKind};
use crate::abi::types::BuiltinType;
use crate::failure::{fail, fail_plainly};
use crate::os::Clock;
use crate::value::display::Described;
use crate::value::sequence::Sequence;
use crate::value::text::Text;
use crate::value::{Value, View};
use crate::{number, os, process, program};

pub fn arguments() -> Value {
    let list = Sequence::zeroed(CellKind::List as u64, 0);
    os::arguments().iter().for_each(|argument| list.push(Text::of_utf8(argument).into()));
    list.tail(CellKind::Tuple, 0).into()
}

pub fn type_of(value: Value) -> Value {
    let text = |name: &str| Text::of_utf8(name).into();
    match value.view() {
        View::Bitset(bits) => text(&format!("BITSET<{}>", bits.len())),
        View::Object(header) if header & layout::STANDS_FOR_CLASS != 0 => text("CLASS"),
        View::Object(header) if header & layout::CALLABLE != 0 => text("FUNCTION"),
        View::Object(header) => {
            text(layout::class_in(program::class_name((header >> layout::CLASS_SHIFT) as usize)))
        }
        _ => text(value.builtin_type().map_or("", BuiltinType::name)),
    }
}

/// An integer of any type, or a boolean, as a plain `INTEGER`.
pub fn as_integer(value: Value) -> Value {
    let whole = value.as_whole().map(|it| it.into_owned()).or(value.as_count().map(IBig::from));
    whole.unwrap_or_else(|| fail!("an integer is needed, not {}", Described(value))).into()
}

/// The message is the program's own, so nothing is added to it.
pub fn raise(message: Value) -> ! {
    fail_plainly(&message.to_string())
}

pub fn time() -> f64 {
    os::now(Clock::Calendar).as_secs_f64()
}

pub fn clock() -> f64 {
    os::now(Clock::Monotonic).as_secs_f64()
}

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
