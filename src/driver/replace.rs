//! Writes a file atomically: as a draft beside it, which is then renamed.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::contents::Contents;

/// An older file at `path` is never harmed, even while it runs.
pub fn replace(path: &Path, bytes: &[u8], kind: Contents) -> io::Result<()> {
    let mode = if matches!(kind, Contents::Executable) { 0o777 } else { 0o666 };
    Ok(draft(path, bytes, mode)?.persist(path)?)
}

/// Gives the file at `path` new contents. It keeps its permissions, and its owner if the system allows
/// that. A symbolic link stays, and its file is replaced.
pub fn rewrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path)?;
    if !old.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let path = &fs::canonicalize(path)?;
    let draft = draft(path, bytes, 0o600)?;
    let file = File::options().write(true).open(&draft)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        let group = Some(old.gid());
        let _ = fchown(&file, Some(old.uid()), group).or_else(|_| fchown(&file, None, group));
    }
    file.set_permissions(old.permissions())?;
    // The old contents are gone for good, so the new ones must outlast a power cut.
    file.sync_all()?;
    drop(file);
    Ok(draft.persist(path)?)
}

fn draft(path: &Path, bytes: &[u8], mode: u32) -> io::Result<tempfile::TempPath> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let mut names = tempfile::Builder::new();
    names.prefix(".esoc-");

    #[cfg(target_os = "linux")]
    if let Some(draft) = write_unnamed(&folder, bytes, mode, &names)? {
        return Ok(draft);
    }
    let mut draft = names.make_in(&folder, |name| create_new(name, mode))?;
    draft.as_file_mut().write_all(bytes)?;
    Ok(draft.into_temp_path())
}

/// Writes a file that gets a name only once it is whole, so that a kill leaves nothing behind.
/// Not every file system can.
#[cfg(target_os = "linux")]
fn write_unnamed(
    folder: &Path,
    bytes: &[u8],
    mode: u32,
    names: &tempfile::Builder,
) -> io::Result<Option<tempfile::TempPath>> {
    use rustix::fs::{AtFlags, CWD, OFlags, linkat, open};

    let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
    let Ok(mut file) = open(folder, flags, mode.into()).map(File::from) else { return Ok(None) };
    file.write_all(bytes)?;
    let unnamed = descriptor_path(&file);
    let link = |name: &Path| Ok(linkat(CWD, &unnamed, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
    Ok(names.make_in(folder, link).ok().map(|named| named.into_temp_path()))
}

/// A path to an open file that has none of its own.
#[cfg(target_os = "linux")]
pub fn descriptor_path(file: &File) -> std::path::PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.write(true).create_new(true).open(path)
}
