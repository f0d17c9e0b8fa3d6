//! The library that is linked into every compiled program.
//!
//! Each module uses only those before it here: `abi`, `os`, `number`, `program`, `output`, `page`,
//! `process`, `trace`, `failure`, `heap`, `stream`, `value`, `stepping`, `probes`, `operation`, `library`,
//! `exports`.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

#[expect(dead_code, reason = "some of it is for the compiler alone")]
mod abi;
mod exports;
mod failure;
mod heap;
mod library;
mod number;
mod operation;
pub mod os;
mod output;
#[cfg(target_family = "wasm")]
mod page;
mod probes;
mod process;
mod program;
#[cfg(target_family = "wasm")]
mod stepping;
mod stream;
mod trace;
mod value;

pub use process::start;

/// Ignores the panic's own message, which would pull `core::fmt` into every program.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    os::abandon(&[b"error: internal error in esoc's runtime\n"])
}
