//! macOS, through libSystem: its system calls are not a stable interface.
//!
//! Each function that is called here must also be named in the compiler's `libSystem.tbd`.

use core::ffi::{CStr, c_char};
use core::ptr::null_mut;

pub use libc::timespec as Timespec;

use super::{Descriptor, Direction, Error};
use crate::os::file::{FileFailure, Mode};
use crate::os::{Clock, Failure};

/// A longer read or write is refused outright.
const LONGEST_TRANSFER: usize = i32::MAX as usize;

const ANONYMOUS: i32 = libc::MAP_PRIVATE | libc::MAP_ANON;

/// The result of a call that returns -1 and sets `errno` when it fails.
fn checked(result: isize) -> Result<usize, Error> {
    if result != -1 {
        return Ok(result as usize);
    }
    // SAFETY: `__error` returns the address of this thread's `errno`.
    Err(Error::Failed(match unsafe { *libc::__error() } {
        libc::EINTR => return Err(Error::Interrupted),
        libc::EAGAIN => return Err(Error::WouldBlock),
        libc::EPIPE | libc::ECONNRESET => Failure::ClosedPipe,
        libc::ENOSPC | libc::EDQUOT => Failure::DiskFull,
        libc::EFBIG => Failure::FileTooLarge,
        libc::EBADF => Failure::NotOpen,
        libc::EISDIR => Failure::IsFolder,
        _ => Failure::Other,
    }))
}

/// The first Rust code to run.
#[cfg(not(test))]
#[unsafe(export_name = "esoc_enter")]
extern "C" fn enter() -> ! {
    // A write to a closed pipe, or past the limit on file size, is to fail instead of kill.
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: no handler is installed.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
    crate::start()
}

pub fn arguments() -> &'static [*const c_char] {
    unsafe extern "C" {
        fn _NSGetArgc() -> *const i32;
        fn _NSGetArgv() -> *const *const *const c_char;
    }
    // SAFETY: these give the addresses of `argc` and `argv`, which nothing changes.
    unsafe { core::slice::from_raw_parts(*_NSGetArgv(), *_NSGetArgc() as usize) }
}

pub fn open(path: &CStr, mode: Mode) -> Result<Descriptor, FileFailure> {
    let flags = match mode {
        Mode::Read => libc::O_RDONLY,
        Mode::Replace => libc::O_WRONLY | libc::O_CREAT | libc::O_TRUNC,
        Mode::Append => libc::O_WRONLY | libc::O_CREAT | libc::O_APPEND,
        Mode::Update => libc::O_RDWR,
    };
    // SAFETY: the call only reads `path`, and `__error` returns the address of `errno`.
    let (file, code) = unsafe { (libc::open(path.as_ptr(), flags, 0o666), *libc::__error()) };
    checked(file as isize).map(|_| file).map_err(|error| match (code, error) {
        (libc::ENOENT, _) => FileFailure::NotFound,
        (libc::ENOTDIR, _) => FileFailure::NoFolder,
        (libc::EACCES | libc::EPERM, _) => FileFailure::Denied,
        (libc::EROFS, _) => FileFailure::ReadOnly,
        (libc::ETXTBSY, _) => FileFailure::InUse,
        (libc::ENAMETOOLONG | libc::EILSEQ, _) => FileFailure::BadName,
        (_, Error::Failed(failure)) => failure.into(),
        _ => Failure::Other.into(),
    })
}

pub fn close(file: Descriptor) -> Result<usize, Error> {
    // SAFETY: the call takes no pointer.
    checked(unsafe { libc::close(file) } as isize)
}

pub fn now(clock: Clock) -> Timespec {
    let clock = match clock {
        Clock::Calendar => libc::CLOCK_REALTIME,
        Clock::Monotonic => libc::CLOCK_MONOTONIC_RAW,
    };
    let mut time = Timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes one `Timespec`.
    unsafe { libc::clock_gettime(clock, &mut time) };
    time
}

pub fn read(file: Descriptor, buffer: &mut [u8]) -> Result<usize, Error> {
    let length = buffer.len().min(LONGEST_TRANSFER);
    // SAFETY: the call writes within `buffer`.
    checked(unsafe { libc::read(file, buffer.as_mut_ptr().cast(), length) })
}

pub fn write(file: Descriptor, bytes: &[u8]) -> Result<usize, Error> {
    // SAFETY: the call only reads `bytes`.
    checked(unsafe { libc::write(file, bytes.as_ptr().cast(), bytes.len().min(LONGEST_TRANSFER)) })
}

/// Uses `select`, because `poll` does not support terminals here.
pub fn wait_until_ready(file: Descriptor, direction: Direction) {
    // SAFETY: zeros are an empty set, and a standard stream's number is well within one.
    unsafe {
        let mut set: libc::fd_set = core::mem::zeroed();
        libc::FD_SET(file, &mut set);
        let (readable, writable) = match direction {
            Direction::Read => (&raw mut set, null_mut()),
            Direction::Write => (null_mut(), &raw mut set),
        };
        libc::select(file + 1, readable, writable, null_mut(), null_mut());
    }
}

pub fn is_terminal(file: Descriptor) -> bool {
    // SAFETY: the call takes no pointer.
    unsafe { libc::isatty(file) == 1 }
}

/// Sleeps for the time in `left`. If interrupted, it leaves the rest there.
pub fn sleep(left: &mut Timespec) -> Result<usize, Error> {
    let wanted = *left;
    // SAFETY: the call reads one `Timespec` and writes another.
    checked(unsafe { libc::nanosleep(&wanted, left) } as isize)
}

pub fn exit(status: u8) -> ! {
    // SAFETY: the call takes no pointer.
    unsafe { libc::_exit(status.into()) }
}

pub fn random_seed() -> u64 {
    let mut seed = 0u64;
    // SAFETY: the call writes within `seed`.
    unsafe { libc::arc4random_buf((&raw mut seed).cast(), size_of::<u64>()) };
    seed
}

pub fn map_file(file: Descriptor, bytes: usize) -> Result<usize, Error> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    // SAFETY: the system picks an unused address.
    let start = unsafe { libc::mmap(null_mut(), bytes, access, libc::MAP_SHARED, file, 0) };
    checked(start.expose_provenance() as isize)
}

pub fn map_inaccessible(bytes: usize) -> Result<usize, Error> {
    // SAFETY: the system picks an unused address.
    let start = unsafe { libc::mmap(null_mut(), bytes, libc::PROT_NONE, ANONYMOUS, -1, 0) };
    checked(start.expose_provenance() as isize)
}

/// # Safety
/// The range must be whole granules of a reservation.
pub unsafe fn make_writable(start: *mut u8, bytes: usize) -> Result<usize, Error> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    // SAFETY: the caller owns the range.
    checked(unsafe { libc::mprotect(start.cast(), bytes, access) } as isize)
}

/// Gives memory back. Its addresses stay reserved, and must be committed again before use.
///
/// # Safety
/// The range must be whole granules of a reservation, and its contents no longer needed.
pub unsafe fn release(start: *mut u8, bytes: usize) {
    // `madvise` does not promise zeros here, and a new mapping does.
    // SAFETY: the caller gives up the contents.
    unsafe { libc::mmap(start.cast(), bytes, libc::PROT_NONE, ANONYMOUS | libc::MAP_FIXED, -1, 0) };
}

/// # Safety
/// None is needed, for macOS takes no such hint.
pub unsafe fn prefer_huge_pages(_: *mut u8, _: usize) {}

pub fn avoid_huge_pages(_: *mut u8, _: usize) {}

/// The size of physical memory.
pub fn memory_limit() -> usize {
    // A failure, which is -1, comes out as no limit.
    // SAFETY: the call takes no pointer.
    let ask = |name| unsafe { libc::sysconf(name) } as usize;
    ask(libc::_SC_PHYS_PAGES).saturating_mul(ask(libc::_SC_PAGESIZE))
}

/// macOS enforces no limit on addresses.
pub fn address_limit() -> usize {
    usize::MAX
}
