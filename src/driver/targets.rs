//! The table that `esoc targets` prints.

use crate::target::Target;
use crate::toolchain::archive::{self, Readiness};
use crate::toolchain::link;
use crate::toolchain::recipe::Toolchain;

/// A line for each target, which says that it is ready or what it needs.
pub fn table() -> String {
    let toolchains = Toolchain::on_path();
    let line = |target| {
        let state = match (archive::readiness(target, &toolchains), link::requirement(target)) {
            (Readiness::Needs(rust), Some(linker)) => format!("needs {rust}; and {linker}"),
            (Readiness::Needs(rust), None) => format!("needs {rust}"),
            (_, Some(linker)) => format!("needs {linker}"),
            (Readiness::Built, None) if target == Target::host() => "ready (this machine)".into(),
            (Readiness::Built, None) => "ready".into(),
            (Readiness::Buildable, None) => "ready (builds its runtime on first use)".into(),
        };
        format!("{target:<16}{state}\n")
    };
    Target::ALL.map(line).concat()
}
