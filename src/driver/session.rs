//! One program's way from its file to an executable, with every mistake reported on the way.

use std::borrow::Cow;
use std::path::Path;

use rustc_hash::FxHashSet;

use super::cli::{Code, Reading};
use super::input;
use super::report::{Failed, Reporter};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::Context;
use crate::pipeline::{self, Checked, Product};
use crate::source::Sources;
use crate::target::Target;
use crate::toolchain::archive;
use crate::toolchain::link::{self, Job};

pub struct Session {
    reporter: Reporter,
    sources: Sources,
    /// The name of the file that the user named.
    subject: Option<String>,
}

impl Session {
    pub fn new(reporter: Reporter, file: Option<&Path>) -> Self {
        Self { reporter, sources: Sources::default(), subject: file.map(input::name) }
    }

    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub fn check(&mut self, path: &Path, reading: &Reading) -> Result<Checked, Failed> {
        let (source, language) = self.or_report(input::read_program(path, reading.lang))?;
        let mut read = FxHashSet::from_iter(input::identity(path));
        let file = self.sources.add(source);

        let mut diagnostics = Diagnostics::default();
        let mut context = Context {
            sources: &mut self.sources,
            diagnostics: &mut diagnostics,
            dialect: reading.dialect(),
            load: &mut |path| input::read_further(path, &mut read),
        };
        let checked = pipeline::check(language, file, &mut context);
        if checked.is_none() && self.sources[file].looks_binary() {
            return self.or_report(Err(input::binary(&self.sources[file])));
        }
        let denied = self.reporter.denies_warnings() && diagnostics.has_warnings();
        diagnostics.into_list().iter().for_each(|diagnostic| self.report(diagnostic));
        if denied && checked.is_some() {
            let message = "there are warnings, and `--deny-warnings` makes them errors";
            return self.or_report(Err(Diagnostic::error(message)));
        }
        checked.ok_or(Failed)
    }

    pub fn compile(
        &mut self,
        path: &Path,
        reading: &Reading,
        code: &Code,
        product: Product,
    ) -> Result<Vec<u8>, Failed> {
        let checked = self.check(path, reading)?;
        let options = code.options();
        if code.debug && options.debug.is_none() {
            let warning = Diagnostic::warning(format!("`-g` has no effect for {}", options.target));
            self.report(&warning.hint("debugging information is written for the Linux targets"));
        }
        self.or_report(pipeline::compile(checked, &self.sources, product, &options))
    }

    pub fn link(&self, object: Vec<u8>, code: &Code) -> Result<Vec<u8>, Failed> {
        let target = code.target();
        let job = Job { target, object, runtime: self.runtime(target)?, debug: code.debug };
        self.or_report(link::link(job))
    }

    pub fn runtime(&self, target: Target) -> Result<Cow<'static, [u8]>, Failed> {
        self.or_report(archive::load(target, &|news| self.reporter.progress(news)))
    }

    pub fn or_report<T>(&self, result: Result<T, Diagnostic>) -> Result<T, Failed> {
        result.map_err(|error| {
            self.report(&error);
            Failed
        })
    }

    fn report(&self, diagnostic: &Diagnostic) {
        self.reporter.report(diagnostic, &self.sources, self.subject.as_deref());
    }
}
