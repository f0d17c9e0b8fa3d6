//! All that the runtime needs of the operating system and the processor.

#[cfg(any(windows, test))]
#[path = "windows/command_line.rs"]
mod command_line;
#[cfg(not(target_family = "wasm"))]
#[cfg_attr(target_arch = "aarch64", path = "cpu/aarch64.rs")]
#[cfg_attr(target_arch = "riscv64", path = "cpu/riscv64.rs")]
#[cfg_attr(target_arch = "s390x", path = "cpu/s390x.rs")]
#[cfg_attr(target_arch = "x86_64", path = "cpu/x86_64.rs")]
mod cpu;
pub mod file;
// macOS has these functions in libSystem, and WebAssembly in Rust's own library.
#[cfg(not(any(target_os = "macos", target_family = "wasm")))]
mod string;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(target_family = "wasm", path = "wasi/mod.rs")]
mod system;

use core::ops::Deref;

#[cfg(target_os = "linux")]
pub use system::stop_in_debugger;
#[cfg(target_family = "wasm")]
pub use system::with_registers_on_stack;
pub use system::{
    address_limit, arguments, commit, exit, memory_limit, now, output_is_terminal,
    prefer_huge_pages, random_seed, read, release, reserve, run_on_large_stack, sleep,
};

/// The unit in which memory is committed and released: a multiple of every target's page size.
pub const GRANULE: usize = 64 << 10;

/// What runs on the large stack. It may use the addresses from `lowest` up to `highest`.
pub type StackBody = extern "C" fn(lowest: usize, highest: usize) -> !;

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Output,
    Error,
}

#[derive(Clone, Copy)]
pub enum Clock {
    /// It counts from 1970, and may be set back.
    Calendar,
    Monotonic,
}

/// Why a read or a write failed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// Nobody reads the pipe any more, so the program should end quietly.
    ClosedPipe,
    DiskFull,
    FileTooLarge,
    NotOpen,
    IsFolder,
    Other,
}

impl Failure {
    /// With its line end. No text here has 16 bytes, since all such constants of the runtime share one
    /// section, which every program would then carry.
    fn cause(self) -> &'static str {
        match self {
            Self::ClosedPipe => "the pipe is closed\n",
            Self::DiskFull => "the disk is full\n",
            Self::FileTooLarge => "the file is too large\n",
            Self::NotOpen => "the stream is closed\n",
            Self::IsFolder => "it is a folder\n",
            Self::Other => "the system reported an error\n",
        }
    }

    /// Ends the program with an error that starts with `what`. The message names no source line.
    #[cold]
    pub fn report(self, what: &str) -> ! {
        abandon(&[b"error: ", what.as_bytes(), b": ", self.cause().as_bytes()])
    }
}

pub fn write_all(stream: Stream, mut bytes: &[u8]) -> Result<(), Failure> {
    while !bytes.is_empty() {
        match system::write(stream, bytes)? {
            0 => return Err(Failure::Other),
            written => bytes = bytes.get(written..).unwrap_or_default(),
        }
    }
    Ok(())
}

/// Writes all of `parts` to standard error, and exits with 1.
#[inline(never)]
pub fn abandon(parts: &[&[u8]]) -> ! {
    write_error(parts);
    exit(1)
}

/// Writes to standard error.
pub fn write_error(parts: &[&[u8]]) {
    for part in parts {
        // If even this fails, the exit status is all that is left.
        let _ = write_all(Stream::Error, part);
    }
}

/// Spills the callee-saved registers to the stack, and calls `body` with the stack pointer. A scan
/// from there up sees every value that a caller holds.
#[cfg(not(target_family = "wasm"))]
#[inline(never)]
pub fn with_registers_on_stack(body: &mut dyn FnMut(usize)) {
    // A register that this function has already changed was saved by its prologue.
    let mut registers = [0; _];
    body(cpu::save_registers(&mut registers));
    core::hint::black_box(&registers);
}

/// Starts to bring `address` into the cache, on the processors where that was seen to help.
#[inline(always)]
pub fn prefetch(address: usize) {
    #[cfg(target_arch = "x86_64")]
    cpu::prefetch(address);
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// The sizes of stack to ask for, until one is granted.
#[cfg(not(target_family = "wasm"))]
fn stack_sizes(wanted: usize) -> impl Iterator<Item = usize> {
    const LEAST: usize = 1 << 20;
    let halves = core::iter::successors(Some(wanted.max(LEAST)), |size| Some(size / 2));
    halves.take_while(|&size| size >= LEAST).map(|size| size.next_multiple_of(GRANULE))
}

/// A prebuilt `core` names the unwinder, though nothing here unwinds.
#[cfg(not(test))]
mod unwinder {
    #[unsafe(export_name = "rust_eh_personality")]
    extern "C" fn personality() -> ! {
        super::exit(1)
    }

    /// MSVC's name for the above. MinGW's `core` uses the same name as Unix.
    #[cfg(windows)]
    #[unsafe(export_name = "__CxxFrameHandler3")]
    extern "C" fn frame_handler() -> ! {
        super::exit(1)
    }

    #[unsafe(export_name = "_Unwind_Resume")]
    extern "C" fn resume() -> ! {
        super::exit(1)
    }
}
