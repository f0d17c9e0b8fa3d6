//! The way back from a canonical path to the editor's name for the file.
//!
//! An editor takes a file that is reached through a symbolic link for another file, and would
//! open it a second time.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::{Files, NoFiles};

#[derive(Default)]
pub struct Links {
    /// The folders that the editor has open, as it names them, and where each really is.
    folders: BTreeMap<PathBuf, PathBuf>,
    /// The latest link that was followed to each canonical path.
    followed: BTreeMap<PathBuf, PathBuf>,
}

impl Links {
    pub fn add_folder(&mut self, named: PathBuf) {
        let real = canonical(&named);
        self.folders.insert(named, real);
    }

    pub fn remove_folder(&mut self, named: &Path) {
        self.folders.remove(named);
    }

    /// The canonical paths of the editor's folders.
    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.folders.values()
    }

    /// The canonical form of `path`. The links on the way are noted.
    pub fn follow(&mut self, path: &Path) -> PathBuf {
        let real = canonical(path);
        if real != path {
            let path = NoFiles.canonical(path);
            let links = Vec::from_iter(path.ancestors().filter(|it| it.is_symlink()));
            for link in links.into_iter().rev() {
                let Some((folder, name)) = link.parent().zip(link.file_name()) else { continue };
                self.followed.insert(canonical(link), self.as_named(folder).join(name));
            }
        }
        real
    }

    /// What the editor would call the file at the canonical `path`.
    pub fn as_named(&self, path: &Path) -> PathBuf {
        let folders = self.folders.iter().map(|(named, real)| (real, named));
        let links = path.ancestors().filter_map(|real| self.followed.get_key_value(real));
        let mut names = folders.chain(links).filter_map(|(real, named)| {
            Some(PathBuf::from_iter(
                [named.as_path(), path.strip_prefix(real).ok()?].into_iter().flatten(),
            ))
        });
        // A link may lead elsewhere by now.
        names.find(|name| name == path || canonical(name) == path).unwrap_or_else(|| path.into())
    }
}

/// A file that was never saved has a canonical path too.
fn canonical(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| NoFiles.canonical(path))
}
