//! Reading source files.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::identity::Identity;
use super::streams::{Blocking, cause};
use crate::diagnostic::{self, Diagnostic};
use crate::source::SizeLimit;
use crate::{Files, Language};

/// Whether `path` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file at `path`.
pub fn name(path: &Path) -> &Path {
    if is_standard_stream(path) { Path::new("<stdin>") } else { path }
}

/// The limit for the program at `path`, whose language the user may have `chosen`.
pub fn size_limit(path: &Path, chosen: Option<&'static Language>) -> SizeLimit {
    Language::size_limit_of(chosen.or_else(|| Language::by_extension(path)))
}

/// The file system, as one program sees it.
#[derive(Default)]
pub struct Disk {
    /// The first path that led to each file. It stands for that file's hard links too.
    first_paths: FxHashMap<Identity, PathBuf>,
    used: Vec<PathBuf>,
}

impl Disk {
    /// Reads the file that the user named.
    pub fn read_program(&mut self, path: &Path, limit: SizeLimit) -> Result<Vec<u8>, Diagnostic> {
        let bytes = if is_standard_stream(path) {
            self.first_paths
                .extend(Identity::of_standard_input().map(|it| (it, name(path).into())));
            limit.read(Blocking(io::stdin()))
        } else {
            read_file(path, limit)
        };
        bytes.map_err(|error| unreadable(path, &error))
    }

    /// The files that were read for `USE`.
    pub fn used(&self) -> &[PathBuf] {
        &self.used
    }
}

impl Files for Disk {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        read_file(path, SizeLimit::AllBytes).inspect(|_| self.used.push(path.to_owned()))
    }

    fn canonical(&mut self, path: &Path) -> PathBuf {
        let Ok(identity) = Identity::of(path) else { return path.to_owned() };
        // A pipe has no canonical path, and keeps the one that it has.
        let resolve = || fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        self.first_paths.entry(identity).or_insert_with(resolve).clone()
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let shown = name(path).display();
    let failure = Diagnostic::error(format!("cannot read `{shown}`: {}", cause(error)));
    match (error.kind() == ErrorKind::NotFound).then(|| meant(path)).flatten() {
        Some(meant) => failure.hint(format!("did you mean `{meant}`?")),
        None => failure,
    }
}

pub fn read_file(path: &Path, limit: SizeLimit) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
    }
    limit.check_length(metadata.len())?;
    limit.read(File::open(path)?)
}

/// The program that a user who named the missing file `path` probably had in mind.
fn meant(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?;
    let siblings = fs::read_dir(Path::new(".").join(path.parent()?)).ok()?.flatten();
    let mut programs: Vec<String> = siblings
        .filter_map(|sibling| sibling.file_name().into_string().ok())
        .filter(|name| name != wanted && Language::by_extension(Path::new(name)).is_some())
        .collect();
    programs.sort();
    let names = || programs.iter().map(String::as_str);
    let same_stem = names().filter(|name| Path::new(name).file_stem() == path.file_stem());
    let nearest = same_stem.min_by_key(|name| strsim::osa_distance(wanted, name));
    let meant = nearest.or_else(|| diagnostic::closest(wanted, names()))?;
    Some(path.with_file_name(meant).display().to_string())
}
