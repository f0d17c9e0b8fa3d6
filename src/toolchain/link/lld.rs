//! Linking with LLVM's linker, for the targets that Wild lacks.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use super::{EXECUTABLE, Job, OBJECT, RUNTIME};
use crate::diagnostic::Diagnostic;
use crate::target::{Cpu, System};
use crate::toolchain::cache::{self, Cache};
use crate::toolchain::recipe::{self, OLDEST_MACOS, Toolchain};

pub const REQUIREMENT: &str =
    "the linker LLD, which comes with Rust (https://rustup.rs) or as your system's package `lld`";

/// Stands in for Apple's SDK: the names that a program may take from the system's library.
const LIBSYSTEM: (&str, &[u8]) = ("libSystem.tbd", include_bytes!("libSystem.tbd"));

pub fn link(job: &Job) -> Result<Vec<u8>, Diagnostic> {
    let lld = find().ok_or_else(|| {
        super::failure(job.target, "there is no linker").hint(format!("it needs {REQUIREMENT}"))
    })?;
    let folder = cache::scratch_folder()?;
    run(&lld, job, folder.path())
        .map_err(|error| super::failure(job.target, format!("`{}`: {error}", lld.display())))
}

pub fn find() -> Option<PathBuf> {
    if let Some(chosen) = env::var_os("ESOC_LLD").and_then(|path| std::path::absolute(path).ok()) {
        return Some(chosen);
    }
    // Asking each toolchain where it lives takes longer than linking, so the answer is kept.
    let cache = Cache::locate().ok();
    cache.as_ref().and_then(|cache| cache.recall("lld")).or_else(|| {
        let lld = search()?;
        cache.inspect(|cache| cache.remember("lld", &lld));
        Some(lld)
    })
}

fn search() -> Option<PathBuf> {
    let toolchains = Toolchain::on_path();
    let hosts = toolchains.iter().filter_map(|toolchain| fs::read_dir(toolchain.rustlib()).ok());
    let bundled = hosts.flatten().flatten().map(|host| host.path().join("bin"));
    bundled
        .chain(recipe::path_folders())
        .flat_map(|bin| {
            ["rust-lld", "lld", "ld.lld"].map(|name| bin.join(recipe::program_file(name)))
        })
        .find(|program| program.is_file())
}

fn run(lld: &Path, job: &Job, folder: &Path) -> io::Result<Vec<u8>> {
    for (name, contents) in [(OBJECT, &*job.object), (RUNTIME, &job.runtime), LIBSYSTEM] {
        fs::write(folder.join(name), contents)?;
    }
    let mut command = Command::new(lld);
    // LLD reads further options from these.
    command.env_remove("LINK").env_remove("_LINK_").env_remove("LLD_REPRODUCE");
    match job.target.system {
        System::Linux => command.args(super::elf_arguments(job)).arg("--threads=1"),
        System::Windows => command
            .args(["-flavor", "link", "/machine:x64", "/subsystem:console", "/entry:esoc_enter"])
            .args(["/nodefaultlib", "/opt:ref", "/timestamp:0", "/threads:1", OBJECT, RUNTIME])
            .arg(format!("/out:{EXECUTABLE}")),
        System::MacOs => command
            .args(["-flavor", "darwin", "-arch"])
            .args(match job.target.cpu {
                Cpu::Aarch64 => ["arm64", "-adhoc_codesign"],
                _ => ["x86_64", "-no_adhoc_codesign"],
            })
            .args(["-platform_version", "macos", OLDEST_MACOS, OLDEST_MACOS, "-e", "_esoc_enter"])
            .args(["-dead_strip", "-S", "-x", "-no_exported_symbols", "--threads=1"])
            .args([OBJECT, RUNTIME, LIBSYSTEM.0, "-o", EXECUTABLE]),
    };
    let output = command.current_dir(folder).stdin(Stdio::null()).output()?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        return Err(io::Error::other(format!("{}\n{log}", output.status).trim_end()));
    }
    fs::read(folder.join(EXECUTABLE))
}
