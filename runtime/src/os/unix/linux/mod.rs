//! Linux's system calls, made directly.

mod cgroup;

use core::cell::Cell;
use core::ffi::{CStr, c_char};

pub use linux_raw_sys::general::__kernel_timespec as Timespec;
use linux_raw_sys::{errno, general as linux, ioctl, system};

use super::{Descriptor, Direction, Error};
use crate::os::file::{FileFailure, Mode};
use crate::os::{Clock, Failure, Global, cpu};

/// Where the stack pointer was at the start: at the number of arguments, which their addresses follow.
static FIRST_STACK: Global<Cell<*const usize>> = Global(Cell::new(core::ptr::null()));

/// The first Rust code to run.
#[cfg(not(test))]
pub extern "C" fn enter(stack: *const usize) -> ! {
    FIRST_STACK.set(stack);
    block_write_signals();
    crate::start()
}

pub fn arguments() -> &'static [*const c_char] {
    // SAFETY: the kernel lays a new stack out so, and the program has left that stack alone.
    unsafe { core::slice::from_raw_parts(FIRST_STACK.get().add(1).cast(), *FIRST_STACK.get()) }
}

/// Fails with the error's number.
///
/// # Safety
/// The arguments must be valid for the call `number`.
#[inline(always)]
unsafe fn raw_call<const N: usize>(number: u32, given: [usize; N]) -> Result<usize, u32> {
    let mut arguments = [0; 6];
    arguments[..N].copy_from_slice(&given);
    // SAFETY: the caller vouches for the call.
    match unsafe { cpu::syscall(number, arguments) } {
        code @ -4095..0 => Err(-code as u32),
        result => Ok(result as usize),
    }
}

/// # Safety
/// The arguments must be valid for the call `number`.
#[inline(always)]
unsafe fn call<const N: usize>(number: u32, given: [usize; N]) -> Result<usize, Error> {
    // SAFETY: the caller vouches for the call.
    unsafe { raw_call(number, given) }.map_err(error)
}

fn error(code: u32) -> Error {
    Error::Failed(match code {
        errno::EINTR => return Error::Interrupted,
        errno::EAGAIN => return Error::WouldBlock,
        errno::EPIPE | errno::ECONNRESET => Failure::ClosedPipe,
        errno::ENOSPC | errno::EDQUOT => Failure::DiskFull,
        errno::EFBIG => Failure::FileTooLarge,
        errno::EBADF => Failure::NotOpen,
        errno::EISDIR => Failure::IsFolder,
        _ => Failure::Other,
    })
}

/// A pointer as an argument that the kernel may follow.
fn address<T: ?Sized>(pointer: *const T) -> usize {
    pointer.expose_provenance()
}

/// Makes a write to a closed pipe, or past the limit on file size, fail instead of kill.
#[cfg(not(test))]
fn block_write_signals() {
    let set: u64 = 1 << (linux::SIGPIPE - 1) | 1 << (linux::SIGXFSZ - 1);
    let arguments = [linux::SIG_BLOCK as usize, address(&set), 0, size_of_val(&set)];
    // SAFETY: the kernel only reads `set`.
    let _ = unsafe { call(linux::__NR_rt_sigprocmask, arguments) };
}

pub fn read(file: Descriptor, buffer: &mut [u8]) -> Result<usize, Error> {
    // SAFETY: the kernel writes within `buffer`.
    unsafe { call(linux::__NR_read, [file as usize, address(&raw mut *buffer), buffer.len()]) }
}

pub fn write(file: Descriptor, bytes: &[u8]) -> Result<usize, Error> {
    // SAFETY: the kernel only reads `bytes`.
    unsafe { call(linux::__NR_write, [file as usize, address(bytes), bytes.len()]) }
}

#[inline]
pub fn open(path: &CStr, mode: Mode) -> Result<Descriptor, FileFailure> {
    let flags = match mode {
        Mode::Read => linux::O_RDONLY,
        Mode::Replace => linux::O_WRONLY | linux::O_CREAT | linux::O_TRUNC,
        Mode::Append => linux::O_WRONLY | linux::O_CREAT | linux::O_APPEND,
        Mode::Update => linux::O_RDWR,
    };
    let arguments = [linux::AT_FDCWD as usize, address(path), flags as usize, 0o666];
    // SAFETY: the kernel only reads `path`, up to its zero byte.
    let opened = unsafe { raw_call(linux::__NR_openat, arguments) };
    opened.map(|file| file as Descriptor).map_err(|code| match (code, error(code)) {
        (errno::ENOENT, _) => FileFailure::NotFound,
        (errno::ENOTDIR, _) => FileFailure::NoFolder,
        (errno::EACCES | errno::EPERM, _) => FileFailure::Denied,
        (errno::EROFS, _) => FileFailure::ReadOnly,
        (errno::ETXTBSY, _) => FileFailure::InUse,
        (errno::ENAMETOOLONG, _) => FileFailure::BadName,
        (_, Error::Failed(failure)) => failure.into(),
        _ => Failure::Other.into(),
    })
}

pub fn close(file: Descriptor) -> Result<usize, Error> {
    // SAFETY: the call takes no pointer.
    unsafe { call(linux::__NR_close, [file as usize]) }
}

/// The start of the file at `path`. This needs no heap.
fn read_file<'a>(path: &CStr, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    let file = open(path, Mode::Read).ok()?;
    let length = read(file, buffer);
    let _ = close(file);
    buffer.get(..length.ok()?)
}

pub fn now(clock: Clock) -> Timespec {
    let clock = match clock {
        Clock::Calendar => linux::CLOCK_REALTIME,
        Clock::Monotonic => linux::CLOCK_MONOTONIC,
    };
    let mut time = Timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the kernel writes one `Timespec`.
    let _ = unsafe { call(linux::__NR_clock_gettime, [clock as usize, address(&raw mut time)]) };
    time
}

pub fn wait_until_ready(file: Descriptor, direction: Direction) {
    let events = match direction {
        Direction::Read => linux::POLLIN,
        Direction::Write => linux::POLLOUT,
    };
    let mut request = linux::pollfd { fd: file, events: events as _, revents: 0 };
    // SAFETY: the kernel writes within the one `request`; there is no timeout and no signal mask.
    let _ = unsafe { call(linux::__NR_ppoll, [address(&raw mut request), 1]) };
}

pub fn is_terminal(file: Descriptor) -> bool {
    let mut settings = core::mem::MaybeUninit::<linux::termios>::uninit();
    let arguments = [file as usize, ioctl::TCGETS as usize, address(settings.as_mut_ptr())];
    // SAFETY: TCGETS writes one `termios`.
    unsafe { call(linux::__NR_ioctl, arguments) }.is_ok()
}

/// Sleeps for the time in `left`. If interrupted, it leaves the rest there.
pub fn sleep(left: &mut Timespec) -> Result<usize, Error> {
    let left = address(&raw mut *left);
    // SAFETY: the kernel reads and writes one `Timespec`.
    unsafe { call(linux::__NR_nanosleep, [left, left]) }
}

/// A debugger is told even of a signal that is ignored, and without one nothing happens.
#[inline(always)]
pub fn stop_in_debugger() {
    const IGNORE: [usize; 4] = [1, 0, 0, 0];
    let trap = linux::SIGTRAP as usize;
    // SAFETY: the kernel only reads the action, whose handler comes first on every target.
    unsafe {
        let _ = call(linux::__NR_rt_sigaction, [trap, address(&IGNORE), 0, size_of::<u64>()])
            .and_then(|_| call(linux::__NR_getpid, []))
            .and_then(|process| call(linux::__NR_kill, [process, trap]));
    }
}

pub fn exit(status: u8) -> ! {
    loop {
        // SAFETY: the call takes no pointer.
        let _ = unsafe { call(linux::__NR_exit_group, [status.into()]) };
    }
}

pub fn random_seed() -> u64 {
    // Should the call fail, the stack's address is random enough.
    let mut seed = 0u64;
    let place = address(&raw mut seed);
    // SAFETY: the kernel writes within `seed`.
    let _ = unsafe { call(linux::__NR_getrandom, [place, 8, linux::GRND_NONBLOCK as usize]) };
    seed ^ place as u64
}

pub fn map_inaccessible(bytes: usize) -> Result<usize, Error> {
    let flags = linux::MAP_PRIVATE | linux::MAP_ANONYMOUS | linux::MAP_NORESERVE;
    map(bytes, linux::PROT_NONE, flags, -1)
}

pub fn map_file(file: Descriptor, bytes: usize) -> Result<usize, Error> {
    map(bytes, linux::PROT_READ | linux::PROT_WRITE, linux::MAP_SHARED, file)
}

#[inline(always)]
fn map(bytes: usize, access: u32, flags: u32, file: Descriptor) -> Result<usize, Error> {
    let arguments = [0, bytes, access as usize, flags as usize, file as usize, 0];
    #[cfg(target_arch = "s390x")]
    let arguments = [address(&arguments)];
    // SAFETY: the kernel picks an unused address. On s390x it reads the arguments from memory.
    unsafe { call(linux::__NR_mmap, arguments) }
}

/// # Safety
/// The range must be whole granules of a reservation.
pub unsafe fn make_writable(start: *mut u8, bytes: usize) -> Result<usize, Error> {
    let access = linux::PROT_READ | linux::PROT_WRITE;
    // SAFETY: the caller owns the range.
    unsafe { call(linux::__NR_mprotect, [address(start), bytes, access as usize]) }
}

/// Gives memory back. Its addresses stay reserved, and must be committed again before use.
///
/// # Safety
/// The range must be whole granules of a reservation, and its contents no longer needed.
pub unsafe fn release(start: *mut u8, bytes: usize) {
    // SAFETY: the caller gives up the contents.
    unsafe { advise(start, bytes, linux::MADV_DONTNEED) }
}

/// # Safety
/// The range must be whole granules of a reservation.
pub unsafe fn prefer_huge_pages(start: *mut u8, bytes: usize) {
    // SAFETY: this advice leaves the contents as they are.
    unsafe { advise(start, bytes, linux::MADV_HUGEPAGE) }
}

/// Turns huge pages off, so that touching a little of the range does not clear a whole one.
pub fn avoid_huge_pages(start: *mut u8, bytes: usize) {
    // SAFETY: this advice leaves the contents as they are.
    unsafe { advise(start, bytes, linux::MADV_NOHUGEPAGE) }
}

/// # Safety
/// If `advice` discards the range's contents, nothing may need them.
unsafe fn advise(start: *mut u8, bytes: usize, advice: u32) {
    // SAFETY: the caller vouches for the advice.
    let _ = unsafe { call(linux::__NR_madvise, [address(start), bytes, advice as usize]) };
}

/// The size of physical memory, or the control group's limit if that is lower.
pub fn memory_limit() -> usize {
    let mut info = core::mem::MaybeUninit::<system::sysinfo>::zeroed();
    // SAFETY: the kernel writes one `sysinfo`, which is all integers and so valid either way.
    let info = unsafe {
        let _ = call(linux::__NR_sysinfo, [address(info.as_mut_ptr())]);
        info.assume_init_ref()
    };
    match (info.totalram as usize).saturating_mul(info.mem_unit as usize) {
        0 => cgroup::memory_limit(),
        physical => physical.min(cgroup::memory_limit()),
    }
}

/// How many bytes the process may map, by `ulimit -v` or `ulimit -d`.
pub fn address_limit() -> usize {
    let [addresses, data] = [linux::RLIMIT_AS, linux::RLIMIT_DATA].map(|resource| {
        let mut limit = linux::rlimit64 { rlim_cur: u64::MAX, rlim_max: u64::MAX };
        let arguments = [0, resource as usize, 0, address(&raw mut limit)];
        // SAFETY: the kernel writes one `rlimit64`, and is given no new limit to read.
        let _ = unsafe { call(linux::__NR_prlimit64, arguments) };
        limit.rlim_cur as usize
    });
    addresses.min(data)
}
