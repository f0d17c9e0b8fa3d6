//! `esoc assemble` and `esoc disassemble`.

use std::path::Path;
use std::process::ExitCode;

use super::cli::{Translate, misuse};
use super::contents::Contents;
use super::output::Destination;
use super::report::Reporter;
use super::session::Session;
use super::{Outcome, input};
use crate::source::SizeLimit;
use crate::{Language, Options, Translated};

pub fn assemble(arguments: &Translate) -> Outcome {
    let language = match (arguments.lang, Language::by_extension(&arguments.output)) {
        (Some(chosen), Some(implied)) if chosen.name != implied.name => misuse(&format!(
            "the language is {}, but the output's extension says {}",
            chosen.name, implied.name
        )),
        (Some(language), _) | (None, Some(language)) if language.assemble.is_some() => language,
        _ => misuse(
            "cannot tell which language to assemble\n\n  \
             tip: pass '--lang lolz' or '--lang ztoalc', or give '-o' one of those extensions",
        ),
    };
    let options = Options { language: Some(language), ..options(arguments) };
    translate(arguments, SizeLimit::AllBytes, Contents::Program(language), |name, bytes| {
        crate::assemble(name, bytes, &options)
    })
}

pub fn disassemble(arguments: &Translate) -> Outcome {
    let limit = input::size_limit(&arguments.file, arguments.lang);
    translate(arguments, limit, Contents::Readable, |name, bytes| {
        crate::disassemble(name, bytes, &options(arguments))
    })
}

fn options(arguments: &Translate) -> Options {
    Options { language: arguments.lang, compat: arguments.compat, ..Options::default() }
}

fn translate(
    Translate { file, output, messages, .. }: &Translate,
    limit: SizeLimit,
    contents: Contents,
    translation: impl FnOnce(&Path, Vec<u8>) -> Translated,
) -> Outcome {
    let destination = Destination::named(output);
    let reporter = Reporter::new(*messages, destination == Destination::StandardOutput);
    let mut session = Session::new(reporter, Some(file));
    let translated = translation(input::name(file), session.read(file, limit)?);
    session.report_all(translated.diagnostics())?;
    let text = translated.text().expect("there is no error");
    session.or_report(destination.write(text.as_bytes(), contents, &[file]))?;
    Ok(ExitCode::SUCCESS)
}
