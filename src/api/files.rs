//! Where the files that a program names with `USE` come from.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::source::{SizeLimit, SourceFile};

/// Supplies the files that a RiLOLCODE program names with `USE`. A closure will do.
///
/// ```
/// use std::io::ErrorKind;
/// use std::path::Path;
///
/// let mut files = |path: &Path| match path == Path::new("app/answer.rilol") {
///     true => Ok("DEFINE answer AND INITIALIZE IT TO 42".into()),
///     false => Err(ErrorKind::NotFound.into()),
/// };
/// let source = "START WITH 1.0\nUSE answer\nPRINT answer\n";
/// let checked = esoc::check("app/main.rilol", source, &Default::default(), &mut files);
/// assert!(checked.diagnostics().is_empty());
/// ```
pub trait Files: Send {
    /// The contents of the file at a [canonical](Self::canonical) `path`.
    ///
    /// # Errors
    ///
    /// An error becomes a diagnostic at the `USE`. After [`ErrorKind::NotFound`], a built-in
    /// library of that name is tried first.
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>>;

    /// The one path that stands for all the names of a file, so that it is used only once. The
    /// file's own `USE` paths start from there. By default, this resolves `.` and `..`.
    fn canonical(&mut self, path: &Path) -> PathBuf {
        let mut resolved = PathBuf::new();
        for part in path.components() {
            match (part, resolved.components().next_back()) {
                (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
                (Component::ParentDir, Some(Component::Normal(_))) => _ = resolved.pop(),
                _ => resolved.push(part),
            }
        }
        resolved
    }
}

impl<F: FnMut(&Path) -> io::Result<Vec<u8>> + Send> Files for F {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self(path)
    }
}

/// No files at all, so that `USE` finds only the built-in libraries.
#[derive(Clone, Copy, Debug)]
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&mut self, _: &Path) -> io::Result<Vec<u8>> {
        Err(ErrorKind::NotFound.into())
    }
}

/// Reads and decodes each of a program's files once.
pub struct Loader<'a> {
    files: &'a mut dyn Files,
    loaded: FxHashSet<PathBuf>,
}

impl<'a> Loader<'a> {
    /// Starts with the program's `main` file, and records its path.
    pub fn new(files: &'a mut dyn Files, name: &Path, main: &mut SourceFile) -> Self {
        main.path = files.canonical(name);
        Self { files, loaded: FxHashSet::from_iter([main.path.clone()]) }
    }

    /// The file at `path`, unless the program has it already.
    pub fn load(&mut self, path: &Path) -> io::Result<Option<SourceFile>> {
        let path = self.files.canonical(path);
        if self.loaded.contains(&path) {
            return Ok(None);
        }
        let bytes = self.files.read(&path)?;
        SizeLimit::AllBytes.check(&bytes)?;
        let mut source = SourceFile::decode(path.display().to_string(), bytes);
        source.require_text()?;
        source.path = path.clone();
        self.loaded.insert(path);
        Ok(Some(source))
    }
}
