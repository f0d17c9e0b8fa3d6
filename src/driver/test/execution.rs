//! Runs a program under test, in its own folder, within limits on its time and its output.

use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::{Mutex, mpsc};
use std::thread;
use std::time::Duration;

use super::case::{Case, Ending};
use crate::driver::run::command_for;
use crate::driver::streams::cause;
use crate::toolchain::cache;

/// In bytes: how much more than is expected a program may print, and how much of its errors is kept.
const MOST_OUTPUT: usize = 64 << 20;
const MOST_ERRORS: u64 = 64 << 10;

pub fn run(executable: &[u8], case: &Case, timeout: Duration) -> Result<Ending, String> {
    let input = case.input()?.map_or_else(Stdio::null, Stdio::from);
    let folder = cache::scratch_folder().map_err(|error| error.message)?;
    let failure = |error| format!("cannot run it: {}", cause(&error));
    let mut child = start(executable, folder.path(), case, input).map_err(failure)?;
    // Only Linux lets a running program's file go, so that Ctrl-C leaves nothing behind.
    #[cfg(target_os = "linux")]
    drop(folder);

    let most = MOST_OUTPUT + case.output.as_ref().map_or(0, Vec::len);
    let (stdout, stderr) = child.stdout.take().zip(child.stderr.take()).expect("both are piped");
    let (output, errors) = thread::scope(|scope| {
        let (sender, output) = mpsc::channel();
        scope.spawn(move || sender.send(first_bytes(stdout, most as u64)));
        let errors = scope.spawn(move || {
            let mut stderr = stderr;
            let kept = first_bytes(&mut stderr, MOST_ERRORS);
            let _ = io::copy(&mut stderr, &mut io::sink());
            kept
        });
        // The output ends only when the program does.
        let output = output.recv_timeout(timeout).ok();
        if output.as_ref().is_none_or(|output| output.len() == most) {
            let _ = child.kill();
        }
        (output, errors.join().unwrap_or_default())
    });
    let status = child.wait().map_err(failure)?;
    match (output, status.code().and_then(|code| u8::try_from(code).ok())) {
        (None, _) => {
            Err(format!("it is still running after {timeout:?}, the limit of `--timeout`"))
        }
        (Some(output), _) if output.len() == most => {
            Err(format!("it prints over {} MiB too much", MOST_OUTPUT >> 20))
        }
        (Some(output), Some(status)) => Ok(Ending { output, errors, status }),
        (Some(_), None) => Err(format!("it was ended from outside: {status}")),
    }
}

fn start(executable: &[u8], folder: &Path, case: &Case, input: Stdio) -> io::Result<Child> {
    // A child that started while another's file was being written would keep that file from running.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock();
    command_for(executable, folder)?
        .args(&case.arguments)
        .current_dir(Path::new(".").join(case.program.parent().unwrap_or(Path::new(""))))
        .stdin(input)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
}

/// A pipe that fails has ended.
fn first_bytes(pipe: impl Read, most: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = pipe.take(most).read_to_end(&mut bytes);
    bytes
}
