//! Finds the programs in the folders that a command is given.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use super::input::is_standard_stream;
use crate::Language;
use crate::diagnostic::Diagnostic;

pub fn is_folder(path: &Path) -> bool {
    !is_standard_stream(path) && path.is_dir()
}

/// The files with a language's extension, or with that of the `only` one, in the order of their names.
/// Hidden files are left out, and so are those that a `.gitignore` or an `.ignore` lists.
pub fn programs_in(folder: &Path, only: Option<&Language>) -> Result<Vec<PathBuf>, Diagnostic> {
    let is_wanted = |language: &Language| only.is_none_or(|only| only.name == language.name);
    let mut programs = Vec::new();
    for entry in WalkBuilder::new(folder).require_git(false).sort_by_file_name(Ord::cmp).build() {
        let entry = entry.map_err(|error| {
            Diagnostic::error(format!("cannot search `{}`: {error}", folder.display()))
        })?;
        let path = entry.path().strip_prefix(".").unwrap_or(entry.path());
        if Language::by_extension(path).is_some_and(is_wanted) && path.is_file() {
            programs.push(path.to_owned());
        }
    }
    Ok(programs)
}

/// The file that `path` names, or else the programs in that folder, of which there must be one.
pub fn programs_at(path: &Path, only: Option<&Language>) -> Result<Vec<PathBuf>, Diagnostic> {
    if !is_folder(path) {
        return Ok(vec![path.to_owned()]);
    }
    Some(programs_in(path, only)?).filter(|programs| !programs.is_empty()).ok_or_else(|| {
        let what = only.map_or("program".to_owned(), |only| format!("`{}` program", only.name));
        Diagnostic::error(format!("there is no {what} in `{}`", path.display()))
            .hint("a folder is searched by extension, without its hidden and ignored files")
    })
}
