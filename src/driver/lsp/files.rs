//! The saved files as the server sees them, and their URIs.

use std::collections::{BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::{fs, io};

use gen_lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::driver::input::read_file;
use crate::ide::Host;
use crate::source::SizeLimit;
use crate::{Files, Language, NoFiles};

/// A search for a library's users stops after this many files and folders.
const MOST_ENTRIES: usize = 20_000;

#[derive(Default)]
pub struct SavedFiles {
    /// The folders that the editor has open.
    pub folders: Vec<PathBuf>,
}

impl Files for SavedFiles {
    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        // A pipe could keep the server waiting, or be its own input.
        let kind = fs::metadata(path)?.file_type();
        if !kind.is_file() && !kind.is_dir() {
            return Err(io::Error::other("it is not a plain file"));
        }
        read_file(path, SizeLimit::AllBytes)
    }

    /// A file that was never saved has a canonical path too.
    fn canonical(&mut self, path: &Path) -> PathBuf {
        let in_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
        fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| NoFiles.canonical(path))
    }
}

impl Host for SavedFiles {
    /// The programs beside the files, and then those within the editor's folders.
    fn neighbours(&mut self, paths: &[&Path]) -> Vec<PathBuf> {
        let beside = BTreeSet::from_iter(paths.iter().filter_map(|path| path.parent()));
        let beside = beside.into_iter().map(|folder| (folder.to_owned(), false));
        let within = self.folders.iter().map(|folder| (folder.clone(), true));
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
