//! Writes the result to a file or to standard output, but never over a source.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::cli::{Build, Emit};
use super::contents::Contents;
use super::input::is_standard_stream;
use super::replace::replace;
use super::streams::{cause, print};
use crate::diagnostic::Diagnostic;
use crate::frontend::Language;
use crate::target::System;

#[derive(PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

impl Destination {
    pub fn of(arguments: &Build) -> Self {
        match &arguments.output {
            Some(path) => Self::named(path),
            None => default_name(arguments).map_or(Self::StandardOutput, Self::File),
        }
    }

    pub fn named(path: &Path) -> Self {
        if is_standard_stream(path) { Self::StandardOutput } else { Self::File(path.into()) }
    }

    pub fn write(&self, bytes: &[u8], kind: Contents, sources: &[&Path]) -> Result<(), Diagnostic> {
        match self {
            Self::StandardOutput => write_standard_output(bytes, kind, sources),
            Self::File(path) => write_file(path, bytes, kind, sources),
        }
    }
}

fn write_standard_output(
    bytes: &[u8],
    kind: Contents,
    sources: &[&Path],
) -> Result<(), Diagnostic> {
    let problem = if is_among(Handle::stdout(), sources) {
        "cannot write the output: it goes to the program's source"
    } else if matches!(kind, Contents::Executable | Contents::Binary) && io::stdout().is_terminal()
    {
        "binary output would garble the terminal"
    } else {
        return print(bytes);
    };
    Err(Diagnostic::error(problem).hint("redirect it elsewhere, or name a file with `-o`"))
}

fn write_file(
    path: &Path,
    bytes: &[u8],
    kind: Contents,
    sources: &[&Path],
) -> Result<(), Diagnostic> {
    let failure =
        |cause: &str| Diagnostic::error(format!("cannot write `{}`: {cause}", path.display()));
    let refusal = |cause: &str| Err(failure(cause).hint("choose another name with `-o`"));
    let names_a_folder = path.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
    let is_assembled_in =
        |language: &Language| matches!(kind, Contents::Program(own) if own.name == language.name);
    let written = match fs::metadata(path) {
        Ok(old) if old.is_dir() => return refusal("it is a folder"),
        // A device or a pipe is written to, not replaced.
        Ok(old) if !old.is_file() => fs::write(path, bytes),
        Ok(_) if is_among(Handle::from_path(path), sources) => {
            return refusal("it is the program's source");
        }
        Ok(_) if Language::by_extension(path).is_some_and(|it| !is_assembled_in(it)) => {
            return refusal("it is a source file, by its extension");
        }
        Ok(_) if is_among(Handle::stdout(), &[path]) => return print(bytes),
        Ok(_) if links_from(path).any(|link| names_a_descriptor(&link)) => {
            File::options().append(true).open(path).and_then(|mut file| file.write_all(bytes))
        }
        Ok(_) if let Some(cause) = kind.refuse_replacing(path) => return refusal(&cause),
        Err(error) if names_a_folder || error.kind() != ErrorKind::NotFound => Err(error),
        // A symbolic link stays, and its file is replaced.
        _ => replace(&links_from(path).last().unwrap_or_default(), bytes, kind),
    };
    written.map_err(|error| match error.kind() {
        ErrorKind::NotFound => failure("its folder does not exist"),
        _ => failure(&cause(&error)),
    })
}

/// Whether `file` is a plain file, and one of those at `paths`.
fn is_among(file: io::Result<Handle>, paths: &[&Path]) -> bool {
    let Ok(file) = file else { return false };
    let open = |path: &Path| match is_standard_stream(path) {
        true => Handle::stdin().ok(),
        // Opening a pipe would wait for its other end.
        false => path.is_file().then(|| Handle::from_path(path).ok()).flatten(),
    };
    file.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
        && paths.iter().any(|path| open(path).is_some_and(|other| other == file))
}

/// `path`, and then where each symbolic link leads. The links must not form a circle.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow)
}

/// Whether `path` is in `/dev/fd`, and so names a file that the shell may have opened to append.
fn names_a_descriptor(path: &Path) -> bool {
    let folder = path.parent().and_then(|folder| fs::canonicalize(folder).ok());
    folder.is_some() && folder == fs::canonicalize("/dev/fd").ok()
}

/// The default name of the output file. Text has none, and goes to standard output.
fn default_name(Build { file, emit, code, .. }: &Build) -> Option<PathBuf> {
    let stem = file.as_deref().filter(|file| !is_standard_stream(file)).and_then(Path::file_stem);
    let windows = code.target().system == System::Windows;
    let suffix = match emit {
        Emit::Exe if windows => ".exe",
        Emit::Exe if code.target().system == System::Wasi => ".wasm",
        Emit::Exe if stem.is_none() => ".out",
        Emit::Exe => "",
        Emit::Html => ".html",
        Emit::Obj if windows => ".obj",
        Emit::Obj => ".o",
        Emit::Runtime => return Some(if windows { "runtime.lib" } else { "runtime.a" }.into()),
        Emit::Ast | Emit::Ir | Emit::Clif | Emit::Asm | Emit::Dot => return None,
    };
    let mut name = stem.unwrap_or("a".as_ref()).to_owned();
    name.push(suffix);
    Some(name.into())
}
