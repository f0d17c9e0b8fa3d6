//! Run-time errors. Each keeps the output so far, says what happened, and ends the program.

use alloc::string::ToString;
use core::fmt::Arguments;

use crate::program::{self, state};
use crate::{os, output};

/// Fails at the current line, with a message in the manner of `format!`.
macro_rules! fail {
    ($($message:tt)*) => {
        $crate::failure::fail_formatted(format_args!($($message)*))
    };
}
pub(crate) use fail;

#[cold]
pub fn fail_formatted(message: Arguments) -> ! {
    fail_plainly(&message.to_string())
}

/// This needs neither the heap nor `core::fmt`, which small programs do without.
#[cold]
pub fn fail_plainly(message: &str) -> ! {
    output::flush();
    let position = state().position.get();
    let line = position & u64::from(u32::MAX);
    if line == 0 {
        os::abandon(&[b"error: ", message.as_bytes(), b"\n"]);
    }
    let file = program::file_name((position >> 32) as usize);
    let mut digits = itoa::Buffer::new();
    let line = digits.format(line).as_bytes();
    os::abandon(&[file, b":", line, b": error: ", message.as_bytes(), b"\n"])
}

pub fn out_of_memory() -> ! {
    fail_plainly("out of memory")
}

pub fn stack_overflow() -> ! {
    fail_plainly("out of stack: calls are nested too deeply, so a recursion may have no end")
}

/// Guards the runtime's own recursion through containers.
pub fn check_depth() {
    let marker = 0_u8;
    if ((&raw const marker).addr() as u64) < state().stack_limit.get() {
        fail_plainly("out of stack: these containers are nested too deeply, or contain themselves");
    }
}
