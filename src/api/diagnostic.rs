//! Errors and warnings as the library's users see them.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{self as internal, Severity};
use crate::source::Sources;

/// An error or a warning. It displays as the command line prints it, with lines of the source.
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) inner: internal::Diagnostic,
    pub(crate) sources: Arc<Sources>,
}

/// A few words about a stretch of the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label<'a> {
    /// The file's name.
    pub file: &'a str,
    /// The place of the first character.
    pub start: Position,
    /// The place just after the last character.
    pub end: Position,
    /// What there is to say about it.
    pub text: &'a str,
}

/// A place in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

impl Diagnostic {
    pub(super) fn new(inner: internal::Diagnostic, sources: &Arc<Sources>) -> Self {
        Self { inner, sources: Arc::clone(sources) }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.inner.severity
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.inner.hint.as_deref()
    }

    /// The first label is the place of the mistake, and any others give context. There are none if
    /// the mistake has no place, as when a file is too large.
    pub fn labels(&self) -> impl Iterator<Item = Label<'_>> {
        self.inner.labels.iter().map(|internal::Label { span, text }| {
            let file = &self.sources[span.file];
            let position = |at| Position { line: file.line_of(at), column: file.column_of(at) };
            Label { file: &file.name, start: position(span.start), end: position(span.end), text }
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.inner.render(&self.sources, false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Diagnostic")
            .field("severity", &self.severity())
            .field("message", &self.message())
            .field("labels", &Vec::from_iter(self.labels()))
            .field("hint", &self.hint())
            .finish()
    }
}

impl Error for Diagnostic {}
