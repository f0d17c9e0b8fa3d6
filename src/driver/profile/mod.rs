//! `esoc profile`: runs a program that counts its statements, and then reports the counts.

mod report;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitStatus;
use std::{fs, path};

use super::cli::{MessageFormat, Run};
use super::report::Reporter;
use super::session::Session;
use super::streams::{Blocking, cause};
use super::{Outcome, child};
use crate::diagnostic::Diagnostic;
use crate::frontend::probes::Observer;
use crate::toolchain::cache;
use crate::{Options, Output};
use report::Profile;

const COUNTS: &str = "counts";

pub fn run(Run { file, arguments, code, reading, messages }: &Run) -> Outcome {
    code.require_host("profile");
    let mut session = Session::new(Reporter::new(*messages, true), Some(file));
    let failure = |error| {
        Diagnostic::error(format!("cannot profile `{}`: {}", file.display(), cause(&error)))
    };
    let folder = session.or_report(cache::scratch_folder())?;
    let counters =
        session.or_report(path::absolute(folder.path().join(COUNTS)).map_err(failure))?;
    let observer = Some(Observer::Counters(counters.to_string_lossy().into()));
    let options = Options { observer, ..code.options(reading) };

    let mut checked = session.check(file, &options)?;
    let (probes, sources) = session.or_report(checked.probes())?;
    let executable = session.finish(checked, &options, Output::Executable)?;
    let ran = count(&executable, arguments, folder.path(), probes.len());
    let (status, counts) = session.or_report(ran.map_err(failure))?;
    drop(folder);

    let profile = Profile::new(&sources, &probes, &counts);
    let text = match messages.message_format {
        MessageFormat::Human => profile.to_string(),
        MessageFormat::Json => profile.to_json().to_string() + "\n",
    };
    // There is nowhere left to report a failure to.
    let _ = Blocking(io::stderr()).write_all(text.as_bytes());
    Ok(child::pass_on(status))
}

/// Runs the program to its end, however that comes, and gives what each of its probes counted.
fn count(
    executable: &[u8],
    arguments: &[OsString],
    folder: &Path,
    probes: usize,
) -> io::Result<(ExitStatus, Vec<u64>)> {
    fs::write(folder.join(COUNTS), vec![0; size_of::<u64>() * probes])?;
    let status = child::run(super::run::command_for(executable, folder)?.args(arguments))?;
    let bytes = fs::read(folder.join(COUNTS))?;
    Ok((status, bytes.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word)).collect()))
}
