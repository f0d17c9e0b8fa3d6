//! Which older files a translation may replace.
//!
//! `assemble` and `disassemble` are easily typed for each other, and then the output is the very
//! file that was meant as the input.

use std::path::Path;
use std::{fs, io};

use super::input::read_file;
use super::streams::cause;
use crate::api::identify;
use crate::frontend::{LANGUAGES, Language};
use crate::source::{SizeLimit, SourceFile};

/// Why a program in `language` must not replace the plain file at `path`.
pub fn refuse_program(path: &Path, language: &Language) -> Option<String> {
    let text = match text_of(path) {
        Ok(text) => text,
        Err(error) => return Some(format!("cannot tell what it holds: {}", cause(&error))),
    };
    if let Some(readable) = identify::readable_form(&text) {
        return Some(format!(
            "it holds the readable form of `{}`, not a program",
            readable.published().name
        ));
    }
    // A link's own name says nothing about the file that would be lost.
    let named = fs::canonicalize(path).ok().and_then(|path| Language::by_extension(&path));
    let is_program =
        named.map_or_else(|| (language.recognises)(&text), |it| it.name == language.name);
    (!is_program && !text.trim().is_empty())
        .then(|| format!("it exists, and does not look like a program in `{}`", language.name))
}

/// Why a readable form must not replace the plain file at `path`.
pub fn refuse_readable(path: &Path) -> Option<String> {
    let text = text_of(path).ok().filter(|text| identify::readable_form(text).is_none())?;
    let language = LANGUAGES.iter().find(|language| (language.recognises)(&text))?;
    Some(format!("it holds a program in `{}`", language.name))
}

fn text_of(path: &Path) -> io::Result<String> {
    Ok(SourceFile::decode("", read_file(path, SizeLimit::WithoutLineEnds)?).text)
}
