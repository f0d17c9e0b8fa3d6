//! Telling whether two paths lead to one file, through symbolic or hard links.

use std::io;
use std::path::Path;

/// The device and the inode. Finding them opens nothing: opening a pipe would wait for its other
/// end, and a program may use more files than a process may keep open.
#[cfg(unix)]
#[derive(PartialEq, Eq, Hash)]
pub struct Identity(u64, u64);

#[cfg(unix)]
impl Identity {
    pub fn of(path: &Path) -> io::Result<Self> {
        path.metadata().map(Self::from_metadata)
    }

    pub fn of_standard_input() -> io::Result<Self> {
        same_file::Handle::stdin()?.as_file().metadata().map(Self::from_metadata)
    }

    fn from_metadata(metadata: std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        Self(metadata.dev(), metadata.ino())
    }
}

/// Windows identifies a file only while it is open.
#[cfg(windows)]
#[derive(PartialEq, Eq, Hash)]
pub struct Identity(same_file::Handle);

#[cfg(windows)]
impl Identity {
    pub fn of(path: &Path) -> io::Result<Self> {
        same_file::Handle::from_path(path).map(Self)
    }

    pub fn of_standard_input() -> io::Result<Self> {
        same_file::Handle::stdin().map(Self)
    }
}
