//! A mutant's first run, within bounds on time, memory and output, which decides whether it is kept.

use std::process::Command;
use std::time::Duration;

use esoc::Target;

use super::originals::Original;
use crate::compiler::compile_with;
use crate::support::{Outcome, options_for, run_keeping};

const MOST_TIME: Duration = Duration::from_millis(500);
const MOST_KIBIBYTES: u32 = 128 << 10;
const MOST_OUTPUT: usize = 1 << 20;

/// What `source` does at `-O0`, if it ends within the bounds. It runs on the host, since an emulator
/// would not fit in the memory.
pub fn outcome(original: &Original, source: &str) -> Result<Option<Outcome>, String> {
    let mut options = options_for(&original.flags_in(&["-O0"]));
    options.target = Target::host();
    let executable =
        compile_with(original.name(), source, &options).map_err(|why| format!("-O0: {why}"))?;
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("ulimit -v {MOST_KIBIBYTES} && exec \"$0\""));
    let outcome = run(command.arg(&executable.path), &original.input, MOST_TIME);
    // How far a program gets with its memory and its stack depends on the mode.
    let ran_out = ["out of memory", "out of stack"].iter().any(|it| outcome.stderr.contains(it));
    if ran_out || outcome.timed_out || outcome.stdout.len() == MOST_OUTPUT {
        return Ok(None);
    }
    match outcome.status {
        Some(_) if outcome.stderr.is_empty() || outcome.stderr.contains(": error: ") => {
            Ok(Some(outcome))
        }
        _ => Err(format!("-O0: {outcome:?}")),
    }
}

/// A program that prints too much ends, as its pipe is closed.
pub fn run(command: &mut Command, input: &[u8], limit: Duration) -> Outcome {
    run_keeping(command, input, limit, MOST_OUTPUT)
}
