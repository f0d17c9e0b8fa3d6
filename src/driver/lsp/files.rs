//! The saved files as the server sees them, and their URIs.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{fs, io};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::links::Links;
use crate::driver::input::read_file;
use crate::ide::Host;
use crate::source::SizeLimit;
use crate::{Files, Language};

/// A search for a library's users stops after this many files and folders.
const MOST_ENTRIES: usize = 20_000;

#[derive(Default)]
pub struct SavedFiles {
    pub links: Links,
    /// How each file was when it was first read. A missing one has `None`.
    stamps: BTreeMap<PathBuf, Option<Stamp>>,
}

#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    length: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        Some(Self { modified: metadata.modified().ok()?, length: metadata.len() })
    }
}

impl SavedFiles {
    /// Whether a file has changed since it was read. If so, all count as unread again.
    pub fn take_changes(&mut self) -> bool {
        let has_changed = self.stamps.iter().any(|(path, stamp)| Stamp::of(path) != *stamp);
        if has_changed {
            self.stamps.clear();
        }
        has_changed
    }
}

impl Files for SavedFiles {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.stamps.entry(path.into()).or_insert_with(|| Stamp::of(path));
        // A pipe could keep the server waiting, or be its own input.
        let kind = fs::metadata(path)?.file_type();
        if !kind.is_file() && !kind.is_dir() {
            return Err(io::Error::other("it is not a plain file"));
        }
        read_file(path, SizeLimit::AllBytes)
    }

    fn canonical(&mut self, path: &Path) -> PathBuf {
        self.links.follow(path)
    }
}

impl Host for SavedFiles {
    /// The programs beside the files, and then those within the editor's folders.
    fn neighbours(&mut self, paths: &[&Path]) -> Vec<PathBuf> {
        let beside = BTreeSet::from_iter(paths.iter().filter_map(|path| path.parent()));
        let beside = beside.into_iter().map(|folder| (folder.to_owned(), false));
        let within = self.links.folders().map(|folder| (folder.clone(), true));
        let mut folders = VecDeque::from_iter(beside.chain(within));
        let (mut found, mut budget) = (BTreeSet::new(), MOST_ENTRIES);
        while let Some((folder, descends)) = folders.pop_front().filter(|_| budget > 0) {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
                budget -= 1;
                let path = entry.path();
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.extend((descends && may_hold_sources(&path)).then_some((path, true)));
                } else if Language::by_extension(&path).is_some_and(|it| it.requests.is_some()) {
                    found.insert(self.canonical(&path));
                }
            }
        }
        Vec::from_iter(found)
    }
}

fn may_hold_sources(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    !name.starts_with('.') && name != "node_modules" && !folder.join("CACHEDIR.TAG").exists()
}

/// A URI that is no file's, such as that of a new and unnamed text, is its own path.
pub fn path_of(Uri(uri): &Uri) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else { return uri.replace('/', "%2F").into() };
    let rest = rest.strip_prefix("//localhost").filter(|it| it.starts_with('/')).unwrap_or(rest);
    let rest = rest.strip_prefix("//").filter(|it| it.starts_with('/')).unwrap_or(rest);
    let bytes = percent_decode_str(rest);
    #[cfg(unix)]
    let path = <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes.collect());
    #[cfg(windows)]
    let path = match bytes.decode_utf8_lossy() {
        path if path.get(2..3) == Some(":") => path[1..].replace('/', "\\"),
        path => path.replace('/', "\\"),
    };
    path.into()
}

pub fn uri_of(path: &Path) -> Uri {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
        .remove(b'/')
        .remove(b':')
        .remove(b'.')
        .remove(b'-')
        .remove(b'_')
        .remove(b'~');
    #[cfg(unix)]
    let bytes = path.as_os_str().as_encoded_bytes();
    #[cfg(windows)]
    let path = {
        let path = path.to_string_lossy().replace('\\', "/");
        let share = path.strip_prefix("//?/UNC/").map(String::from);
        share.unwrap_or_else(|| format!("/{}", path.trim_start_matches("//?/")))
    };
    #[cfg(windows)]
    let bytes = path.as_bytes();
    Uri(format!("file://{}", percent_encode(bytes, ESCAPED)))
}
