//! The library that is linked into every compiled program.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

pub mod os;

/// Where each system's entry point leads.
fn start() -> ! {
    unsafe extern "C" {
        safe fn esoc_main();
    }
    extern "C" fn run(_lowest: usize, _highest: usize) -> ! {
        esoc_main();
        os::exit(0)
    }
    os::run_on_large_stack(run)
}

#[cfg(not(test))]
#[global_allocator]
static ALLOCATOR: NoMemory = NoMemory;

struct NoMemory;

// SAFETY: an allocator may refuse every request.
unsafe impl core::alloc::GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: core::alloc::Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: core::alloc::Layout) {}
}

/// Ignores the panic's own message, which would pull `core::fmt` into every program.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    let _ = os::write_all(os::Stream::Error, b"error: internal error in esoc's runtime\n");
    os::exit(1)
}
