//! The library's public interface: [`check`] a program, then [`compile`](Checked::compile) it.

mod diagnostic;
mod files;
pub(crate) mod identify;
pub(crate) mod stack;
mod translate;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{self as internal, Diagnostics};
use crate::frontend::{Context, Language, Tree};
#[cfg(feature = "cli")]
use crate::frontend::{Marks, probes::Probe};
use crate::options::{Options, Output};
use crate::pipeline;
use crate::source::{SourceFile, Sources};
pub use diagnostic::{Diagnostic, Label, Position};
pub(crate) use files::Loader;
pub use files::{Files, NoFiles};
pub use translate::{Translated, assemble, disassemble};

/// A program without errors.
type Program = Box<dyn Tree>;

/// Parses and checks the program whose main file is called `name` and holds `source`.
///
/// The source is text, or bytes in any encoding that the command line takes. `name` is what
/// messages call the file, and the paths after `USE` start from its folder. No file is opened:
/// whatever else the program needs comes from `files`.
///
/// ```
/// use esoc::{NoFiles, Options, Severity};
///
/// let checked = esoc::check("typo.omg", "rofl 65\nrolf 66\n", &Options::default(), &mut NoFiles);
/// assert!(checked.has_errors());
///
/// let error = &checked.diagnostics()[0];
/// assert_eq!(error.severity(), Severity::Error);
/// assert_eq!(error.hint(), Some("did you mean `rofl`?"));
/// let place = error.labels().next().unwrap();
/// assert_eq!((place.file, place.start.line, place.start.column), ("typo.omg", 2, 1));
/// ```
pub fn check(
    name: impl AsRef<Path>,
    source: impl Into<Vec<u8>>,
    options: &Options,
    files: &mut dyn Files,
) -> Checked {
    let (name, bytes) = (name.as_ref(), source.into());
    let (program, diagnostics, sources) = with_sources(|sources| {
        let (source, language) = identify::program(name, bytes, options.language)?;
        parse(name, source, language, options, files, sources)
    });
    Checked {
        program: program.map(stack::Deep::new),
        diagnostics,
        sources,
        options: options.clone(),
    }
}

/// A result unless there are errors, and the diagnostics; or else why the input is no program at all.
type Found<T> = Result<(Option<T>, Vec<internal::Diagnostic>), internal::Diagnostic>;

/// Runs `read` on the large stack, and ties its diagnostics to the sources that it added.
fn with_sources<T: Send>(
    read: impl FnOnce(&mut Sources) -> Found<T> + Send,
) -> (Option<T>, Vec<Diagnostic>, Arc<Sources>) {
    let mut sources = Sources::default();
    let outcome = stack::run(|| read(&mut sources)).flatten();
    let (result, diagnostics) = outcome.unwrap_or_else(|error| (None, vec![error]));
    let sources = Arc::new(sources);
    let diagnostics = diagnostics.into_iter().map(|it| Diagnostic::new(it, &sources)).collect();
    (result, diagnostics, sources)
}

fn parse(
    name: &Path,
    mut source: SourceFile,
    language: &Language,
    options: &Options,
    files: &mut dyn Files,
    sources: &mut Sources,
) -> Found<Box<dyn Tree>> {
    let mut loader = Loader::new(files, name, &mut source);
    let file = sources.add(source);

    let mut diagnostics = Diagnostics::default();
    let mut context = Context {
        sources,
        diagnostics: &mut diagnostics,
        dialect: options.dialect(),
        load: &mut |path| loader.load(path),
    };
    let program = pipeline::check(language, file, &mut context);
    Ok((program, diagnostics.into_list()))
}

/// What [`check`] found: the errors and warnings, and the program unless it has errors.
pub struct Checked {
    program: Option<stack::Deep<Program>>,
    diagnostics: Vec<Diagnostic>,
    sources: Arc<Sources>,
    options: Options,
}

impl Checked {
    /// The errors and warnings, in the order of the source. After 50 of either kind, one more says
    /// that the rest are left out.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether there are errors, so that the program cannot be compiled.
    pub fn has_errors(&self) -> bool {
        self.program.is_none()
    }

    /// Compiles the program, with the options that it was checked with.
    ///
    /// ```
    /// use esoc::{NoFiles, Options, Output};
    ///
    /// let checked = esoc::check("a.omg", "rofl 65", &Options::default(), &mut NoFiles);
    /// let ir = String::from_utf8(checked.compile(Output::Ir)?)?;
    /// assert!(ir.contains("return"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The program's first error, if it has any. Otherwise, that the target's runtime or linker is
    /// missing or has failed.
    pub fn compile(self, output: Output) -> Result<Vec<u8>, Diagnostic> {
        self.compile_with_progress(output, &|_| {})
    }

    /// Like [`Self::compile`], but tells `progress` the reason for any long wait.
    pub(crate) fn compile_with_progress(
        self,
        output: Output,
        #[cfg_attr(not(feature = "native"), expect(unused_variables))] progress: &(
             dyn Fn(&str) + Sync
         ),
    ) -> Result<Vec<u8>, Diagnostic> {
        #[cfg(feature = "native")]
        if !matches!(output, Output::Ast | Output::Dot | Output::Ir) {
            return self.finish(|program, sources, options| {
                crate::toolchain::build(program, sources, output, options, progress)
            });
        }
        self.finish(|program, sources, options| {
            pipeline::compile(program, sources, output, options)
        })
    }

    /// The probes that compiling it will place, and the files that they are in.
    #[cfg(feature = "cli")]
    pub(crate) fn probes(&mut self) -> Result<(Vec<Probe>, Arc<Sources>), internal::Diagnostic> {
        let Self { program, sources, options, .. } = self;
        let lower = |tree: &mut Program| pipeline::lower(&**tree, sources, Marks::None, options).1;
        let probes = program.as_mut().map(|program| program.visit(lower)).transpose()?;
        Ok((probes.unwrap_or_default(), Arc::clone(sources)))
    }

    /// Runs the remaining `stages` on the large stack, unless the program has errors.
    pub(crate) fn finish(
        self,
        stages: impl FnOnce(Program, &Sources, &Options) -> Result<Vec<u8>, internal::Diagnostic> + Send,
    ) -> Result<Vec<u8>, Diagnostic> {
        let Self { program, diagnostics, sources, options } = self;
        let Some(program) = program else {
            let is_error = |it: &Diagnostic| it.severity() == internal::Severity::Error;
            return Err(diagnostics.into_iter().find(is_error).expect("an error stopped it"));
        };
        let result = program.consume(|program| stages(program, &sources, &options)).flatten();
        result.map_err(|error| Diagnostic::new(error, &sources))
    }
}

impl fmt::Debug for Checked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Checked").field("diagnostics", &self.diagnostics).finish_non_exhaustive()
    }
}
