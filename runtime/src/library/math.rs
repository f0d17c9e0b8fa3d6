//! RiLOLCODE's `MATH` library.

use crate::failure::fail;
use crate::number;
use crate::operation::arithmetic::apply_function;
use crate::value::Value;
use crate::value::display::Described;

/// The same functions on machine floats.
pub mod machine {
    pub use libm::{cos, hypot, sin};

    pub use crate::number::exponential::{exp, log, pow};
}

macro_rules! of_one_number {
    ($($function:ident $name:literal),*) => {$(
        pub fn $function(value: Value) -> Value {
            apply_function($name, value, number::$function)
        }
    )*};
}

of_one_number!(abs "ABS", floor "FLOOR", ceil "CEIL");
of_one_number!(sqrt "SQRT", sin "SIN", cos "COS", exp "EXP", log "LOG");

pub fn pow(base: Value, exponent: Value) -> Value {
    let in_a_word = || base.as_small()?.checked_pow(exponent.as_small()?.try_into().ok()?);
    if let Some(power) = in_a_word() {
        return power.into();
    }
    let (first, second) = (Described(base), Described(exponent));
    let (Some(x), Some(y)) = (base.as_operand(), exponent.as_operand()) else {
        fail!("POW needs two numbers, not {first} and {second}")
    };
    number::pow(&x, &y)
        .unwrap_or_else(|fault| fail!("{fault}, in POW of {first} and {second}"))
        .into()
}
