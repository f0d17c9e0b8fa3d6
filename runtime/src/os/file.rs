//! Reads and writes whole files.

use alloc::vec::Vec;
use core::cell::Cell;

use super::{Failure, system};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Read,
    /// This and `Append` make the file if need be.
    Replace,
    Append,
    /// Reads and writes one that exists.
    Update,
}

/// Why a file could not be used. A program that opens none carries only a [`Failure`]'s words.
#[derive(Clone, Copy)]
pub enum FileFailure {
    NotFound,
    NoFolder,
    Denied,
    ReadOnly,
    InUse,
    BadName,
    NotGranted,
    Transfer(Failure),
}

impl From<Failure> for FileFailure {
    fn from(failure: Failure) -> Self {
        Self::Transfer(failure)
    }
}

impl FileFailure {
    pub fn cause(self) -> &'static str {
        match self {
            Self::NotFound => "there is no such file",
            Self::NoFolder => "its folder does not exist",
            Self::Denied => "permission is denied",
            Self::ReadOnly => "the disk is read-only",
            Self::InUse => "another program is using it",
            Self::BadName => "no file can have that name",
            Self::NotGranted => "it is in no folder that the engine grants",
            Self::Transfer(failure) => failure.cause(),
        }
    }
}

pub fn read(path: &str) -> Result<Vec<u8>, FileFailure> {
    with_open(path, Mode::Read, |file| {
        let (mut bytes, mut length) = (Vec::new(), 0);
        loop {
            if length == bytes.len() {
                bytes.resize(length + length / 2 + 4096, 0);
            }
            match system::read_file(file, &mut bytes[length..])? {
                0 => break,
                count => length += count,
            }
        }
        bytes.truncate(length);
        Ok(bytes)
    })
}

pub fn write(path: &str, mode: Mode, mut bytes: &[u8]) -> Result<(), FileFailure> {
    let written = with_open(path, mode, |file| {
        while !bytes.is_empty() {
            match system::write_file(file, bytes)? {
                0 => return Err(Failure::Other),
                count => bytes = &bytes[count..],
            }
        }
        Ok(())
    });
    written.map_err(|failure| match failure {
        FileFailure::NotFound if !path.is_empty() => FileFailure::NoFolder,
        _ => failure,
    })
}

/// The first `count` words of a file that has them. A store to one changes the file.
pub fn map(path: &str, count: usize) -> Result<&'static [Cell<u64>], FileFailure> {
    let start = with_open(path, Mode::Update, |file| system::map_file(file, 8 * count))?;
    // SAFETY: the mapping is never removed, and starts a page.
    Ok(unsafe { core::slice::from_raw_parts(start as *const _, count) })
}

fn with_open<T>(
    path: &str,
    mode: Mode,
    using: impl FnOnce(system::Descriptor) -> Result<T, Failure>,
) -> Result<T, FileFailure> {
    // The system would take the path to end there.
    if path.contains('\0') {
        return Err(FileFailure::BadName);
    }
    let file = system::open(path, mode)?;
    let result = using(file);
    // A network's file system may report a failed write only now.
    let closed = system::close(file);
    Ok(result.and_then(|result| closed.map(|()| result))?)
}
