//! The source's variables, as a debugger is to show them.
//!
//! Code uses values, which come and go in registers. So each assignment also leaves a copy in
//! memory, by [`Mark::Assigned`](super::Mark::Assigned), and the debugger is told where that is.

use std::ops::RangeInclusive;

use super::Global;

pub struct NamedVariable {
    pub name: String,
    pub shown_as: ShownAs,
    pub home: Home,
}

/// How a debugger shows a variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ShownAs {
    Byte,
    /// A dynamic value, which is unset at first.
    Value,
    /// A dynamic string whose characters are raw bytes.
    RawText,
}

/// Where the copy is, and where the name is known.
#[derive(Clone)]
pub enum Home {
    /// Known everywhere.
    Global(Global),
    /// In the frame of the function that assigns it, and known throughout that.
    Parameter,
    /// In the frame, and known on these lines of a file.
    Block { file: u32, lines: RangeInclusive<u32> },
}
