//! Opens files, which WASI finds only within the folders that the engine has granted.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use super::{Descriptor, Errno, RIGHT_TO_WRITE, Status, failure};
use crate::os::Failure;
use crate::os::file::{FileFailure, Mode};

const ACCES: Errno = 2;
const ILSEQ: Errno = 25;
const NAMETOOLONG: Errno = 37;
const NOENT: Errno = 44;
const NOTDIR: Errno = 54;
const PERM: Errno = 63;
const ROFS: Errno = 69;
const NOTCAPABLE: Errno = 76;

const FIRST_GRANTED: Descriptor = 3;
const FOLDER: u8 = 3;
const RIGHT_TO_READ: u64 = 1 << 1;
const FOLLOW_LINKS: u32 = 1;
const CREATE: u16 = 1;
const TRUNCATE: u16 = 8;
const APPEND: u16 = 1;

#[repr(C)]
#[derive(Default)]
struct Grant {
    kind: u8,
    name_length: usize,
}

#[link(wasm_import_module = "wasi_snapshot_preview1")]
unsafe extern "C" {
    fn fd_prestat_dir_name(folder: Descriptor, name: *mut u8, length: usize) -> Errno;
    fn path_open(
        folder: Descriptor,
        lookup_flags: u32,
        path: *const u8,
        path_length: usize,
        open_flags: u16,
        rights: u64,
        inherited_rights: u64,
        flags: u16,
        file: &mut Descriptor,
    ) -> Errno;
    safe fn fd_close(file: Descriptor) -> Errno;
    safe fn fd_prestat_get(folder: Descriptor, grant: &mut Grant) -> Errno;
}

fn granted_name(folder: Descriptor) -> Option<String> {
    let mut grant = Grant::default();
    (fd_prestat_get(folder, &mut grant) == 0).then(|| {
        let mut name = vec![0; grant.name_length];
        // SAFETY: the range is the vector's.
        unsafe { fd_prestat_dir_name(folder, name.as_mut_ptr(), name.len()) };
        String::from_utf8_lossy(&name).trim_end_matches('\0').into()
    })
}

fn components(path: &str) -> Vec<&str> {
    path.split('/').filter(|part| !matches!(*part, "" | ".")).collect()
}

/// The innermost granted folder that holds `path`, and the path from there. As in C's library for WASI,
/// the current folder is the root, but a grant that starts as the path does comes first.
fn locate(path: &str) -> Option<(Descriptor, String)> {
    let granted = (FIRST_GRANTED..).map_while(|folder| Some((folder, granted_name(folder)?)));
    let wanted = components(path);
    let candidates = granted.filter_map(|(folder, name)| {
        let rest = wanted.strip_prefix(&components(&name)[..])?.join("/");
        let starts_alike = name.starts_with('/') == path.starts_with('/');
        (starts_alike || name.starts_with('/')).then_some((folder, rest, starts_alike))
    });
    let (folder, rest, _) =
        candidates.min_by_key(|(_, rest, starts_alike)| (!starts_alike, rest.len()))?;
    let ending = if path.ends_with('/') { "/" } else { "" };
    Some((folder, if rest.is_empty() { ".".into() } else { rest + ending }))
}

pub fn open(path: &str, mode: Mode) -> Result<Descriptor, FileFailure> {
    if path.is_empty() {
        return Err(FileFailure::NotFound);
    }
    let (folder, path) = locate(path).ok_or(FileFailure::NotGranted)?;
    let (how, rights, flags) = match mode {
        Mode::Read => (0, RIGHT_TO_READ, 0),
        Mode::Replace => (CREATE | TRUNCATE, RIGHT_TO_WRITE, 0),
        Mode::Update => (0, RIGHT_TO_READ | RIGHT_TO_WRITE, 0),
        Mode::Append => (CREATE, RIGHT_TO_WRITE, APPEND),
    };
    let (start, length, mut file) = (path.as_ptr(), path.len(), 0);
    // SAFETY: the range is the path's.
    let errno =
        unsafe { path_open(folder, FOLLOW_LINKS, start, length, how, rights, 0, flags, &mut file) };
    Err(match errno {
        0 if Status::of(file).file_type != FOLDER => return Ok(file),
        0 => close(file).err().unwrap_or(Failure::IsFolder).into(),
        NOENT => FileFailure::NotFound,
        NOTDIR => FileFailure::NoFolder,
        ACCES | PERM => FileFailure::Denied,
        ROFS => FileFailure::ReadOnly,
        ILSEQ | NAMETOOLONG => FileFailure::BadName,
        NOTCAPABLE => FileFailure::NotGranted,
        _ => failure(errno).into(),
    })
}

pub fn close(file: Descriptor) -> Result<(), Failure> {
    match fd_close(file) {
        0 => Ok(()),
        errno => Err(failure(errno)),
    }
}
