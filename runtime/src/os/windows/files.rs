//! Opens files, by their names in UTF-16.

use alloc::vec::Vec;
use core::ptr::{null, null_mut};

use super::kernel32::{
    CloseHandle, CreateFileMappingW, CreateFileW, GetFileAttributesW, GetLastError, Handle,
    MapViewOfFile, PAGE_READWRITE,
};
use super::last_failure;
use crate::os::Failure;
use crate::os::file::{FileFailure, Mode};

const ERROR_FILE_NOT_FOUND: u32 = 2;
const ERROR_PATH_NOT_FOUND: u32 = 3;
const ERROR_ACCESS_DENIED: u32 = 5;
const ERROR_WRITE_PROTECT: u32 = 19;
const ERROR_SHARING_VIOLATION: u32 = 32;
const ERROR_INVALID_NAME: u32 = 123;
const ERROR_FILENAME_EXCED_RANGE: u32 = 206;

const GENERIC_READ: u32 = 1 << 31;
const GENERIC_WRITE: u32 = 1 << 30;
const FILE_APPEND_DATA: u32 = 4;
/// Others may read, write and delete the file meanwhile, as on Unix.
const SHARE_ALL: u32 = 7;
const CREATE_ALWAYS: u32 = 2;
const OPEN_EXISTING: u32 = 3;
const OPEN_ALWAYS: u32 = 4;
const FILE_ATTRIBUTE_DIRECTORY: u32 = 0x10;
const INVALID_FILE_ATTRIBUTES: u32 = u32::MAX;

pub fn open(path: &str, mode: Mode) -> Result<Handle, FileFailure> {
    let name = Vec::from_iter(path.encode_utf16().chain([0]));
    let (access, creation) = match mode {
        Mode::Read => (GENERIC_READ, OPEN_EXISTING),
        Mode::Replace => (GENERIC_WRITE, CREATE_ALWAYS),
        Mode::Append => (FILE_APPEND_DATA, OPEN_ALWAYS),
        Mode::Update => (GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING),
    };
    // SAFETY: the call only reads `name`, up to its zero.
    let file =
        unsafe { CreateFileW(name.as_ptr(), access, SHARE_ALL, null(), creation, 0, null_mut()) };
    if file.addr() != usize::MAX {
        return Ok(file);
    }
    let failure = match GetLastError() {
        ERROR_FILE_NOT_FOUND | ERROR_PATH_NOT_FOUND => FileFailure::NotFound,
        ERROR_ACCESS_DENIED => FileFailure::Denied,
        ERROR_WRITE_PROTECT => FileFailure::ReadOnly,
        ERROR_SHARING_VIOLATION => FileFailure::InUse,
        ERROR_INVALID_NAME | ERROR_FILENAME_EXCED_RANGE => FileFailure::BadName,
        _ => last_failure().into(),
    };
    // SAFETY: as above.
    let kind = unsafe { GetFileAttributesW(name.as_ptr()) };
    let is_folder = kind != INVALID_FILE_ATTRIBUTES && kind & FILE_ATTRIBUTE_DIRECTORY != 0;
    Err(if is_folder { Failure::IsFolder.into() } else { failure })
}

pub fn map_file(file: Handle, bytes: usize) -> Result<usize, Failure> {
    const FILE_MAP_WRITE: u32 = 2;
    // SAFETY: the calls are given no address, and the second fails if the first has.
    let start = unsafe {
        let mapping = CreateFileMappingW(file, null(), PAGE_READWRITE, 0, 0, null());
        MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, bytes)
    };
    if start.is_null() { Err(last_failure()) } else { Ok(start.expose_provenance()) }
}

pub fn close(file: Handle) -> Result<(), Failure> {
    if CloseHandle(file) == 0 { Err(last_failure()) } else { Ok(()) }
}
