//! The library that is linked into every compiled program.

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
mod process;
mod stream;
mod value;

pub use process::start;

/// Ignores the panic's own message, which would pull `core::fmt` into every program.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    let _ = os::write_all(os::Stream::Error, b"error: internal error in esoc's runtime\n");
    os::exit(1)
}
