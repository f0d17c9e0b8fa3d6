//! Works out which errors and warnings the editor has yet to hear of.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gen_lsp_types::{self as lsp, DiagnosticSeverity, PublishDiagnosticsParams};

use super::{Server, convert};
use crate::diagnostic::{Diagnostic, Severity};
use crate::ide::Program;
use crate::source::FileId;

impl Server {
    /// A notification for each file whose diagnostics or version have changed.
    pub(super) fn news(&mut self) -> Vec<PublishDiagnosticsParams> {
        let current =
            BTreeMap::from_iter(self.all_diagnostics().into_iter().map(|(path, diagnostics)| {
                let version = self.opened.get(&path).map(|opened| opened.version);
                let version = version.filter(|_| self.abilities.diagnostic_versions);
                let uri = self.uri(&path);
                (path, PublishDiagnosticsParams { uri, version, diagnostics })
            }));
        let mut news = Vec::new();
        for (path, old) in &self.published {
            if current.get(path).is_none_or(|new| new.uri != old.uri) {
                let uri = old.uri.clone();
                news.push(PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() });
            }
        }
        let changed = current.iter().filter(|&(path, new)| self.published.get(path) != Some(new));
        news.extend(changed.map(|(_, new)| new.clone()));
        self.published = current;
        news
    }

    /// Those of the open files, and of the other files of their programs.
    fn all_diagnostics(&mut self) -> BTreeMap<PathBuf, Vec<lsp::Diagnostic>> {
        let mut all = BTreeMap::new();
        for path in Vec::from_iter(self.opened.keys().cloned()) {
            let view = match self.workspace.view(&path) {
                Ok(view) => view,
                Err(error) => {
                    all.insert(path, vec![without_place(&error)]);
                    continue;
                }
            };
            all.insert(path, self.in_file(&view.program, view.file));
            let labels = view.program.diagnostics.iter().filter_map(|it| it.labels.first());
            for span in labels.map(|label| label.span) {
                let path = view.program.path(span);
                if !self.opened.contains_key(path) {
                    all.entry(path.into())
                        .or_insert_with(|| self.in_file(&view.program, span.file));
                }
            }
        }
        all
    }

    fn in_file(&self, program: &Program, file: FileId) -> Vec<lsp::Diagnostic> {
        let is_here =
            |it: &&Diagnostic| it.labels.first().map_or(FileId(0), |it| it.span.file) == file;
        let reported =
            program.diagnostics.iter().filter(is_here).map(|it| self.diagnostic(program, it));
        let unreachable = program.index().unreachable.iter().filter(|span| span.file == file);
        let dimmed = unreachable.map(|&span| lsp::Diagnostic {
            range: convert::range(program.range(span)),
            severity: Some(DiagnosticSeverity::Hint),
            tags: self.abilities.diagnostic_tags.then(|| vec![lsp::DiagnosticTag::Unnecessary]),
            ..without_place(&Diagnostic::warning("this never runs"))
        });
        reported.chain(dimmed).collect()
    }

    pub(super) fn diagnostic(&self, program: &Program, diagnostic: &Diagnostic) -> lsp::Diagnostic {
        let Some((first, others)) = diagnostic.labels.split_first() else {
            return without_place(diagnostic);
        };
        let related = others.iter().map(|label| lsp::DiagnosticRelatedInformation {
            location: self.location(program, label.span),
            message: label.text.clone(),
        });
        lsp::Diagnostic {
            range: convert::range(program.range(first.span)),
            related_information: (self.abilities.related_information && !others.is_empty())
                .then(|| related.collect()),
            ..without_place(diagnostic)
        }
    }
}

/// It is shown at the start of the file.
fn without_place(diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let Diagnostic { severity, message, labels, hint, .. } = diagnostic;
    let label = labels.first().map(|label| &label.text).filter(|text| !message.contains(*text));
    let label = label.map(|label| format!("\n{label}")).unwrap_or_default();
    let hint = hint.as_ref().map(|hint| format!("\nhelp: {hint}")).unwrap_or_default();
    lsp::Diagnostic {
        range: lsp::Range::default(),
        severity: Some(match severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
        }),
        source: Some("esoc".into()),
        message: format!("{message}{label}{hint}").into(),
        code: None,
        code_description: None,
        tags: None,
        related_information: None,
        data: None,
    }
}
