//! The running program: its start and end, and what it tells the runtime about itself.

use core::cell::Cell;
use core::ops::Deref;

use crate::abi::{Description, State, USUAL_STACK};
use crate::os;
use crate::stream::output;

unsafe extern "C" {
    safe fn esoc_main();
    static mut esoc_state: State;
    static esoc_program: Description;
}

/// A static that can change. Programs have one thread, so nothing races for it.
pub struct Global<T>(pub T);

// SAFETY: only one thread ever runs the runtime's code.
unsafe impl<T> Sync for Global<T> {}

impl<T> Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// Where the stack begins. It grows down from there.
pub static STACK_TOP: Global<Cell<usize>> = Global(Cell::new(0));

/// Where each system's entry point leads.
pub fn start() -> ! {
    extern "C" fn run(lowest: usize, highest: usize) -> ! {
        // What lies below the limit is for functions that call no others, and for the runtime.
        state().stack_limit.set((lowest + (highest - lowest) / 16) as u64);
        STACK_TOP.set(highest);
        esoc_main();
        exit(0)
    }
    let wanted = description().stack_bytes as usize;
    // An endless recursion must meet the stack's end before the machine's.
    os::run_on_large_stack(
        if wanted > USUAL_STACK { wanted.min(os::memory_limit() / 2) } else { wanted },
        run,
    )
}

pub fn exit(status: i64) -> ! {
    output::flush();
    os::exit(status as u8)
}

pub fn sleep(milliseconds: i64) {
    output::flush();
    os::sleep(milliseconds as u64);
}

pub fn state() -> &'static State {
    let state = &raw const esoc_state;
    // SAFETY: the program defines it, and all its fields are cells.
    unsafe { &*state }
}

pub fn description() -> &'static Description {
    // SAFETY: the program defines it, and nothing changes it.
    unsafe { &esoc_program }
}

/// The program's global variables.
pub fn globals() -> &'static [Cell<u64>] {
    // SAFETY: the program puts this many words after the state.
    unsafe {
        core::slice::from_raw_parts(
            (&raw const esoc_state).add(1).cast(),
            description().globals as usize,
        )
    }
}

pub fn file_name(index: usize) -> &'static [u8] {
    name(0, description().file_bytes, index)
}

/// How the objects of a class are printed.
pub fn class_name(index: usize) -> &'static str {
    let name = name(description().file_bytes, description().class_bytes, index);
    str::from_utf8(name).unwrap_or_default()
}

fn name(list_start: u64, list_length: u64, index: usize) -> &'static [u8] {
    // SAFETY: the program puts the lists after the description, which gives their lengths.
    let list = unsafe {
        let lists = (&raw const esoc_program).add(1).cast::<u8>();
        core::slice::from_raw_parts(lists.add(list_start as usize), list_length as usize)
    };
    list.split(|&byte| byte == 0).nth(index).unwrap_or_default()
}
