//! Run-time errors. Each keeps the output so far, says what happened, and ends the program.

use alloc::string::ToString;
use core::fmt::Arguments;

use crate::trace::{self, Depth};
use crate::{os, output};

/// Fails at the current line, with a message in the manner of `format!`.
macro_rules! fail {
    ($($message:tt)*) => {
        $crate::failure::fail_formatted(format_args!($($message)*))
    };
}
pub(crate) use fail;

/// Within a built-in function, the message names that, unless it does already.
#[cold]
pub fn fail_formatted(message: Arguments) -> ! {
    let message = message.to_string();
    match trace::built_in_function().filter(|&name| message.split(' ').all(|it| it != name)) {
        Some(name) => fail_plainly(&["in ", name, ", ", &message].concat()),
        None => fail_plainly(&message),
    }
}

/// This needs neither the heap nor `core::fmt`, which small programs do without.
#[cold]
pub fn fail_plainly(message: &str) -> ! {
    fail_at_depth(message, Depth::Exact)
}

#[inline(never)]
fn fail_at_depth(message: &str, depth: Depth) -> ! {
    output::flush();
    trace::write(message, depth);
    #[cfg(target_os = "linux")]
    if crate::program::description().is_debugged != 0 {
        os::stop_in_debugger();
    }
    os::exit(1)
}

pub fn out_of_memory() -> ! {
    fail_plainly("out of memory")
}

pub fn stack_overflow() -> ! {
    let message = "out of stack: calls are nested too deeply, so a recursion may have no end";
    fail_at_depth(message, Depth::Exhausted)
}
