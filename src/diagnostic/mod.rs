//! Errors and warnings, as values.

pub mod json;
mod render;

use crate::source::{Edit, Span};

/// How serious a diagnostic is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The program cannot be compiled.
    Error,
    /// The program compiles, but probably does not do what its author meant.
    Warning,
}

/// A few words about one place in the source.
#[derive(Clone, Debug)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first label is the place of the mistake; any others give context.
    pub labels: Vec<Label>,
    /// What to do about it.
    pub hint: Option<String>,
    /// The change that the hint names, for an editor to offer.
    pub fix: Option<Box<Edit>>,
}

/// Advice, with the change that follows it if that is clear.
pub struct Hint {
    text: String,
    fix: Option<Edit>,
}

impl Hint {
    /// Advice that amounts to writing `replacement` in the place of `span`.
    pub fn fix(text: impl Into<String>, span: Span, replacement: impl Into<String>) -> Self {
        Self { text: text.into(), fix: Some(Edit::new(span, replacement)) }
    }

    pub fn did_you_mean(span: Span, meant: &str) -> Self {
        Self::fix(format!("did you mean `{meant}`?"), span, meant)
    }
}

impl<T: Into<String>> From<T> for Hint {
    fn from(text: T) -> Self {
        Self { text: text.into(), fix: None }
    }
}

impl Diagnostic {
    pub fn error(message: impl Into<String>) -> Self {
        let (severity, message) = (Severity::Error, message.into());
        Self { severity, message, labels: Vec::new(), hint: None, fix: None }
    }

    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub fn hint(self, hint: impl Into<Hint>) -> Self {
        let Hint { text, fix } = hint.into();
        Self { hint: Some(text), fix: fix.map(Box::new), ..self }
    }

    pub fn maybe_hint(self, hint: Option<impl Into<Hint>>) -> Self {
        hint.into_iter().fold(self, Self::hint)
    }
}

/// How many errors, and how many warnings, are worth reading. The rest are only counted.
const MOST_SHOWN: usize = 50;

/// Everything that one compilation has to say.
#[derive(Debug, Default)]
pub struct Diagnostics {
    shown: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let count = match diagnostic.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        *count += 1;
        if *count <= MOST_SHOWN {
            self.shown.push(diagnostic);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// What to show: in the order of the source, then a count of any that were left out.
    pub fn into_list(mut self) -> Vec<Diagnostic> {
        self.shown.sort_by_key(|diagnostic| {
            let place = diagnostic.labels.first().map(|label| (label.span.file, label.span.start));
            (place.is_none(), place)
        });
        if self.warnings > MOST_SHOWN {
            let message = format!("only {MOST_SHOWN} of {} warnings are shown", self.warnings);
            self.shown.push(Diagnostic::warning(message));
        }
        if self.errors > MOST_SHOWN {
            let message = format!("only the first {MOST_SHOWN} errors are shown");
            self.shown.push(Diagnostic::error(message));
        }
        self.shown
    }

    /// Whether further errors would go unseen, so that a front end may stop.
    pub fn is_full(&self) -> bool {
        self.errors > MOST_SHOWN
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    if word.len() > LONGEST_COMPARED {
        return None;
    }
    let word = word.to_lowercase();
    let tolerance = word.chars().count().div_ceil(3);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len() <= LONGEST_COMPARED)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= tolerance && distance < word.chars().count())
        .min()
        .map(|(_, candidate)| candidate)
}
