//! The library with a command line's strings for options, and rendered messages for diagnostics.

use clap::Parser;

use super::cli::{Build, CommandLine};
use crate::toolchain::archive;
use crate::{Checked, Language, NoFiles, Options, check};

/// Decodes and checks `bytes` as the language with this `--lang` name, and returns the messages.
///
/// # Panics
///
/// If there is no such language.
pub fn check_bytes(language: &str, bytes: &[u8]) -> Vec<String> {
    let language = Some(Language::named(language).expect("a language"));
    messages(&check("input", bytes, &Options { language, ..Options::default() }, &mut NoFiles))
}

/// What `esoc NAME FLAGS...` would write if the file `name` held `bytes`, or else its messages.
///
/// # Panics
///
/// If the command line is wrong.
pub fn compile_bytes(name: &str, bytes: &[u8], flags: &[&str]) -> Result<Vec<u8>, Vec<String>> {
    let command_line = CommandLine::try_parse_from(["esoc", name].iter().chain(flags));
    let Build { emit, code, reading, .. } = command_line.expect("a right command line").build;
    let checked = check(name, bytes, &code.options(&reading), &mut NoFiles);
    if checked.has_errors() {
        return Err(messages(&checked));
    }
    match emit.output() {
        Some(output) => checked.compile(output).map_err(|error| vec![error.to_string()]),
        None => archive::load(code.target(), &|_| {})
            .map(Vec::from)
            .map_err(|error| vec![error.render(&Default::default(), false)]),
    }
}

fn messages(checked: &Checked) -> Vec<String> {
    checked.diagnostics().iter().map(ToString::to_string).collect()
}
