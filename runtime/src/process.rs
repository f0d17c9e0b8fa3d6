//! How the program starts, pauses and ends.

use crate::program::{STACK_TOP, stack_size, state};
use crate::{os, output};

unsafe extern "C" {
    safe fn esoc_main();
}

/// Each system's entry point calls this.
pub fn start() -> ! {
    extern "C" fn run(lowest: usize, highest: usize) -> ! {
        // The stack below the limit is kept for leaf functions and the runtime.
        state().stack_limit.set((lowest + (highest - lowest) / 16) as u64);
        STACK_TOP.set(highest);
        esoc_main();
        exit(0)
    }
    os::run_on_large_stack(stack_size(), run)
}

pub fn exit(status: i64) -> ! {
    output::flush();
    os::exit(status as u8)
}

pub fn sleep(milliseconds: i64) {
    output::flush();
    os::sleep(milliseconds as u64);
}
