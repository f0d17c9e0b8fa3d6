//! What Linux and macOS have in common, on top of each one's `kernel` calls.

#[cfg_attr(target_os = "linux", path = "linux/mod.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
mod kernel;

use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::ptr::{self, NonNull};
use core::time::Duration;

#[cfg(target_os = "linux")]
pub use kernel::stop_in_debugger;
pub use kernel::{address_limit, exit, memory_limit, prefer_huge_pages, random_seed, release};

use super::file::{FileFailure, Mode};
use super::{Clock, Failure, GRANULE, StackBody, Stream, cpu};

pub type Descriptor = i32;

const INPUT: Descriptor = 0;
const OUTPUT: Descriptor = 1;
const ERROR: Descriptor = 2;

/// Why a call failed.
#[derive(Clone, Copy)]
enum Error {
    Interrupted,
    WouldBlock,
    Failed(Failure),
}

#[derive(Clone, Copy)]
enum Direction {
    Read,
    Write,
}

#[cfg(all(target_os = "linux", not(test)))]
pub use kernel::enter;

/// The program's arguments, after its own name.
pub fn arguments() -> Vec<String> {
    // SAFETY: the system gave the program these strings, and nothing changes them.
    let text = |&start| unsafe { CStr::from_ptr(start) }.to_string_lossy().into_owned();
    kernel::arguments().iter().skip(1).map(text).collect()
}

pub fn now(clock: Clock) -> Duration {
    let time = kernel::now(clock);
    Duration::new(time.tv_sec.max(0) as u64, time.tv_nsec as u32)
}

pub fn open(path: &str, mode: Mode) -> Result<Descriptor, FileFailure> {
    let path = [path.as_bytes(), &[0]].concat();
    kernel::open(CStr::from_bytes_with_nul(&path).or(Err(FileFailure::BadName))?, mode)
}

pub fn read_file(file: Descriptor, buffer: &mut [u8]) -> Result<usize, Failure> {
    patiently(file, Direction::Read, || kernel::read(file, buffer))
}

pub fn write_file(file: Descriptor, bytes: &[u8]) -> Result<usize, Failure> {
    patiently(file, Direction::Write, || kernel::write(file, bytes))
}

pub fn map_file(file: Descriptor, bytes: usize) -> Result<usize, Failure> {
    patiently(file, Direction::Write, || kernel::map_file(file, bytes))
}

pub fn close(file: Descriptor) -> Result<(), Failure> {
    match kernel::close(file) {
        Err(Error::Failed(failure)) => Err(failure),
        _ => Ok(()),
    }
}

/// Waits for input and reads some. 0 means the end of input, or that there is no input stream.
pub fn read(buffer: &mut [u8]) -> Result<usize, Failure> {
    match patiently(INPUT, Direction::Read, || kernel::read(INPUT, buffer)) {
        Err(Failure::NotOpen) => Ok(0),
        result => result,
    }
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, Failure> {
    let file = match stream {
        Stream::Output => OUTPUT,
        Stream::Error => ERROR,
    };
    patiently(file, Direction::Write, || kernel::write(file, bytes))
}

/// Retries `transfer` after an interruption, or once a non-blocking stream is ready.
fn patiently(
    file: Descriptor,
    direction: Direction,
    mut transfer: impl FnMut() -> Result<usize, Error>,
) -> Result<usize, Failure> {
    loop {
        match transfer() {
            Ok(count) => return Ok(count),
            Err(Error::Interrupted) => {}
            Err(Error::WouldBlock) => kernel::wait_until_ready(file, direction),
            Err(Error::Failed(failure)) => return Err(failure),
        }
    }
}

pub fn output_is_terminal() -> bool {
    kernel::is_terminal(OUTPUT)
}

pub fn sleep(milliseconds: u64) {
    let mut left = kernel::Timespec {
        tv_sec: (milliseconds / 1000) as _,
        tv_nsec: (milliseconds % 1000 * 1_000_000) as _,
    };
    while let Err(Error::Interrupted) = kernel::sleep(&mut left) {}
}

/// Reserves address space, without any memory behind it.
pub fn reserve(bytes: usize) -> Option<NonNull<u8>> {
    let address = kernel::map_inaccessible(bytes).ok()?;
    NonNull::new(ptr::with_exposed_provenance_mut(address))
}

/// Makes memory readable and writable. It is zero if it is new or was released.
///
/// # Safety
/// The range must be whole granules of a reservation.
pub unsafe fn commit(start: *mut u8, bytes: usize) -> bool {
    // SAFETY: the caller owns the range.
    unsafe { kernel::make_writable(start, bytes) }.is_ok()
}

/// Moves to a stack that is as large as the system grants, and backed only as it is used.
pub fn run_on_large_stack(wanted: usize, body: StackBody) -> ! {
    for size in super::stack_sizes(wanted) {
        let Some(reservation) = reserve(size) else { continue };
        // The first granule stays inaccessible, as a guard.
        let lowest = reservation.as_ptr().wrapping_add(GRANULE);
        let highest = reservation.as_ptr().wrapping_add(size);
        // SAFETY: the range is whole granules of a new reservation, which only the stack uses.
        unsafe {
            if commit(lowest, size - GRANULE) {
                kernel::avoid_huge_pages(lowest, size - GRANULE);
                cpu::switch_stack(lowest.addr(), highest.addr(), body)
            }
        }
    }
    super::abandon(&[b"error: out of memory\n"])
}
