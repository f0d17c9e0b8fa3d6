//! What the compiled program tells the runtime about itself, and the state that they share.

use core::cell::Cell;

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
