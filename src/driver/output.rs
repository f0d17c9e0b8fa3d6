//! Writing the result: all of it or none of it, and never over a source.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::cli::{Build, Emit};
use super::input::{is_standard_stream, language_by_extension};
use super::report::cause;
use crate::diagnostic::Diagnostic;
use crate::source::Sources;
use crate::target::System;

#[derive(PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

impl Destination {
    pub fn of(arguments: &Build) -> Self {
        match &arguments.output {
            Some(path) if is_standard_stream(path) => Self::StandardOutput,
            Some(path) => Self::File(path.clone()),
            None => default_name(arguments).map_or(Self::StandardOutput, Self::File),
        }
    }

    pub fn write(
        &self,
        bytes: &[u8],
        arguments: &Build,
        sources: &Sources,
    ) -> Result<(), Diagnostic> {
        let kind = arguments.emit;
        let Self::File(path) = self else {
            if matches!(kind, Emit::Exe | Emit::Obj | Emit::Runtime) && io::stdout().is_terminal() {
                return Err(Diagnostic::error("binary output would garble the terminal")
                    .hint("redirect it, or name a file with `-o`"));
            }
            return print(bytes);
        };
        let failure =
            |cause: &str| Diagnostic::error(format!("cannot write `{}`: {cause}", path.display()));
        let refusal = |cause| Err(failure(cause).hint("choose another name with `-o`"));
        let is = |other: io::Result<Handle>| {
            other.is_ok_and(|other| Handle::from_path(path).is_ok_and(|file| file == other))
        };
        let is_it = |source: &Path| match is_standard_stream(source) {
            true => is(Handle::stdin()),
            false => source.is_file() && is(Handle::from_path(source)),
        };
        // The file that was named counts even if `--emit runtime` never read it.
        let read = sources.files().iter().filter_map(|source| source.path.as_deref());
        let mut all_sources = read.chain(arguments.file.as_deref());
        let names_a_folder = path.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
        let written = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return refusal("it is a folder"),
            // A device or a pipe is written to, not replaced.
            Ok(old) if !old.is_file() => fs::write(path, bytes),
            Ok(_) if all_sources.any(is_it) => {
                return refusal("it is the program's source");
            }
            Ok(_) if language_by_extension(path).is_some() => {
                return refusal("it is a source file, by its extension");
            }
            Ok(_) if is(Handle::stdout()) => return print(bytes),
            // A symbolic link stays, and its file is replaced.
            Ok(_) => fs::canonicalize(path).and_then(|real| replace(&real, bytes, kind)),
            Err(error) if names_a_folder => Err(error),
            Err(_) => replace(path, bytes, kind),
        };
        written.map_err(|error| match error.kind() {
            ErrorKind::NotFound => failure("its folder does not exist"),
            _ => failure(&cause(&error)),
        })
    }
}

/// The name in the current folder of a result that is not text.
fn default_name(Build { file, emit, code, .. }: &Build) -> Option<PathBuf> {
    let stem = file.as_deref().filter(|file| !is_standard_stream(file)).and_then(Path::file_stem);
    let windows = code.target().system == System::Windows;
    let suffix = match emit {
        Emit::Exe if windows => ".exe",
        Emit::Exe if stem.is_none() => ".out",
        Emit::Exe => "",
        Emit::Obj if windows => ".obj",
        Emit::Obj => ".o",
        Emit::Runtime => return Some(if windows { "runtime.lib" } else { "runtime.a" }.into()),
        Emit::Ast | Emit::Ir | Emit::Clif | Emit::Asm | Emit::Dot => return None,
    };
    let mut name = stem.unwrap_or("a".as_ref()).to_owned();
    name.push(suffix);
    Some(name.into())
}

/// Writes to standard output. A reader that stops early, like `head`, is no error.
pub fn print(bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut output = io::stdout();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write the output: {}", cause(&error))))
        }
        _ => Ok(()),
    }
}

/// Puts a new file at `path` in one step, so that an older one is never harmed, even while it runs.
pub fn replace(path: &Path, bytes: &[u8], kind: Emit) -> io::Result<()> {
    let folder = Path::new(".").join(path.parent().unwrap_or(path));
    let mode = if kind == Emit::Exe { 0o777 } else { 0o666 };
    let mut names = tempfile::Builder::new();
    names.prefix(".esoc-");

    #[cfg(target_os = "linux")]
    if let Some(draft) = write_unnamed(&folder, bytes, mode, &names)? {
        return Ok(draft.persist(path)?);
    }
    let mut draft = names.make_in(&folder, |name| create_new(name, mode))?;
    draft.as_file_mut().write_all(bytes)?;
    Ok(draft.into_temp_path().persist(path)?)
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
pub fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.write(true).create_new(true).open(path)
}
