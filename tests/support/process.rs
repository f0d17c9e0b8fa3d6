//! Runs a process with given input and a time limit.

use std::fmt;
use std::io::{ErrorKind, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// How a process ended, and what it wrote.
#[derive(Clone, PartialEq, Eq)]
pub struct Outcome {
    /// `None` if a signal or the time limit ended it.
    pub status: Option<i32>,
    pub timed_out: bool,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const MOST_SHOWN: usize = 4000;
        match self.status {
            Some(status) => write!(f, "status {status}")?,
            None if self.timed_out => write!(f, "still running at the time limit")?,
            None => write!(f, "ended by a signal")?,
        }
        let shown = &self.stdout[..self.stdout.len().min(MOST_SHOWN)];
        write!(f, "\nstdout: \"{}\"\nstderr: {}", shown.escape_ascii(), self.stderr)
    }
}

pub fn run(command: &mut Command, input: &[u8], limit: Duration) -> Outcome {
    // A program that prints without end must not use up the test's memory.
    run_keeping(command, input, limit, 256 << 20)
}

/// Closes each of the process's outputs after `most_kept` bytes.
pub fn run_keeping(
    command: &mut Command,
    input: &[u8],
    limit: Duration,
    most_kept: usize,
) -> Outcome {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = start(command);
    let mut stdin = child.stdin.take().unwrap();
    let (stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    thread::scope(|scope| {
        // A program may end without reading all of its input.
        scope.spawn(move || stdin.write_all(input).ok());
        let (stdout, stderr) =
            (scope.spawn(|| drain(stdout, most_kept)), scope.spawn(|| drain(stderr, most_kept)));
        let status = wait(&mut child, limit);
        Outcome {
            status: status.and_then(|status| status.code()),
            timed_out: status.is_none(),
            stdout: stdout.join().unwrap(),
            stderr: String::from_utf8_lossy(&stderr.join().unwrap()).into_owned(),
        }
    })
}

fn start(command: &mut Command) -> Child {
    loop {
        match command.spawn() {
            // A child that another thread has just forked may still hold the executable open.
            Err(error) if error.kind() == ErrorKind::ExecutableFileBusy => thread::yield_now(),
            started => return started.unwrap_or_else(|error| panic!("{command:?}: {error}")),
        }
    }
}

fn drain(pipe: impl Read, most_kept: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    pipe.take(most_kept as u64).read_to_end(&mut bytes).unwrap();
    bytes
}

/// Waits for `child` to end, or kills it at the limit.
fn wait(child: &mut Child, limit: Duration) -> Option<ExitStatus> {
    let start = Instant::now();
    loop {
        if let Some(status) = child.try_wait().unwrap() {
            return Some(status);
        }
        if start.elapsed() > limit {
            child.kill().unwrap();
            child.wait().unwrap();
            return None;
        }
        // Most programs end at once, so the pauses start short.
        thread::sleep((start.elapsed() / 16).min(Duration::from_millis(20)));
    }
}
