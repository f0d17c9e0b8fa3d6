//! The errors that generated code finds for itself.

use alloc::string::ToString;

use crate::failure::fail;
use crate::value::Value;
use crate::value::display::Described;

pub fn fail_with_text(message: Value) -> ! {
    fail!("{message}")
}

/// Fails with a description of `culprit` in place of the template's `{}`.
pub fn fail_about(template: Value, culprit: Value) -> ! {
    fail!("{}", template.to_string().replacen("{}", &Described(culprit).to_string(), 1))
}
