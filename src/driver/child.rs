//! Running another process in esoc's place, while esoc stays alive to clean up after it.

use std::io;
use std::process::{Command, ExitCode, ExitStatus};

#[cfg(unix)]
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};

/// The signals that ask a process to end.
#[cfg(unix)]
const FORWARDED: [i32; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];

/// Runs `command` to its end. A signal that asks esoc to end goes to the child instead.
#[cfg(unix)]
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
    use rustix::process::{Pid, Signal, kill_process};

    // The child starts first, so that it inherits the signals that are ignored, as under `nohup`.
    let mut child = command.spawn()?;
    let Ok(mut signals) = signal_hook::iterator::Signals::new(FORWARDED.iter().chain([&SIGCHLD]))
    else {
        return child.wait();
    };
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        for signal in signals.wait().filter(|signal| FORWARDED.contains(signal)) {
            let _ =
                Signal::from_named_raw(signal).map(|it| kill_process(Pid::from_child(&child), it));
        }
    }
}

/// Runs `command` to its end. The console sends Ctrl-C to the child too, so esoc ignores it.
#[cfg(windows)]
pub fn run(command: &mut Command) -> io::Result<ExitStatus> {
    let _ = ctrlc::set_handler(|| {});
    command.status()
}

/// The exit code that stands for a child's `status`. If a forwarded signal ended the child, it now
/// ends esoc, for only then does a shell stop its script at Ctrl-C.
pub fn pass_on(status: ExitStatus) -> ExitCode {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        if FORWARDED.contains(&signal) {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        // As a shell reports it.
        return ExitCode::from(128 + signal as u8);
    }
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    code.map_or(ExitCode::FAILURE, ExitCode::from)
}
