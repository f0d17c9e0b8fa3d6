//! The parts of kernel32.dll that the runtime calls. `raw-dylib` needs no import library.

use core::ffi::c_void;

pub type Handle = *mut c_void;
pub type Bool = i32;

pub const STD_INPUT_HANDLE: u32 = -10i32 as u32;
pub const STD_OUTPUT_HANDLE: u32 = -11i32 as u32;
pub const STD_ERROR_HANDLE: u32 = -12i32 as u32;

pub const ERROR_INVALID_HANDLE: u32 = 6;
pub const ERROR_HANDLE_EOF: u32 = 38;
pub const ERROR_HANDLE_DISK_FULL: u32 = 39;
pub const ERROR_BROKEN_PIPE: u32 = 109;
pub const ERROR_DISK_FULL: u32 = 112;
pub const ERROR_FILE_TOO_LARGE: u32 = 223;
pub const ERROR_NO_DATA: u32 = 232;
pub const ERROR_PIPE_NOT_CONNECTED: u32 = 233;
pub const ERROR_MORE_DATA: u32 = 234;
pub const ERROR_DISK_QUOTA_EXCEEDED: u32 = 1295;

pub const MEM_COMMIT: u32 = 0x1000;
pub const MEM_RESERVE: u32 = 0x2000;
pub const MEM_DECOMMIT: u32 = 0x4000;
pub const PAGE_NOACCESS: u32 = 1;
pub const PAGE_READWRITE: u32 = 4;

pub const INFINITE: u32 = u32::MAX;
pub const STACK_SIZE_PARAM_IS_A_RESERVATION: u32 = 0x1_0000;

/// `MEMORYSTATUSEX`.
#[repr(C)]
#[derive(Default)]
pub struct MemoryStatus {
    pub length: u32,
    pub load: u32,
    pub total_physical: u64,
    pub others: [u64; 6],
}

#[link(name = "kernel32", kind = "raw-dylib")]
unsafe extern "system" {
    pub safe fn CloseHandle(handle: Handle) -> Bool;
    pub safe fn ExitProcess(status: u32) -> !;
    pub safe fn GetCommandLineW() -> *const u16;
    pub safe fn GetConsoleMode(console: Handle, mode: &mut u32) -> Bool;
    pub safe fn GetCurrentProcessId() -> u32;
    pub safe fn GetCurrentThreadStackLimits(lowest: &mut usize, highest: &mut usize);
    pub safe fn GetLastError() -> u32;
    pub safe fn GetStdHandle(which: u32) -> Handle;
    pub safe fn GetSystemTimePreciseAsFileTime(time: &mut u64);
    pub safe fn GlobalMemoryStatusEx(status: &mut MemoryStatus) -> Bool;
    pub safe fn QueryPerformanceCounter(ticks: &mut u64) -> Bool;
    pub safe fn QueryPerformanceFrequency(ticks_per_second: &mut u64) -> Bool;
    pub safe fn Sleep(milliseconds: u32);

    pub fn CreateFileMappingW(
        file: Handle,
        security: *const c_void,
        access: u32,
        size_high: u32,
        size_low: u32,
        name: *const u16,
    ) -> Handle;
    pub fn CreateFileW(
        name: *const u16,
        access: u32,
        sharing: u32,
        security: *const c_void,
        creation: u32,
        attributes: u32,
        template: Handle,
    ) -> Handle;
    pub fn CreateThread(
        attributes: *const c_void,
        stack_size: usize,
        start: unsafe extern "system" fn(*mut c_void) -> u32,
        argument: *mut c_void,
        flags: u32,
        identifier: *mut u32,
    ) -> Handle;
    pub fn GetFileAttributesW(name: *const u16) -> u32;
    pub fn MapViewOfFile(
        mapping: Handle,
        access: u32,
        offset_high: u32,
        offset_low: u32,
        bytes: usize,
    ) -> *mut u8;
    pub fn PeekNamedPipe(
        pipe: Handle,
        buffer: *mut u8,
        length: u32,
        read: *mut u32,
        available: *mut u32,
        left_in_message: *mut u32,
    ) -> Bool;
    pub fn ReadConsoleW(
        console: Handle,
        buffer: *mut u16,
        length: u32,
        read: &mut u32,
        control: *const c_void,
    ) -> Bool;
    pub fn ReadFile(
        file: Handle,
        buffer: *mut u8,
        length: u32,
        read: &mut u32,
        overlapped: *mut c_void,
    ) -> Bool;
    pub fn VirtualAlloc(start: *mut u8, bytes: usize, kind: u32, access: u32) -> *mut u8;
    pub fn VirtualFree(start: *mut u8, bytes: usize, kind: u32) -> Bool;
    pub fn WriteConsoleW(
        console: Handle,
        units: *const u16,
        length: u32,
        written: &mut u32,
        reserved: *const c_void,
    ) -> Bool;
    pub fn WriteFile(
        file: Handle,
        bytes: *const u8,
        length: u32,
        written: &mut u32,
        overlapped: *mut c_void,
    ) -> Bool;
}
