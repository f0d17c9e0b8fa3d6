//! The compiler as two functions, for fuzzers and for tests that compile programs by the thousand.
//!
//! They read no source file, print nothing, and run on the caller's stack.

use std::io;
use std::path::Path;

use clap::Parser;

use super::cli::{Build, CommandLine, Emit};
use super::input::language_by_extension;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::frontend::{Context, Dialect, LANGUAGES, Language};
use crate::pipeline::{self, Checked};
use crate::source::{SourceFile, Sources};
use crate::toolchain::archive;
use crate::toolchain::link::{self, Job};

/// Decodes and checks `bytes` as the language with this `--lang` name, and returns the messages.
pub fn check_bytes(language: &str, bytes: &[u8]) -> Vec<String> {
    let language = LANGUAGES.iter().find(|known| known.name == language).expect("a language");
    if let Err(limit) = language.size_limit.check(bytes) {
        return vec![format!("error: cannot read `input`: {limit}")];
    }
    let source = SourceFile::decode("input", bytes);
    (language.recognises)(&source.text);
    let mut sources = Sources::default();
    let dialect = Dialect { compat: false, eof: -1 };
    let (_, diagnostics) = check(language, source, dialect, &mut sources);
    render(diagnostics, &sources)
}

/// What `esoc NAME FLAGS...` would write if the file `name` held `bytes`, or else its messages.
///
/// # Panics
///
/// If the command line is wrong, or names no language.
pub fn compile_bytes(name: &str, bytes: &[u8], flags: &[&str]) -> Result<Vec<u8>, Vec<String>> {
    let command_line = CommandLine::try_parse_from(["esoc", name].iter().chain(flags));
    let Build { emit, code, reading, .. } = command_line.expect("a right command line").build;
    let language = reading.lang.or(language_by_extension(Path::new(name))).expect("a language");
    let too_large = |limit| vec![format!("error: cannot read `{name}`: {limit}")];
    language.size_limit.check(bytes).map_err(too_large)?;

    let (source, mut sources) = (SourceFile::decode(name, bytes), Sources::default());
    let (checked, diagnostics) = check(language, source, reading.dialect(), &mut sources);
    let checked = checked.ok_or_else(|| render(diagnostics, &sources))?;
    let finish = || {
        let target = code.target();
        let runtime = || archive::load(target, &|_| {});
        let Some(product) = emit.product() else { return Ok(runtime()?.into_owned()) };
        let object = pipeline::compile(checked, &sources, product, &code.options())?;
        match emit {
            Emit::Exe => link::link(Job { target, object, runtime: runtime()?, debug: code.debug }),
            _ => Ok(object),
        }
    };
    finish().map_err(|error| render(vec![error], &sources))
}

fn check(
    language: &Language,
    source: SourceFile,
    dialect: Dialect,
    sources: &mut Sources,
) -> (Option<Checked>, Vec<Diagnostic>) {
    let (file, mut diagnostics) = (sources.add(source), Diagnostics::default());
    let load = &mut |_: &Path| Err(io::ErrorKind::NotFound.into());
    let mut context = Context { sources, diagnostics: &mut diagnostics, dialect, load };
    (pipeline::check(language, file, &mut context), diagnostics.into_list())
}

fn render(diagnostics: Vec<Diagnostic>, sources: &Sources) -> Vec<String> {
    diagnostics.iter().map(|diagnostic| diagnostic.render(sources, false)).collect()
}
