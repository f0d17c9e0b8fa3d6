//! Starting esoc again without the environment variables that its built-in linker would obey.
//!
//! A process cannot safely remove variables from its own environment.

use std::env;
use std::process::{Command, ExitCode};

use crate::toolchain::link;

/// Runs this command line in a new esoc, and gives its exit code, if any such variable is set.
///
/// If the new esoc does not start, this one carries on, and refuses to link.
pub fn without_linker_variables() -> Option<ExitCode> {
    link::wild_variables().next()?;
    let mut esoc = Command::new(env::current_exe().ok()?);
    esoc.args(env::args_os().skip(1));
    for name in link::wild_variables() {
        esoc.env_remove(name);
    }
    #[cfg(unix)]
    let _ = std::os::unix::process::CommandExt::exec(&mut esoc);
    super::child::run(&mut esoc).ok().map(super::child::pass_on)
}
