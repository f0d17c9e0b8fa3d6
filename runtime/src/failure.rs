//! Run-time errors. Each keeps the output so far, says what happened, and ends the program.

use alloc::string::ToString;
use core::fmt::Arguments;

use crate::operation::print::Described;
use crate::os::{self, Stream};
use crate::process::{self, state};
use crate::stream::output;
use crate::value::Value;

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
    if line > 0 {
        say(&[
            process::file_name((position >> 32) as usize),
            b":",
            itoa::Buffer::new().format(line).as_bytes(),
            b": ",
        ]);
    }
    end_with(message, "")
}

/// For a failure of the input or the output, which is no line's fault.
#[cold]
pub fn fail_to(action: &str, cause: os::Failure) -> ! {
    end_with(action, cause.describe())
}

fn end_with(message: &str, cause: &str) -> ! {
    say(&[b"error: ", message.as_bytes(), cause.as_bytes(), b"\n"]);
    os::exit(1)
}

#[inline(never)]
fn say(parts: &[&[u8]]) {
    for part in parts {
        // If even this fails, the exit status is all that is left.
        let _ = os::write_all(Stream::Error, part);
    }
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

pub fn fail_with_text(message: Value) -> ! {
    fail!("{message}")
}

/// Fails with a description of `culprit` in place of the template's `{}`.
pub fn fail_about(template: Value, culprit: Value) -> ! {
    fail_plainly(&template.to_string().replacen("{}", &Described(culprit).to_string(), 1))
}
