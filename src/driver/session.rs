//! Reads one program from its files, calls the library on it, and reports the diagnostics.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::input::{self, Disk};
use super::report::{Failed, Reporter};
use crate::diagnostic::Diagnostic;
use crate::source::{SizeLimit, Sources};
use crate::toolchain::archive;
use crate::{Checked, Options, Output, Severity, Target};

pub struct Session {
    reporter: Reporter,
    disk: Disk,
    /// The name of the file that the user named.
    subject: Option<String>,
}

impl Session {
    pub fn new(reporter: Reporter, file: Option<&Path>) -> Self {
        let subject = file.map(|file| input::name(file).display().to_string());
        Self { reporter, disk: Disk::default(), subject }
    }

    /// The files that the program has named with `USE`.
    pub fn used_files(&self) -> &[PathBuf] {
        self.disk.used()
    }

    /// Reads the file that the user named.
    pub fn read(&mut self, path: &Path, limit: SizeLimit) -> Result<Vec<u8>, Failed> {
        let bytes = self.disk.read_program(path, limit);
        self.or_report(bytes)
    }

    pub fn check(&mut self, path: &Path, options: &Options) -> Result<Checked, Failed> {
        let bytes = self.read(path, input::size_limit(path, options.language))?;
        let checked = crate::check(input::name(path), bytes, options, &mut self.disk);
        self.report_all(checked.diagnostics())?;
        Ok(checked)
    }

    /// Fails if there is an error, or a warning that counts as one.
    pub fn report_all(&self, diagnostics: &[crate::Diagnostic]) -> Result<(), Failed> {
        for diagnostic in diagnostics {
            self.report(&diagnostic.inner, &diagnostic.sources);
        }
        if diagnostics.iter().any(|diagnostic| diagnostic.severity() == Severity::Error) {
            return Err(Failed);
        }
        if self.reporter.denies_warnings() && !diagnostics.is_empty() {
            let message = "there are warnings, and `--deny-warnings` makes them errors";
            return self.or_report(Err(Diagnostic::error(message)));
        }
        Ok(())
    }

    pub fn compile(
        &mut self,
        path: &Path,
        options: &Options,
        output: Output,
    ) -> Result<Vec<u8>, Failed> {
        let checked = self.check(path, options)?;
        self.finish(checked, options, output)
    }

    pub fn finish(
        &self,
        checked: Checked,
        options: &Options,
        output: Output,
    ) -> Result<Vec<u8>, Failed> {
        if options.debug.is_some() && options.debug_folder().is_none() {
            let warning = Diagnostic::warning(format!("`-g` has no effect for {}", options.target))
                .hint("debugging information is written for the Linux targets");
            self.report(&warning, &Sources::default());
        }
        let result = checked.compile_with_progress(output, &|news| self.reporter.progress(news));
        result.map_err(|error| {
            self.report(&error.inner, &error.sources);
            Failed
        })
    }

    pub fn runtime(&self, target: Target) -> Result<Cow<'static, [u8]>, Failed> {
        self.or_report(archive::load(target, &|news| self.reporter.progress(news)))
    }

    /// Reports an error that has no place in a source.
    pub fn or_report<T>(&self, result: Result<T, Diagnostic>) -> Result<T, Failed> {
        result.map_err(|error| {
            self.report(&error, &Sources::default());
            Failed
        })
    }

    fn report(&self, diagnostic: &Diagnostic, sources: &Sources) {
        self.reporter.report(diagnostic, sources, self.subject.as_deref());
    }
}
