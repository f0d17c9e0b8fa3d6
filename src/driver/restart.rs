//! Starting esoc again in an environment that suits its built-in linker and its allocator.
//!
//! A process cannot safely change its own environment, and the allocator reads it before `main`.

use std::env;
use std::process::{Command, ExitCode};

use crate::toolchain::link;

/// Unasked, mimalloc reserves 1 GiB of addresses, and glibc 64 MiB for each thread. Under a limit that
/// just allows this, nothing is left for the stacks.
const SMALL_ARENAS: [(&str, &str); 2] =
    [("MIMALLOC_ARENA_RESERVE", "32MiB"), ("MALLOC_ARENA_MAX", "1")];

/// Runs this command line in a new esoc, and gives its exit code, if the environment must change.
///
/// If the new esoc does not start, this one carries on, and refuses to link if the linker would obey
/// a variable.
pub fn in_suitable_environment() -> Option<ExitCode> {
    let is_missing = |(name, _): &(&str, _)| env::var_os(name).is_none() && addresses_are_limited();
    let missing = Vec::from_iter(SMALL_ARENAS.into_iter().filter(is_missing));
    if missing.is_empty() && link::wild_variables().next().is_none() {
        return None;
    }
    let mut esoc = Command::new(env::current_exe().ok()?);
    esoc.args(env::args_os().skip(1)).envs(missing);
    for name in link::wild_variables() {
        esoc.env_remove(name);
    }
    #[cfg(unix)]
    let _ = std::os::unix::process::CommandExt::exec(&mut esoc);
    super::child::run(&mut esoc).ok().map(super::child::pass_on)
}

/// Whether `ulimit -v` or `ulimit -d` is set, on the one system where esoc uses those allocators.
fn addresses_are_limited() -> bool {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().any(|limit| getrlimit(limit).current.is_some())
    }
    #[cfg(not(target_os = "linux"))]
    false
}
