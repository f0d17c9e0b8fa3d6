//! The files beside a program that say how to run it, and what it should do.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;

use super::difference::{difference, excerpt};
use crate::driver::contents::Contents;
use crate::driver::replace::{replace, rewrite};
use crate::driver::streams::cause;

pub struct Case {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub output: Option<Vec<u8>>,
    status: u8,
}

/// What a program did.
pub struct Ending {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    pub status: u8,
}

impl Case {
    pub fn is_one(program: &Path) -> bool {
        program.with_extension("out").exists()
    }

    pub fn beside(program: &Path) -> Result<Self, String> {
        let read = |extension| if_there(&program.with_extension(extension), fs::read);
        let status = match read("status")? {
            None => 0,
            Some(bytes) => text_of(&bytes).trim().parse().map_err(|_| {
                let path = program.with_extension("status");
                format!("`{}` must hold a number from 0 to 255", path.display())
            })?,
        };
        let arguments =
            text_of(&read("args")?.unwrap_or_default()).lines().map(From::from).collect();
        Ok(Self { program: program.into(), arguments, output: read("out")?, status })
    }

    pub fn input(&self) -> Result<Option<fs::File>, String> {
        if_there(&self.program.with_extension("in"), fs::File::open)
    }

    /// An editor or Git may have given a text a byte-order mark, or CRLF for its line ends.
    fn expects(&self, output: &[u8]) -> bool {
        self.output.as_deref().is_some_and(|expected| {
            let (text, _, is_binary) = UTF_8.decode(expected);
            expected == output
                || !is_binary
                    && [&*text, &text.replace("\r\n", "\n")]
                        .iter()
                        .any(|it| it.as_bytes() == output)
        })
    }

    /// How the `ending` is not what was expected, if it is not.
    pub fn complaint(&self, ending: &Ending) -> Option<String> {
        let mut faults = Vec::new();
        if ending.status != self.status {
            faults.push(format!("it exits with {}, and not {}", ending.status, self.status));
        }
        if !self.expects(&ending.output) {
            let (path, expected) = (self.program.with_extension("out"), self.output.as_deref());
            let lines = difference(expected.unwrap_or_default(), &ending.output);
            faults.push(format!("its output (+) differs from `{}` (-)\n{lines}", path.display()));
        }
        let errors = match excerpt(&ending.errors) {
            errors if errors.is_empty() => errors,
            errors => format!("\nOn standard error:\n{errors}"),
        };
        (!faults.is_empty()).then(|| faults.join("; ") + &errors)
    }

    /// Makes the `ending` the expected one.
    pub fn update(&self, ending: &Ending) -> Result<(), String> {
        if !self.expects(&ending.output) {
            self.write("out", &ending.output)?;
        }
        if ending.status != self.status {
            self.write("status", format!("{}\n", ending.status).as_bytes())?;
        }
        Ok(())
    }

    fn write(&self, extension: &str, bytes: &[u8]) -> Result<(), String> {
        let path = self.program.with_extension(extension);
        let written = match fs::canonicalize(&path) {
            Ok(old) if fs::canonicalize(&self.program).is_ok_and(|program| program == old) => {
                Err(io::Error::other("it is the program's source"))
            }
            Ok(_) => rewrite(&path, bytes),
            Err(_) => replace(&path, bytes, Contents::Text),
        };
        written.map_err(|error| format!("cannot write `{}`: {}", path.display(), cause(&error)))
    }
}

fn text_of(bytes: &[u8]) -> String {
    UTF_8.decode(bytes).0.into_owned()
}

fn if_there<'a, T>(
    path: &'a Path,
    read: fn(&'a Path) -> io::Result<T>,
) -> Result<Option<T>, String> {
    match read(path) {
        Ok(contents) => Ok(Some(contents)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(format!("cannot read `{}`: {}", path.display(), cause(&error))),
    }
}
