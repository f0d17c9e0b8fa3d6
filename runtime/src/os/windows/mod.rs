//! Windows, through kernel32.dll.

mod console;
mod files;
mod kernel32;

use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::c_void;
use core::ptr::{NonNull, null, null_mut};
use core::time::Duration;

pub use files::{close, map_file, open};
pub use kernel32::Handle as Descriptor;
use kernel32::*;

use super::{Clock, Failure, GRANULE, StackBody, Stream};

/// Some devices refuse a longer read or write.
const LONGEST_TRANSFER: usize = 16 << 20;

/// The first Rust code to run.
#[cfg(not(test))]
#[unsafe(export_name = "esoc_enter")]
extern "C" fn enter() -> ! {
    crate::start()
}

/// Any code that uses floating point names this symbol.
#[cfg(not(test))]
#[unsafe(export_name = "_fltused")]
static FLOATING_POINT_IS_USED: i32 = 1;

/// Touches each page of a new frame of `rax` bytes in turn, since the stack grows by one guard page
/// at a time. It changes only r10, r11 and the flags.
#[cfg(not(test))]
#[unsafe(naked)]
#[unsafe(export_name = "__chkstk")]
unsafe extern "C" fn probe_stack() {
    core::arch::naked_asm!(
        "lea r10, [rsp + 8]",
        "mov r11, r10",
        "sub r11, rax",
        "2:",
        "sub r10, 4096",
        "cmp r10, r11",
        "cmovb r10, r11",
        "test [r10], al",
        "cmp r10, r11",
        "jne 2b",
        "ret",
    )
}

fn last_failure() -> Failure {
    match GetLastError() {
        ERROR_BROKEN_PIPE | ERROR_NO_DATA | ERROR_PIPE_NOT_CONNECTED => Failure::ClosedPipe,
        ERROR_DISK_FULL | ERROR_HANDLE_DISK_FULL | ERROR_DISK_QUOTA_EXCEEDED => Failure::DiskFull,
        ERROR_FILE_TOO_LARGE => Failure::FileTooLarge,
        ERROR_INVALID_HANDLE => Failure::NotOpen,
        _ => Failure::Other,
    }
}

fn is_console(file: Handle) -> bool {
    GetConsoleMode(file, &mut 0) != 0
}

/// The program's arguments, after its own name.
pub fn arguments() -> Vec<String> {
    let start = GetCommandLineW();
    // SAFETY: the command line ends with a zero, and lasts as long as the process.
    let units = (0..).map(|index| unsafe { *start.add(index) }).take_while(|&unit| unit != 0);
    super::command_line::split(&String::from_utf16_lossy(&Vec::from_iter(units)))
}

pub fn now(clock: Clock) -> Duration {
    /// In ticks of 100 ns, from 1601.
    const START_OF_1970: u64 = 116_444_736_000_000_000;
    let (mut ticks, mut per_second) = (0, 10_000_000);
    match clock {
        Clock::Calendar => {
            GetSystemTimePreciseAsFileTime(&mut ticks);
            ticks = ticks.saturating_sub(START_OF_1970);
        }
        Clock::Monotonic => {
            QueryPerformanceCounter(&mut ticks);
            QueryPerformanceFrequency(&mut per_second);
        }
    }
    Duration::new(ticks / per_second, (ticks % per_second * 1_000_000_000 / per_second) as u32)
}

/// Waits for input and reads some. 0 means the end of input, or that there is no input stream.
pub fn read(buffer: &mut [u8]) -> Result<usize, Failure> {
    read_file(GetStdHandle(STD_INPUT_HANDLE), buffer)
}

pub fn read_file(file: Handle, buffer: &mut [u8]) -> Result<usize, Failure> {
    if is_console(file) {
        return console::read(file, buffer);
    }
    let (length, mut count) = (buffer.len().min(LONGEST_TRANSFER) as u32, 0);
    loop {
        // SAFETY: the call writes within `buffer`, and is done with it when it returns.
        if unsafe { ReadFile(file, buffer.as_mut_ptr(), length, &mut count, null_mut()) } != 0 {
            // An empty write to a pipe arrives as an empty read, and more may follow.
            if count > 0 || !is_open_pipe(file) {
                return Ok(count as usize);
            }
            continue;
        }
        match GetLastError() {
            // A non-blocking pipe is empty, and there is no way to wait on it.
            ERROR_NO_DATA => Sleep(1),
            // The buffer took a part of a pipe's message.
            ERROR_MORE_DATA => return Ok(count as usize),
            ERROR_BROKEN_PIPE | ERROR_PIPE_NOT_CONNECTED => return Ok(0),
            ERROR_HANDLE_EOF | ERROR_INVALID_HANDLE => return Ok(0),
            _ => return Err(last_failure()),
        }
    }
}

/// `GetFileType` would call a socket a pipe too, and there an empty read is the end.
fn is_open_pipe(file: Handle) -> bool {
    // SAFETY: without a buffer, the call writes only the count.
    unsafe { PeekNamedPipe(file, null_mut(), 0, null_mut(), &mut 0, null_mut()) != 0 }
}

pub fn write(stream: Stream, bytes: &[u8]) -> Result<usize, Failure> {
    let file = GetStdHandle(match stream {
        Stream::Output => STD_OUTPUT_HANDLE,
        Stream::Error => STD_ERROR_HANDLE,
    });
    write_file(file, bytes)
}

#[inline(always)]
pub fn write_file(file: Handle, bytes: &[u8]) -> Result<usize, Failure> {
    if is_console(file) {
        return console::write(file, bytes);
    }
    let (mut length, mut count) = (bytes.len().min(LONGEST_TRANSFER) as u32, 0);
    // SAFETY: the call only reads `bytes`, and is done with them when it returns.
    while unsafe { WriteFile(file, bytes.as_ptr(), length, &mut count, null_mut()) } != 0 {
        if count > 0 {
            return Ok(count as usize);
        }
        // A non-blocking pipe has too little room for this write.
        length = length.div_ceil(2);
        Sleep(1);
    }
    Err(last_failure())
}

pub fn output_is_terminal() -> bool {
    is_console(GetStdHandle(STD_OUTPUT_HANDLE))
}

pub fn sleep(mut milliseconds: u64) {
    while milliseconds > 0 {
        let part = milliseconds.min(u64::from(INFINITE - 1));
        Sleep(part as u32);
        milliseconds -= part;
    }
}

pub fn exit(status: u8) -> ! {
    ExitProcess(status.into())
}

/// Differs from run to run. The system's generator would load another library into every program.
pub fn random_seed() -> u64 {
    let mut time = 0;
    GetSystemTimePreciseAsFileTime(&mut time);
    time ^ u64::from(GetCurrentProcessId()) << 40
}

/// Reserves address space, without any memory behind it.
pub fn reserve(bytes: usize) -> Option<NonNull<u8>> {
    // SAFETY: the system picks an unused address.
    NonNull::new(unsafe { VirtualAlloc(null_mut(), bytes, MEM_RESERVE, PAGE_NOACCESS) })
}

/// Makes memory readable and writable. It is zero if it is new or was released.
///
/// # Safety
/// The range must be whole granules of a reservation.
pub unsafe fn commit(start: *mut u8, bytes: usize) -> bool {
    // SAFETY: the caller owns the range.
    bytes == 0 || !unsafe { VirtualAlloc(start, bytes, MEM_COMMIT, PAGE_READWRITE) }.is_null()
}

/// Gives memory back. Its addresses stay reserved, and must be committed again before use.
///
/// # Safety
/// The range must be whole granules of a reservation, and its contents no longer needed.
pub unsafe fn release(start: *mut u8, bytes: usize) {
    // A size of zero would mean the whole reservation.
    if bytes > 0 {
        // SAFETY: the caller gives up the contents.
        unsafe { VirtualFree(start, bytes, MEM_DECOMMIT) };
    }
}

/// # Safety
/// None is needed, for Windows takes no such hint.
pub unsafe fn prefer_huge_pages(_: *mut u8, _: usize) {}

/// The size of physical memory.
pub fn memory_limit() -> usize {
    let mut status =
        MemoryStatus { length: size_of::<MemoryStatus>() as u32, ..Default::default() };
    if GlobalMemoryStatusEx(&mut status) == 0 { usize::MAX } else { status.total_physical as usize }
}

/// Windows limits only the memory that is committed.
pub fn address_limit() -> usize {
    usize::MAX
}

/// Moves to a stack that is as large as the system grants, and backed only as it is used.
pub fn run_on_large_stack(wanted: usize, body: StackBody) -> ! {
    unsafe extern "system" fn start(body: *mut c_void) -> u32 {
        let (mut lowest, mut highest) = (0, 0);
        GetCurrentThreadStackLimits(&mut lowest, &mut highest);
        // SAFETY: the argument below is a `StackBody`.
        let body = unsafe { core::mem::transmute::<*mut c_void, StackBody>(body) };
        // The system keeps the last few pages as guards.
        body(lowest + GRANULE, highest)
    }

    // Windows checks the stack pointer against its thread's limits, so this takes a new thread.
    for size in super::stack_sizes(wanted) {
        let flags = STACK_SIZE_PARAM_IS_A_RESERVATION;
        // SAFETY: `start` takes a `StackBody`, and from here on only the new thread does any work.
        if !unsafe { CreateThread(null(), size, start, body as _, flags, null_mut()) }.is_null() {
            loop {
                Sleep(INFINITE);
            }
        }
    }
    super::abandon(&[b"error: out of memory\n"])
}
