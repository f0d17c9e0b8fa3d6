//! WASI preview 1, on a 32-bit memory that only grows.

mod files;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::arch::wasm32;
use core::ptr::{self, NonNull};
use core::time::Duration;

pub use files::{close, open};

use super::{Clock, Failure, GRANULE, StackBody, Stream};

pub type Descriptor = u32;
type Errno = u16;

const INPUT: Descriptor = 0;
const OUTPUT: Descriptor = 1;
const ERROR: Descriptor = 2;

const AGAIN: Errno = 6;
const BADF: Errno = 8;
const FBIG: Errno = 22;
const INTR: Errno = 27;
const IO: Errno = 29;
const ISDIR: Errno = 31;
const NOSPC: Errno = 51;
const PIPE: Errno = 64;

const CHARACTER_DEVICE: u8 = 2;
const CALENDAR_CLOCK: u32 = 0;
const MONOTONIC_CLOCK: u32 = 1;

const RIGHT_TO_SEEK: u64 = 1 << 2;
const RIGHT_TO_TELL: u64 = 1 << 5;
const RIGHT_TO_WRITE: u64 = 1 << 6;

/// Wasmtime traps on a higher exit status.
const WASMTIME_HIGHEST_STATUS: u8 = 125;

#[repr(C)]
struct Bytes(*const u8, usize);

/// A wish to be told when a time has passed.
#[repr(C)]
#[derive(Default)]
struct Timer {
    user_data: u64,
    /// 0 for a clock.
    kind: u64,
    clock: u32,
    nanoseconds: u64,
    precision: u64,
    flags: u16,
}

#[repr(C)]
#[derive(Default)]
struct Status {
    file_type: u8,
    flags: u16,
    rights: u64,
    inherited_rights: u64,
}

impl Status {
    /// That of a stream that is not open is all zero.
    fn of(file: Descriptor) -> Self {
        let mut status = Self::default();
        if fd_fdstat_get(file, &mut status) == 0 { status } else { Self::default() }
    }
}

#[link(wasm_import_module = "wasi_snapshot_preview1")]
unsafe extern "C" {
    fn args_get(starts: *mut *mut u8, text: *mut u8) -> Errno;
    fn fd_read(file: Descriptor, into: &Bytes, count: usize, done: &mut usize) -> Errno;
    fn fd_write(file: Descriptor, from: &Bytes, count: usize, done: &mut usize) -> Errno;
    fn poll_oneoff(timer: &Timer, event: &mut [u64; 4], count: usize, done: &mut usize) -> Errno;
    fn random_get(into: *mut u8, length: usize) -> Errno;
    safe fn args_sizes_get(count: &mut usize, bytes: &mut usize) -> Errno;
    safe fn clock_time_get(clock: u32, precision: u64, nanoseconds: &mut u64) -> Errno;
    safe fn fd_fdstat_get(file: Descriptor, status: &mut Status) -> Errno;
    safe fn proc_exit(status: u32) -> !;
}

// The linker gives these addresses.
unsafe extern "C" {
    static __stack_low: u8;
    static __stack_high: u8;
    static __heap_end: u8;
}

#[unsafe(export_name = "_start")]
extern "C" fn enter() {
    crate::start()
}

/// WASI cannot name its engine, but Wasmtime gives the output no right other than to write.
fn is_wasmtime() -> bool {
    Status::of(OUTPUT).rights == RIGHT_TO_WRITE
}

pub fn exit(status: u8) -> ! {
    let would_trap = status > WASMTIME_HIGHEST_STATUS && is_wasmtime();
    proc_exit(if would_trap { WASMTIME_HIGHEST_STATUS } else { status }.into())
}

/// The program's arguments, after its own name.
pub fn arguments() -> Vec<String> {
    let (mut count, mut bytes) = (0, 0);
    args_sizes_get(&mut count, &mut bytes);
    let (mut starts, mut text) = (vec![ptr::null_mut(); count], vec![0; bytes]);
    // SAFETY: both have the sizes that the engine asked for.
    unsafe { args_get(starts.as_mut_ptr(), text.as_mut_ptr()) };
    let arguments = text.split(|&byte| byte == 0).take(count).skip(1);
    arguments.map(|it| String::from_utf8_lossy(it).into_owned()).collect()
}

pub fn now(clock: Clock) -> Duration {
    let clock = match clock {
        Clock::Calendar => CALENDAR_CLOCK,
        Clock::Monotonic => MONOTONIC_CLOCK,
    };
    let mut nanoseconds = 0;
    clock_time_get(clock, 1, &mut nanoseconds);
    Duration::from_nanos(nanoseconds)
}

/// Waits for input and reads some. 0 means the end of input, or that there is no input stream.
pub fn read(buffer: &mut [u8]) -> Result<usize, Failure> {
    match read_file(INPUT, buffer) {
        Err(Failure::NotOpen) => Ok(0),
        result => result,
    }
}

pub fn read_file(file: Descriptor, buffer: &mut [u8]) -> Result<usize, Failure> {
    let bytes = Bytes(buffer.as_mut_ptr(), buffer.len());
    // SAFETY: there is one range, and it is the buffer's.
    patiently(|done| unsafe { fd_read(file, &bytes, 1, done) })
}

pub fn write_file(file: Descriptor, bytes: &[u8]) -> Result<usize, Failure> {
    let bytes = Bytes(bytes.as_ptr(), bytes.len());
    // SAFETY: there is one range, and it is that of the bytes.
    patiently(|done| unsafe { fd_write(file, &bytes, 1, done) })
}

/// WASI maps no files.
pub fn map_file(_: Descriptor, _: usize) -> Result<usize, Failure> {
    Err(Failure::Other)
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, Failure> {
    let file = if stream == Stream::Output { OUTPUT } else { ERROR };
    let bytes = Bytes(bytes.as_ptr(), bytes.len());
    // SAFETY: there is one range, and it is that of the bytes.
    patiently(|done| match unsafe { fd_write(file, &bytes, 1, done) } {
        // Wasmtime tells a closed pipe from a full disk, but not from a failing device.
        IO if is_wasmtime() => PIPE,
        errno => errno,
    })
}

/// Retries `transfer` after an interruption, or until a non-blocking stream is ready.
fn patiently(mut transfer: impl FnMut(&mut usize) -> Errno) -> Result<usize, Failure> {
    let mut done = 0;
    loop {
        match transfer(&mut done) {
            0 => return Ok(done),
            INTR => {}
            AGAIN => sleep(1),
            errno => return Err(failure(errno)),
        }
    }
}

fn failure(errno: Errno) -> Failure {
    match errno {
        BADF => Failure::NotOpen,
        FBIG => Failure::FileTooLarge,
        ISDIR => Failure::IsFolder,
        NOSPC => Failure::DiskFull,
        PIPE => Failure::ClosedPipe,
        _ => Failure::Other,
    }
}

/// Other devices, such as `/dev/null`, can seek.
pub fn output_is_terminal() -> bool {
    let Status { file_type, rights, .. } = Status::of(OUTPUT);
    file_type == CHARACTER_DEVICE && rights & (RIGHT_TO_SEEK | RIGHT_TO_TELL) == 0
}

pub fn sleep(milliseconds: u64) {
    let nanoseconds = milliseconds.min(i64::MAX as u64 / 1_000_000) * 1_000_000;
    let timer = Timer { clock: MONOTONIC_CLOCK, nanoseconds, ..Timer::default() };
    // SAFETY: there is one timer, and room for one event.
    unsafe { poll_oneoff(&timer, &mut [0; _], 1, &mut 0) };
}

pub fn random_seed() -> u64 {
    let mut seed = [0; 8];
    // SAFETY: the range is the array's.
    unsafe { random_get(seed.as_mut_ptr(), seed.len()) };
    u64::from_le_bytes(seed)
}

pub fn address_limit() -> usize {
    (&raw const __heap_end).addr()
}

pub fn memory_limit() -> usize {
    address_limit() / 4 * 3
}

/// Engines back the memory only as it is used, so growing it costs no more than reserving would.
pub fn reserve(bytes: usize) -> Option<NonNull<u8>> {
    let first_page = wasm32::memory_grow(0, bytes.div_ceil(GRANULE));
    NonNull::new(ptr::with_exposed_provenance_mut(first_page.checked_mul(GRANULE)?))
}

/// # Safety
/// The range must be whole granules of a reservation.
pub unsafe fn commit(_: *mut u8, _: usize) -> bool {
    true
}

/// # Safety
/// The range must be a whole reservation that is no longer used.
pub unsafe fn release(_: *mut u8, _: usize) {}

/// # Safety
/// The range must be within a reservation.
pub unsafe fn prefer_huge_pages(_: *mut u8, _: usize) {}

/// The linker has made the shadow stack as large as the program asks.
pub fn run_on_large_stack(_: usize, body: StackBody) -> ! {
    body((&raw const __stack_low).addr(), (&raw const __stack_high).addr())
}

/// Calls `body` with the shadow stack's pointer. There are no registers to put there.
#[inline(never)]
pub fn with_registers_on_stack(body: &mut dyn FnMut(usize)) {
    let marker = 0_u64;
    body((&raw const marker).expose_provenance());
}
