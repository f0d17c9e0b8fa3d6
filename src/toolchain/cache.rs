//! The user's cache folder, which keeps the runtimes that were built on first use.
//!
//! An entry is an archive followed by a checksum of it and its key, and appears by a rename. So an
//! entry that is damaged, cut short or meant for another esoc is simply a miss.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, io};

use blake3::Hash;
use tempfile::TempDir;

use crate::diagnostic::Diagnostic;
use crate::target::Target;

/// How long the entries of other versions of esoc are kept.
const KEPT_FOR: Duration = Duration::from_hours(30 * 24);

const HINT: &str = "set ESOC_CACHE_DIR to a folder that esoc may write to";

pub struct Cache {
    folder: PathBuf,
}

/// A new folder to build in, with the lock that keeps other builds for its target waiting.
pub struct BuildFolder {
    folder: TempDir,
    _lock: File,
}

impl BuildFolder {
    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

impl Cache {
    pub fn locate() -> Result<Self, Diagnostic> {
        let variable = |name| env::var_os(name).map(PathBuf::from);
        let usual = || {
            let caches = if cfg!(windows) {
                variable("LOCALAPPDATA")
            } else if cfg!(target_os = "macos") {
                Some(env::home_dir()?.join("Library/Caches"))
            } else {
                let chosen = variable("XDG_CACHE_HOME").filter(|folder| folder.is_absolute());
                chosen.or_else(|| Some(env::home_dir()?.join(".cache")))
            };
            Some(caches?.join("esoc"))
        };
        let chosen = variable("ESOC_CACHE_DIR").and_then(|path| std::path::absolute(path).ok());
        let folder = chosen.or_else(usual);
        let folder = folder.ok_or(Diagnostic::error("cannot find a cache folder").hint(HINT))?;
        Ok(Self { folder })
    }

    pub fn load(&self, target: Target, key: &Hash) -> Option<Vec<u8>> {
        let mut archive = fs::read(self.entry(target, key)).ok()?;
        let stored = archive.split_off(archive.len().checked_sub(blake3::OUT_LEN)?);
        (checksum(key, &archive) == *stored).then_some(archive)
    }

    pub fn is_writable(&self) -> bool {
        fs::create_dir_all(&self.folder).and_then(|()| tempfile::tempfile_in(&self.folder)).is_ok()
    }

    /// Waits until no other esoc builds for `target`, calling `on_wait` first if one does.
    pub fn lock_build_folder(
        &self,
        target: Target,
        on_wait: impl FnOnce(),
    ) -> Result<BuildFolder, Diagnostic> {
        let open = || {
            fs::create_dir_all(&self.folder)?;
            let lock = File::create(self.folder.join(format!("{target}.lock")))?;
            // Where the file system has no locks, two builds only waste time.
            let locked = match lock.try_lock() {
                Err(TryLockError::WouldBlock) => {
                    on_wait();
                    lock.lock().is_ok()
                }
                result => result.is_ok(),
            };
            if locked {
                self.sweep(target);
            }
            let folder = TempDir::with_prefix_in(format!("{target}-build-"), &self.folder)?;
            Ok(BuildFolder { folder, _lock: lock })
        };
        open().map_err(|error| self.unwritable(&error))
    }

    pub fn store(
        &self,
        build: BuildFolder,
        target: Target,
        key: &Hash,
        archive: &[u8],
    ) -> Result<(), Diagnostic> {
        let draft = build.path().join("entry");
        fs::write(&draft, [archive, checksum(key, archive).as_bytes()].concat())
            .and_then(|()| fs::rename(&draft, self.entry(target, key)))
            .map_err(|error| self.unwritable(&error))
    }

    /// The program that was last remembered as `name`, if it is still there.
    pub fn recall(&self, name: &str) -> Option<PathBuf> {
        let program = PathBuf::from(fs::read_to_string(self.note(name)).ok()?);
        program.is_file().then_some(program)
    }

    /// Records the path of `program`, if the cache can be written, to save a search next time.
    pub fn remember(&self, name: &str, program: &Path) {
        if let Some(program) = program.to_str() {
            let _ = fs::create_dir_all(&self.folder);
            let _ = fs::write(self.note(name), program);
        }
    }

    fn note(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}.path"))
    }

    fn entry(&self, target: Target, key: &Hash) -> PathBuf {
        self.folder.join(format!("{target}-{:.16}.runtime", key.to_hex().as_str()))
    }

    /// Removes what interrupted builds for `target` left behind, and its old entries.
    fn sweep(&self, target: Target) {
        for file in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = file.file_name().to_string_lossy().into_owned();
            let Some(rest) = name.strip_prefix(target.name()) else { continue };
            let age = file.metadata().and_then(|file| file.modified()).map(|time| time.elapsed());
            if rest.starts_with("-build-") {
                let _ = fs::remove_dir_all(file.path());
            } else if rest.ends_with(".runtime") && matches!(age, Ok(Ok(age)) if age > KEPT_FOR) {
                let _ = fs::remove_file(file.path());
            }
        }
    }

    fn unwritable(&self, error: &io::Error) -> Diagnostic {
        let folder = self.folder.display();
        Diagnostic::error(format!("cannot write to the cache `{folder}`: {error}")).hint(HINT)
    }
}

/// A new folder that is removed when dropped: in the temporary folder, or else in the cache.
pub fn scratch_folder() -> Result<TempDir, Diagnostic> {
    let in_cache = || {
        let cache = Cache::locate().ok()?;
        fs::create_dir_all(&cache.folder).ok()?;
        TempDir::with_prefix_in("scratch-", cache.folder).ok()
    };
    TempDir::with_prefix("esoc-").or_else(|error| {
        in_cache().ok_or_else(|| {
            Diagnostic::error(format!("cannot make a temporary folder: {error}")).hint(HINT)
        })
    })
}

fn checksum(key: &Hash, archive: &[u8]) -> Hash {
    blake3::keyed_hash(key.as_bytes(), archive)
}
