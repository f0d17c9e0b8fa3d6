//! Linking with LLVM's linker, for the targets that Wild lacks.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io, iter};

use super::{EXECUTABLE, Job, OBJECT, RUNTIME};
use crate::diagnostic::Diagnostic;
use crate::target::{Cpu, System, Target};
use crate::toolchain::cache::{self, Cache};
use crate::toolchain::recipe::{self, OLDEST_MACOS, Toolchain};

/// Stands in for Apple's SDK: the names that a program may take from the system's library.
const LIBSYSTEM: (&str, &[u8]) = ("libSystem.tbd", include_bytes!("libSystem.tbd"));

/// The cache's name for the linker that was found last. Searching takes longer than linking.
const REMEMBERED: &str = "lld";

pub fn link(job: &Job) -> Result<Vec<u8>, Diagnostic> {
    let (target, folder) = (job.target, cache::scratch_folder()?);
    let with_hint = |error: Diagnostic| error.hint(format!("it needs {}", requirement(target)));
    // A known linker's version is checked only after a failure, since that takes as long as a link.
    if let Some(lld) = Lld::chosen() {
        let result = lld.link(job, folder.path());
        return result.map_err(|error| if lld.supports(target) { error } else { with_hint(error) });
    }
    if let Some(lld) = Lld::remembered() {
        let result = lld.link(job, folder.path());
        if result.is_ok() || lld.supports(target) {
            return result;
        }
    }
    let lld = search(target).ok_or_else(|| with_hint(super::failure(target, "there is no linker")));
    lld?.link(job, folder.path())
}

pub fn is_available(target: Target) -> bool {
    match Lld::chosen() {
        Some(lld) => lld.supports(target),
        None => Lld::remembered().is_some_and(|it| it.supports(target)) || search(target).is_some(),
    }
}

pub fn requirement(target: Target) -> String {
    let linker = format!("the linker LLD {} or later", oldest_version(target));
    if Lld::chosen().is_some() {
        format!("ESOC_LLD to name {linker}")
    } else {
        format!(
            "{linker}, which comes with Rust (https://rustup.rs) or as your system's package `lld`"
        )
    }
}

fn oldest_version(target: Target) -> u32 {
    if target.cpu == Cpu::S390x { 18 } else { 14 }
}

/// The first LLD that starts and supports `target`: one that comes with Rust, else one on `PATH`.
fn search(target: Target) -> Option<Lld> {
    let toolchains = Toolchain::on_path();
    let hosts = toolchains.iter().filter_map(|toolchain| fs::read_dir(toolchain.rustlib()).ok());
    let bundled = hosts.flatten().flatten().map(|host| host.path().join("bin"));
    let lld = bundled
        .chain(recipe::path_folders())
        .flat_map(|bin| {
            ["rust-lld", "lld", "ld.lld"].map(|name| bin.join(recipe::program_file(name)))
        })
        .filter(|program| program.is_file())
        .map(Lld)
        .find(|lld| lld.supports(target))?;
    if let Ok(cache) = Cache::locate() {
        cache.remember(REMEMBERED, &lld.0);
    }
    Some(lld)
}

/// The path of a program that may be LLD.
struct Lld(PathBuf);

impl Lld {
    /// The one that the user named, which is never replaced by another.
    fn chosen() -> Option<Self> {
        std::path::absolute(env::var_os("ESOC_LLD")?).ok().map(Self)
    }

    fn remembered() -> Option<Self> {
        Cache::locate().ok()?.recall(REMEMBERED).map(Self)
    }

    /// Whether it starts, and is recent enough for `target`.
    fn supports(&self, target: Target) -> bool {
        self.version().is_some_and(|version| version >= oldest_version(target))
    }

    /// The major version, from a line such as `Debian LLD 14.0.6 (compatible with GNU linkers)`.
    fn version(&self) -> Option<u32> {
        let output = self.command().args(["-flavor", "gnu", "--version"]).output().ok()?;
        let line = String::from_utf8(output.stdout).ok().filter(|_| output.status.success())?;
        line.split_once("LLD ")?.1.split('.').next()?.parse().ok()
    }

    fn link(&self, job: &Job, folder: &Path) -> Result<Vec<u8>, Diagnostic> {
        let link = || {
            for (name, contents) in [(OBJECT, &*job.object), (RUNTIME, &job.runtime), LIBSYSTEM] {
                fs::write(folder.join(name), contents)?;
            }
            let mut command = self.command();
            add_arguments(&mut command, job);
            let output = command.current_dir(folder).output()?;
            if !output.status.success() {
                let log = String::from_utf8_lossy(&output.stderr);
                return Err(io::Error::other(format!("{}\n{log}", output.status).trim_end()));
            }
            fs::read(folder.join(EXECUTABLE))
        };
        link()
            .map_err(|error| super::failure(job.target, format!("`{}`: {error}", self.0.display())))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.0);
        // LLD takes further options from these, and the last makes it write an archive.
        command.env_remove("LINK").env_remove("_LINK_").env_remove("LLD_REPRODUCE");
        command.stdin(Stdio::null());

        // Rust's LLD may need its toolchain's libLLVM, and rely on rustup to say where that is.
        let (variable, folder) = cfg_select! {
            windows => ("PATH", "bin"),
            target_os = "macos" => ("DYLD_FALLBACK_LIBRARY_PATH", "lib"),
            _ => ("LD_LIBRARY_PATH", "lib"),
        };
        if let Some(sysroot) = self.sysroot() {
            let others = env::var_os(variable).filter(|others| !others.is_empty());
            let folders =
                iter::once(sysroot.join(folder)).chain(others.iter().flat_map(env::split_paths));
            command.envs(env::join_paths(folders).map(|folders| (variable, folders)));
        }
        command
    }

    /// The toolchain's folder, if this is `SYSROOT/lib/rustlib/HOST/bin/rust-lld`.
    fn sysroot(&self) -> Option<&Path> {
        let rustlib = self.0.ancestors().nth(3).filter(|folder| folder.ends_with("lib/rustlib"))?;
        rustlib.ancestors().nth(2)
    }
}

/// Only options that the oldest supported LLD has too.
fn add_arguments(command: &mut Command, job: &Job) {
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
            .args(["-dead_strip", "-S", "-x", "-exported_symbol", "_esoc_enter", "--threads=1"])
            .args([OBJECT, RUNTIME, LIBSYSTEM.0, "-o", EXECUTABLE]),
    };
}
