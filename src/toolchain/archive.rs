//! The runtime's archive for each target: carried inside esoc, or built on first use and cached.

use std::borrow::Cow;

use super::cache::Cache;
use super::recipe::{self, OLDEST_RUST, Toolchain};

use crate::diagnostic::Diagnostic;
use crate::target::Target;

// `SOURCE` has the runtime's files by path, and `ARCHIVES` the archives by target name.
include!(concat!(env!("OUT_DIR"), "/embedded.rs"));

/// Whether a target's runtime is there, can be built, or needs something installed.
pub enum Readiness {
    Built,
    Buildable,
    /// What to install.
    Needs(String),
}

pub fn readiness(target: Target, toolchains: &[Toolchain]) -> Readiness {
    let is_cached = |cache: Cache| cache.load(target, &key(target)).is_some();
    if embedded(target).is_some() || Cache::locate().is_ok_and(is_cached) {
        Readiness::Built
    } else if Toolchain::choose(toolchains, target.rust_triple()).is_none() {
        Readiness::Needs(requirement(target, toolchains))
    } else if Cache::locate().is_ok_and(|cache| cache.is_writable()) {
        Readiness::Buildable
    } else {
        Readiness::Needs("ESOC_CACHE_DIR to name a folder that esoc may write to".into())
    }
}

/// The archive for `target`. If that means a wait, `progress` is told the reason.
pub fn load(target: Target, progress: &dyn Fn(&str)) -> Result<Cow<'static, [u8]>, Diagnostic> {
    if let Some(archive) = embedded(target) {
        return Ok(archive.into());
    }
    let (cache, key) = (Cache::locate()?, key(target));
    if let Some(archive) = cache.load(target, &key) {
        return Ok(archive.into());
    }

    let toolchains = Toolchain::on_path();
    let toolchain = Toolchain::choose(&toolchains, target.rust_triple()).ok_or_else(|| {
        Diagnostic::error(format!("no Rust toolchain here can build the runtime for {target}"))
            .hint(format!("it needs {}", requirement(target, &toolchains)))
    })?;
    let build = cache.lock_build_folder(target, || {
        progress(&format!("waiting for another esoc to build the runtime for {target}"));
    })?;
    if let Some(archive) = cache.load(target, &key) {
        return Ok(archive.into());
    }
    progress(&format!("building the runtime for {target}; this happens only once"));
    let archive = toolchain
        .build(target, target.rust_triple(), SOURCE.iter().copied(), build.path())
        .map_err(|error| {
            Diagnostic::error(format!("cannot build the runtime for {target}: {error}"))
        })?;
    cache.store(build, target, &key, &archive)?;
    Ok(archive.into())
}

fn embedded(target: Target) -> Option<&'static [u8]> {
    ARCHIVES.iter().find(|(name, _)| *name == target.name()).map(|(_, archive)| *archive)
}

/// The cache key for `target`: a hash of the runtime's source and of how it is built.
fn key(target: Target) -> blake3::Hash {
    let recipe = (target.rust_triple(), include_bytes!("recipe.rs").as_slice());
    let mut hasher = blake3::Hasher::new();
    for (name, contents) in SOURCE.iter().chain([&recipe]) {
        hasher.update(format!("{name} {}\n", contents.len()).as_bytes()).update(contents);
    }
    hasher.finalize()
}

fn requirement(target: Target, toolchains: &[Toolchain]) -> String {
    let command = format!("`rustup target add {}`", target.rust_triple());
    let rustup = recipe::program_file("rustup");
    let has_rustup = recipe::path_folders().iter().any(|folder| folder.join(&rustup).is_file());
    match (!toolchains.is_empty(), has_rustup) {
        (true, true) => command,
        (true, false) => "the source of Rust's library, often the package `rust-src`".into(),
        (false, true) => format!("Rust {OLDEST_RUST} or later (`rustup update`), then {command}"),
        (false, false) => {
            format!("Rust {OLDEST_RUST} or later (https://rustup.rs), then {command}")
        }
    }
}
