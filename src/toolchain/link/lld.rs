//! Linking with LLVM's linker, for macOS and s390x.

use std::collections::BTreeSet;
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
        return format!("ESOC_LLD to name {linker}");
    }
    let package = match Target::host().system {
        System::Windows => "with LLVM (https://llvm.org) on PATH",
        System::MacOs => "from `brew install lld`",
        // A distribution's plain `lld` is often older than that.
        _ if target.cpu == Cpu::S390x => "as your system's package `lld` or `lld-19`",
        _ => "as your system's package `lld`",
    };
    format!("{linker}, which comes with Rust (https://rustup.rs) or {package}")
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
        .flat_map(|bin| candidates(&bin))
        .filter(|program| program.is_file())
        .map(Lld)
        .find(|lld| lld.supports(target))?;
    if let Ok(cache) = Cache::locate() {
        cache.remember(REMEMBERED, &lld.0);
    }
    Some(lld)
}

/// The paths that LLD may have in `folder`: its usual names, then any such as Debian's `lld-19`.
fn candidates(folder: &Path) -> Vec<PathBuf> {
    let numbers =
        fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|file| {
            file.file_name().to_str()?.strip_prefix("lld-")?.parse::<u32>().ok()
        });
    let newest_first = BTreeSet::from_iter(numbers).into_iter().rev();
    let usual = ["rust-lld", "lld", "ld.lld"].map(recipe::program_file).into_iter();
    let names = usual.chain(newest_first.map(|number| format!("lld-{number}")));
    names.map(|name| folder.join(name)).collect()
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
            let arguments = match job.target.system {
                System::MacOs => mach_o_arguments(job),
                _ => super::elf_arguments(job),
            };
            let mut command = self.command();
            let output = command.args(arguments).arg("--threads=1").current_dir(folder).output()?;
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
        // This would make LLD write an archive of its input.
        command.env_remove("LLD_REPRODUCE");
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
fn mach_o_arguments(job: &Job) -> Vec<&'static str> {
    let mut arguments = vec!["-flavor", "darwin", "-arch"];
    arguments.extend(match job.target.cpu {
        Cpu::Aarch64 => ["arm64", "-adhoc_codesign"],
        _ => ["x86_64", "-no_adhoc_codesign"],
    });
    arguments.extend(["-platform_version", "macos", OLDEST_MACOS, OLDEST_MACOS]);
    arguments.extend(["-e", "_esoc_enter", "-exported_symbol", "_esoc_enter"]);
    arguments.extend(["-dead_strip", "-S", "-x", OBJECT, RUNTIME, LIBSYSTEM.0, "-o", EXECUTABLE]);
    arguments
}
