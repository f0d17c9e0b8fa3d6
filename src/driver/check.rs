//! `esoc check`: shows errors and warnings.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::cli::Check;
use super::input::{self, read_file};
use super::report::{Failed, Reporter};
use super::session::Session;
use super::walk;
use crate::Language;
use crate::source::{SourceFile, Sources};

/// Goes on to the next program after a failure.
pub fn paths(Check { paths, reading, messages }: &Check) -> Result<(), Failed> {
    let options = reading.options();
    let session = |path: &Path| Session::new(Reporter::new(*messages, false), Some(path));
    let (mut outcome, mut checked) = (Ok(()), FxHashSet::default());
    for path in paths {
        let found = session(path).or_report(walk::programs_at(path, options.language));
        let mut files = found.inspect_err(|_| outcome = Err(Failed)).unwrap_or_default();
        // A file that another uses may need that one's names, so it is checked only as a part of it.
        if files.len() > 1 {
            let parts = FxHashSet::from_iter(files.iter().flat_map(|file| requested_by(file)));
            files.sort_by_cached_key(|file| parts.contains(&canonical(file)));
        }
        for file in files {
            if checked.insert(canonical(&file)) || !walk::is_folder(path) {
                let mut session = session(&file);
                outcome = session.check(&file, &options).and(outcome);
                checked.extend(session.used_files().iter().map(|used| canonical(used)));
            }
        }
    }
    outcome
}

fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// The files that the one at `path` asks for. Whatever is wrong with it shows when it is checked.
fn requested_by(path: &Path) -> Vec<PathBuf> {
    let requested = || {
        let requests = Language::by_extension(path)?.requests?;
        let bytes = read_file(path, input::size_limit(path, None)).ok()?;
        let (mut sources, mut source) = (Sources::default(), SourceFile::decode("", bytes));
        source.path = canonical(path);
        let file = sources.add(source);
        Some(requests(file, &sources).into_iter().map(|(_, path)| canonical(&path)).collect())
    };
    requested().unwrap_or_default()
}
