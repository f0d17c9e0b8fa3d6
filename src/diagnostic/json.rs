//! Diagnostics for editors and scripts.

use serde_json::{Value, json};

use super::{Diagnostic, Label, Severity};
use crate::source::{Sources, Span};

impl Diagnostic {
    /// One line of JSON. A diagnostic that has no place is attributed to the file `subject`.
    pub fn to_json(&self, sources: &Sources, subject: Option<&str>) -> String {
        let name = |label: &Label| sources[label.span.file].name.as_str();
        let first = self.labels.first();
        let related = self.labels.iter().skip(1).map(|label| {
            json!({ "file": name(label), "span": span(label.span, sources), "label": label.text })
        });
        let object = json!({
            "file": first.map(name).or(subject),
            "span": first.map(|label| span(label.span, sources)),
            "severity": match self.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
            },
            "message": self.message,
            "label": first.map(|label| &label.text),
            "hint": self.hint,
            "related": Vec::from_iter(related),
        });
        object.to_string()
    }
}

pub fn span(span: Span, sources: &Sources) -> Value {
    let file = &sources[span.file];
    json!({
        "line": file.line_of(span.start),
        "column": file.column_of(span.start),
        "end_line": file.line_of(span.end),
        "end_column": file.column_of(span.end),
    })
}
