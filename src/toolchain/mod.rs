//! Turns an object file into an executable: finds or builds the runtime's archive, and links.

pub mod archive;
pub mod cache;
pub mod link;
pub mod recipe;

use crate::diagnostic::Diagnostic;
use crate::target::Target;

/// Links `object` with the runtime. If that must be built first, `progress` is told.
pub fn executable(
    object: Vec<u8>,
    target: Target,
    debug: bool,
    progress: &dyn Fn(&str),
) -> Result<Vec<u8>, Diagnostic> {
    link::link(link::Job { target, object, runtime: archive::load(target, progress)?, debug })
}
