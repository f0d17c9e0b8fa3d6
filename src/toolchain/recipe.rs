//! How the runtime is built from its source: by `build.rs`, and by esoc on a target's first use.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use crate::target::{Cpu, System, Target};

/// The oldest Rust that builds the runtime.
pub const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");

/// The oldest macOS that programs run on.
pub const OLDEST_MACOS: &str = "11.0";

/// An installation of Rust.
pub struct Toolchain {
    cargo: PathBuf,
    rustc: PathBuf,
    sysroot: PathBuf,
}

impl Toolchain {
    /// The toolchain of these two programs, if they work and are recent enough.
    pub fn new(cargo: PathBuf, rustc: PathBuf) -> Option<Self> {
        let ask = |question: &str| {
            let mut command = Command::new(&rustc);
            // In a project's folder, rustup would pick, or even fetch, that project's toolchain.
            if let Some(root) = rustc.ancestors().last().filter(|root| root.has_root()) {
                command.current_dir(root);
            }
            let output = command.arg(question).stdin(Stdio::null()).output().ok()?;
            String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
        };
        if release(ask("--version")?.strip_prefix("rustc ")?) < release(OLDEST_RUST) {
            return None;
        }
        let sysroot = ask("--print=sysroot")?.trim_end().into();
        Some(Self { cargo, rustc, sysroot })
    }

    /// Every usable toolchain on `PATH`, in order.
    pub fn on_path() -> Vec<Self> {
        let in_folder = |folder: PathBuf| {
            let [cargo, rustc] = ["cargo", "rustc"].map(|name| folder.join(program_file(name)));
            (cargo.is_file() && rustc.is_file()).then(|| Self::new(cargo, rustc))?
        };
        path_folders().into_iter().filter_map(in_folder).collect()
    }

    /// The first toolchain that has the `core` of `triple`, else the first that can build it.
    pub fn choose<'a>(toolchains: &'a [Self], triple: &str) -> Option<&'a Self> {
        let with_core = toolchains.iter().find(|toolchain| toolchain.has_core(triple));
        with_core.or_else(|| toolchains.iter().find(|toolchain| toolchain.has_library_source()))
    }

    /// The folder that holds a folder for each installed target.
    pub fn rustlib(&self) -> PathBuf {
        self.sysroot.join("lib").join("rustlib")
    }

    fn has_core(&self, triple: &str) -> bool {
        let files = fs::read_dir(self.rustlib().join(triple).join("lib")).into_iter().flatten();
        files.flatten().any(|file| file.file_name().to_string_lossy().starts_with("libcore-"))
    }

    fn has_library_source(&self) -> bool {
        self.rustlib().join("src/rust/library/core/Cargo.toml").is_file()
    }

    /// Builds the runtime's `files` in `folder`, an absolute path, and returns the archive.
    pub fn build<'a>(
        &self,
        target: Target,
        triple: &str,
        files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
        folder: &Path,
    ) -> io::Result<Vec<u8>> {
        unpack(files, folder)?;
        let output = self.command(target, triple, folder).output()?;
        if !output.status.success() {
            let log = String::from_utf8_lossy(&output.stderr);
            return Err(io::Error::other(format!("cargo failed:\n{}", log.trim_end())));
        }
        let products = folder.join("target").join(triple).join("runtime");
        let archive =
            if triple.ends_with("msvc") { "esoc_runtime.lib" } else { "libesoc_runtime.a" };
        fs::read(products.join(archive))
    }

    fn command(&self, target: Target, triple: &str, folder: &Path) -> Command {
        let mut cargo = Command::new(&self.cargo);
        for (name, _) in env::vars_os() {
            if changes_the_build(&name.to_string_lossy()) {
                cargo.env_remove(name);
            }
        }
        // With a lock file, Cargo stays off the network if the crates were fetched before.
        cargo.args(["build", "--quiet", "--locked", "--profile=runtime", "--target", triple]);
        cargo.current_dir(folder).stdin(Stdio::null());
        // Setting these, instead of removing them, also overrides any Cargo configuration file.
        cargo
            .env("CARGO_TARGET_DIR", folder.join("target"))
            .env("CARGO_BUILD_BUILD_DIR", folder.join("target"))
            .env("CARGO_ENCODED_RUSTFLAGS", self.flags(target))
            .env("CARGO_INCREMENTAL", "0")
            .env("MACOSX_DEPLOYMENT_TARGET", OLDEST_MACOS)
            .env("RUSTC", &self.rustc)
            .env("RUSTC_WRAPPER", "")
            .env("RUSTC_WORKSPACE_WRAPPER", "");
        if !self.has_core(triple) {
            cargo.env("RUSTC_BOOTSTRAP", "1");
            cargo.args(["-Zbuild-std=core,alloc", "-Zbuild-std-features="]);
        }
        cargo
    }

    fn flags(&self, target: Target) -> OsString {
        let mut flags = OsString::from(match target.system {
            System::Linux | System::Wasi => "-Crelocation-model=static",
            System::Windows | System::MacOs => "-Crelocation-model=pic",
        });
        if target.cpu == Cpu::X86_64 {
            // Unrolled further, the loops that add large integers keep their carry in the flags.
            flags.push("\x1f-Cllvm-args=-unroll-partial-threshold=100");
        }
        // Nothing in the archive may depend on where it was built.
        let cargo_home = env::var_os("CARGO_HOME").map(PathBuf::from);
        let cargo_home = cargo_home.or_else(|| Some(env::home_dir()?.join(".cargo")));
        for folder in cargo_home.iter().chain([&self.sysroot]) {
            flags.push("\x1f--remap-path-prefix=");
            flags.push(folder);
            flags.push("=");
        }
        flags
    }
}

/// The absolute folders on `PATH`. A relative one could run a program from the current folder.
pub fn path_folders() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).filter(|folder| folder.is_absolute()).collect()
}

pub fn program_file(name: &str) -> String {
    format!("{name}{}", env::consts::EXE_SUFFIX)
}

/// The major and minor numbers at the start of `version`.
fn release(version: &str) -> Vec<u32> {
    version.split('.').take(2).map_while(|number| number.parse().ok()).collect()
}

/// Whether an environment variable is meant for the user's own builds. Those that say where
/// crates and toolchains come from are kept.
fn changes_the_build(name: &str) -> bool {
    ["RUSTC", "RUSTFLAGS", "CARGO_BUILD_", "CARGO_CFG_", "CARGO_FEATURE_", "CARGO_PROFILE_"]
        .iter()
        .chain(&["CARGO_TARGET_", "CARGO_UNSTABLE_"])
        .any(|prefix| name.starts_with(prefix))
}

/// Writes the source as a Cargo package. What was built in `folder` before stays built, unless its
/// source has changed.
fn unpack<'a>(
    files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
    folder: &Path,
) -> io::Result<()> {
    // `cargo package` would leave out a folder that held a file named Cargo.toml.
    let path = |name: &str| folder.join(name.strip_suffix(".in").unwrap_or(name));
    let files = Vec::from_iter(files.into_iter().map(|(name, contents)| (path(name), contents)));
    if files.iter().all(|(path, contents)| fs::read(path).is_ok_and(|old| old == *contents)) {
        return Ok(());
    }
    if folder.join("src").exists() {
        fs::remove_dir_all(folder.join("src"))?;
    }
    for (path, contents) in files {
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, contents)?;
    }
    Ok(())
}
