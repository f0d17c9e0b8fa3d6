//! Formats a file. What each language looks like is up to its front end.

use std::path::Path;

use crate::api::identify;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::frontend::{Context, Dialect, Language};
use crate::source::{Edit, SourceFile, Sources};

pub struct Formatted {
    /// For the decoded text, in order. There are none if the file was formatted already.
    pub edits: Vec<Edit>,
    /// The whole file, with its own encoding and line ends.
    pub bytes: Vec<u8>,
}

/// Formats the file called `name`, or gives its syntax errors. Either refers to `sources`.
pub fn format(
    name: &Path,
    bytes: &[u8],
    language: Option<&'static Language>,
    dialect: Dialect,
    sources: &mut Sources,
) -> Result<Formatted, Vec<Diagnostic>> {
    let (source, language) = identify::program(name, bytes.into(), language).map_err(|it| [it])?;
    let (file, mut diagnostics) = (sources.add(source), Diagnostics::default());
    // The files that this one uses have no bearing on its layout.
    let load = &mut |_: &Path| Ok(None);
    let edits = (language.format)(
        file,
        &mut Context { sources, diagnostics: &mut diagnostics, dialect, load },
    );
    let source = &sources[file];
    if diagnostics.has_errors() {
        let is_error = |it: &Diagnostic| it.severity == Severity::Error;
        return Err(diagnostics.into_list().into_iter().filter(is_error).collect());
    }
    if edits.is_empty() {
        return Ok(Formatted { edits, bytes: bytes.into() });
    }

    let formatted = Edit::apply_encoded(&edits, bytes);
    let failure =
        |cause: String| Diagnostic::error(format!("cannot format `{}`: {cause}", source.name));
    if let Err(limit) = language.size_limit.check(&formatted) {
        return Err(vec![failure(format!("once indented, {limit}"))]);
    }
    // Without the blanks between them, a CR and an LF would become one line end, for example.
    if SourceFile::decode("", &formatted[..]).text != Edit::apply(&edits, &source.text) {
        let cause = "its line ends or its encoding would then be read differently";
        return Err(vec![
            failure(cause.into()).hint("save it as UTF-8, with one kind of line end"),
        ]);
    }
    Ok(Formatted { edits, bytes: formatted })
}
