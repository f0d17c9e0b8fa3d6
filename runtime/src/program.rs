//! What the compiled program tells the runtime about itself, and the state that they share.

use core::cell::Cell;

use crate::abi::trace;
use crate::abi::{Description, State, USUAL_STACK};
use crate::os::{self, Global};

unsafe extern "C" {
    static mut esoc_state: State;
    static esoc_program: Description;
}

/// Where the stack begins. It grows down from there.
pub static STACK_TOP: Global<Cell<usize>> = Global(Cell::new(0));

pub fn state() -> &'static State {
    let state = &raw const esoc_state;
    // SAFETY: the program defines it, and all its fields are cells.
    unsafe { &*state }
}

pub fn description() -> &'static Description {
    // SAFETY: the program defines it, and nothing changes it.
    unsafe { &esoc_program }
}

/// How much stack to ask for.
pub fn stack_size() -> usize {
    let wanted = description().stack_bytes as usize;
    // An endless recursion must run out of stack before the machine runs out of memory.
    let size = if wanted > USUAL_STACK { wanted.min(os::memory_limit() / 2) } else { wanted };
    // Most of the addresses are better left to the heap.
    size.min(os::address_limit() / 4)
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

/// # Safety
/// These must be the bounds of some of the program's constant data.
pub unsafe fn constant(address: i64, length: i64) -> &'static [u8] {
    // SAFETY: the caller vouches for the bounds, and nothing changes such data.
    unsafe { core::slice::from_raw_parts(address as *const u8, length as usize) }
}

/// How the objects of a class are printed.
pub fn class_name(index: usize) -> &'static str {
    // SAFETY: this is the first list.
    let names = unsafe { list(0, description().class_bytes) };
    str::from_utf8(nth_name(names, index)).unwrap_or_default()
}

/// The name of a file or a function.
pub fn name(index: u32) -> &'static [u8] {
    // SAFETY: this is the second list.
    nth_name(unsafe { list(description().class_bytes, description().name_bytes) }, index as usize)
}

pub fn sites() -> &'static [trace::Site] {
    // SAFETY: this is the third list.
    unsafe { list(sites_start(), description().sites) }
}

#[cfg(not(target_family = "wasm"))]
pub fn returns() -> &'static [trace::Return] {
    // SAFETY: this is the fourth list.
    unsafe { list(sites_start() + size_of_val(sites()) as u64, description().returns) }
}

fn sites_start() -> u64 {
    (description().class_bytes + description().name_bytes).next_multiple_of(8)
}

/// # Safety
/// The program must have `count` items of this type, `start` bytes after its description.
unsafe fn list<T>(start: u64, count: u64) -> &'static [T] {
    // SAFETY: the caller vouches for the place, and nothing changes such data.
    unsafe {
        let first = (&raw const esoc_program).add(1).byte_add(start as usize);
        core::slice::from_raw_parts(first.cast(), count as usize)
    }
}

fn nth_name(names: &[u8], index: usize) -> &[u8] {
    names.split(|&byte| byte == 0).nth(index).unwrap_or_default()
}
