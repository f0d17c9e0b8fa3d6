//! Reading source files, and telling their language.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::identity::Identity;
use super::streams::{Patient, cause};
use crate::diagnostic::{self, Diagnostic};
use crate::frontend::{LANGUAGES, Language};
use crate::source::{SizeLimit, SourceFile};

/// Whether `path` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file at `path`.
pub fn name(path: &Path) -> String {
    if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() }
}

pub fn identity(path: &Path) -> io::Result<Identity> {
    if is_standard_stream(path) { Identity::of_standard_input() } else { Identity::of(path) }
}

/// Reads the file that the user named. Its language is the `chosen` one, or else the one that its
/// extension or its text shows.
pub fn read_program(
    path: &Path,
    chosen: Option<&'static Language>,
) -> Result<(SourceFile, &'static Language), Diagnostic> {
    let known = chosen.or_else(|| language_by_extension(path));
    let limit = known.map_or(SizeLimit::WithoutLineEnds, |language| language.size_limit);
    let bytes = if is_standard_stream(path) {
        limit.read(Patient(io::stdin()))
    } else {
        read_file(path, limit)
    };
    let bytes = bytes.map_err(|error| unreadable(path, &error))?;
    let strict_check = SizeLimit::AllBytes.check_length(bytes.len() as u64);
    let source = decode(path, bytes);
    let language = match (known, strict_check) {
        (Some(language), _) => language,
        (None, Ok(())) => recognise(&source)?,
        // Only a language that leaves line ends out can have a file of this size.
        (None, Err(too_large)) => LANGUAGES
            .iter()
            .find(|language| language.size_limit == limit && (language.recognises)(&source.text))
            .ok_or_else(|| unreadable(path, &too_large.into()))?,
    };
    Ok((source, language))
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let failure = Diagnostic::error(format!("cannot read `{}`: {}", name(path), cause(error)));
    match (error.kind() == ErrorKind::NotFound).then(|| meant(path)).flatten() {
        Some(meant) => failure.hint(format!("did you mean `{meant}`?")),
        None => failure,
    }
}

/// Reads a file that a program uses, unless it is among those `read` before.
pub fn read_further(path: &Path, read: &mut FxHashSet<Identity>) -> io::Result<Option<SourceFile>> {
    let identity = Identity::of(path)?;
    if read.contains(&identity) {
        return Ok(None);
    }
    let source = decode(path, read_file(path, SizeLimit::AllBytes)?);
    if source.looks_binary() {
        return Err(io::Error::new(ErrorKind::InvalidData, "it is a binary file"));
    }
    read.insert(identity);
    Ok(Some(source))
}

/// A pipe has no canonical path, and keeps the one that it has.
fn canonical(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

fn read_file(path: &Path, limit: SizeLimit) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder"));
    }
    limit.check_length(metadata.len())?;
    limit.read(File::open(path)?)
}

fn decode(path: &Path, bytes: Vec<u8>) -> SourceFile {
    let mut source = SourceFile::decode(name(path), bytes);
    source.path = (!is_standard_stream(path)).then(|| canonical(path));
    source
}

/// The program that a user who named the missing file `path` probably had in mind.
fn meant(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?;
    let siblings = fs::read_dir(Path::new(".").join(path.parent()?)).ok()?.flatten();
    let mut programs: Vec<String> = siblings
        .filter_map(|sibling| sibling.file_name().into_string().ok())
        .filter(|name| name != wanted && language_by_extension(Path::new(name)).is_some())
        .collect();
    programs.sort();
    let names = || programs.iter().map(String::as_str);
    let same_stem = names().filter(|name| Path::new(name).file_stem() == path.file_stem());
    let nearest = same_stem.min_by_key(|name| strsim::osa_distance(wanted, name));
    let meant = nearest.or_else(|| diagnostic::closest(wanted, names()))?;
    Some(name(&path.with_file_name(meant)))
}

pub fn language_by_extension(path: &Path) -> Option<&'static Language> {
    let extension = path.extension()?;
    let claims = |language: &&Language| {
        language.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    LANGUAGES.iter().find(claims)
}

/// The language of `source`, by its text.
fn recognise(source: &SourceFile) -> Result<&'static Language, Diagnostic> {
    if source.looks_binary() {
        return Err(binary(source));
    }
    let likely = Vec::from_iter(LANGUAGES.iter().filter(|known| (known.recognises)(&source.text)));
    if let [language] = likely[..] {
        return Ok(language);
    }
    let choices = if likely.is_empty() { LANGUAGES.iter().collect() } else { likely };
    let flags = Vec::from_iter(choices.iter().map(|known| format!("`--lang {}`", known.name)));
    Err(Diagnostic::error(format!("cannot tell which language `{}` is in", source.name))
        .hint(format!("pass one of {}", flags.join(", "))))
}

pub fn binary(source: &SourceFile) -> Diagnostic {
    Diagnostic::error(format!("`{}` is a binary file, not a program's text", source.name))
        .hint("if it is text after all, save it as plain text with the UTF-8 encoding")
}
