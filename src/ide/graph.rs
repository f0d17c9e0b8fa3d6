//! Which files use which, so that a library is analysed as a part of its programs.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::api::Files;
use crate::frontend::Language;
use crate::source::{SourceFile, Sources};

#[derive(Default)]
pub struct Graph {
    /// Only the files that use others.
    users: BTreeMap<PathBuf, User>,
}

struct User {
    used: Vec<PathBuf>,
    starts_as_program: bool,
}

impl Graph {
    /// Reads the file at the canonical `path`, and notes what it uses now.
    pub fn update(&mut self, path: &Path, language: &Language, files: &mut dyn Files) {
        self.users.remove(path);
        let Some(requests) = language.requests else { return };
        let Some(bytes) = files.read(path).ok().filter(|it| language.size_limit.check(it).is_ok())
        else {
            return;
        };
        let mut source = SourceFile::decode("", bytes);
        source.path = path.into();
        let starts_as_program = (language.recognises)(&source.text);
        let mut sources = Sources::default();
        let file = sources.add(source);
        let used =
            Vec::from_iter(requests(file, &sources).iter().map(|(_, it)| files.canonical(it)));
        if !used.is_empty() {
            self.users.insert(path.into(), User { used, starts_as_program });
        }
    }

    fn users_of<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = &'a Path> {
        let users =
            self.users.iter().filter(move |(_, user)| user.used.iter().any(|it| it == path));
        users.map(|(user, _)| user.as_path()).filter(move |&user| user != path)
    }

    /// The main files of the programs that `path` is a part of. There is at least one.
    pub fn main_files(&self, path: &Path) -> Vec<PathBuf> {
        let (mut found, mut seen, mut next) = (vec![path], BTreeSet::from([path]), 0);
        while let Some(&file) = found.get(next) {
            found.extend(self.users_of(file).filter(|user| seen.insert(user)));
            next += 1;
        }
        let is_unused = |file: &&Path| self.users_of(file).next().is_none();
        let mut mains = Vec::from_iter(found.iter().copied().filter(is_unused));
        if mains.is_empty() {
            // The files use each other in a circle.
            let is_program =
                |file: &&Path| self.users.get(*file).is_some_and(|it| it.starts_as_program);
            mains.push(found.into_iter().find(is_program).unwrap_or(path));
        }
        mains.into_iter().map(PathBuf::from).collect()
    }
}
