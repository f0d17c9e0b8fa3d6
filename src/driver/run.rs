//! Running an executable that exists only in memory, leaving no file behind.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{Command, ExitCode};

use super::contents::Contents;
use super::streams::cause;
use super::{child, replace};
use crate::diagnostic::Diagnostic;
use crate::toolchain::{cache, recipe};

pub fn execute(
    executable: &[u8],
    source: &Path,
    arguments: &[OsString],
) -> Result<ExitCode, Diagnostic> {
    // This returns only if the system forbids it.
    #[cfg(target_os = "linux")]
    let _ = become_program(executable, source, arguments);

    run_as_child(executable, arguments, cache::scratch_folder()?).map_err(|error| {
        Diagnostic::error(format!("cannot run `{}`: {}", source.display(), cause(&error)))
    })
}

/// Replaces this process with the program, so that signals and the terminal reach it directly.
#[cfg(target_os = "linux")]
fn become_program(
    executable: &[u8],
    source: &Path,
    arguments: &[OsString],
) -> io::Result<std::convert::Infallible> {
    use std::io::Write;
    use std::os::unix::process::CommandExt;

    use rustix::fs::{MemfdFlags, memfd_create};

    let mut file = std::fs::File::from(memfd_create("esoc", MemfdFlags::CLOEXEC)?);
    file.write_all(executable)?;
    Err(Command::new(replace::descriptor_path(&file)).arg0(source).args(arguments).exec())
}

/// Writes the executable into `folder`, and gives the command that starts it.
pub fn command_for(executable: &[u8], folder: &Path) -> io::Result<Command> {
    let path = folder.join(recipe::program_file("program"));
    replace::replace(&path, executable, Contents::Executable)?;
    Ok(Command::new(std::path::absolute(path)?))
}

fn run_as_child(
    executable: &[u8],
    arguments: &[OsString],
    folder: tempfile::TempDir,
) -> io::Result<ExitCode> {
    // The file stays until the program has ended. Windows cannot remove it sooner, and macOS
    // checks a new executable by its path after it starts, and kills it if the check fails.
    let status = child::run(command_for(executable, folder.path())?.args(arguments))?;
    drop(folder);
    Ok(child::pass_on(status))
}
