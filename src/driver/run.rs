//! Running an executable that exists only in memory, leaving no file behind.

use std::io;
use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus};

use super::cli::Emit;
use super::replace;
use super::report::cause;
use crate::diagnostic::Diagnostic;
use crate::toolchain::{cache, recipe};

pub fn execute(executable: &[u8], source: &Path) -> Result<ExitCode, Diagnostic> {
    // This returns only if the system forbids it.
    #[cfg(target_os = "linux")]
    let _ = become_program(executable, source);

    run_as_child(executable, cache::scratch_folder()?).map(exit_code).map_err(|error| {
        Diagnostic::error(format!("cannot run `{}`: {}", source.display(), cause(&error)))
    })
}

/// Turns this very process into the program, so that signals and the terminal reach it directly.
#[cfg(target_os = "linux")]
fn become_program(executable: &[u8], source: &Path) -> io::Result<std::convert::Infallible> {
    use std::io::Write;
    use std::os::unix::process::CommandExt;

    use rustix::fs::{MemfdFlags, memfd_create};

    let mut file = std::fs::File::from(memfd_create("esoc", MemfdFlags::CLOEXEC)?);
    file.write_all(executable)?;
    Err(Command::new(replace::descriptor_path(&file)).arg0(source).exec())
}

fn run_as_child(executable: &[u8], folder: tempfile::TempDir) -> io::Result<ExitStatus> {
    let path = folder.path().join(recipe::program_file("program"));
    replace::replace(&path, executable, Emit::Exe)?;
    // Windows cannot remove a running program, so esoc outlives a Ctrl-C in order to clean up.
    #[cfg(windows)]
    let _ = ctrlc::set_handler(|| {});
    let mut child = Command::new(path).spawn()?;
    #[cfg(unix)]
    drop(folder);
    child.wait()
}

fn exit_code(status: ExitStatus) -> ExitCode {
    // As a shell reports it.
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return ExitCode::from(128 + signal as u8);
    }
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    code.map_or(ExitCode::FAILURE, ExitCode::from)
}
