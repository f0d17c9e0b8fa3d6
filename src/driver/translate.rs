//! `esoc assemble` and `esoc disassemble`.

use std::path::Path;
use std::process::ExitCode;

use super::cli::{Translate, misuse};
use super::contents::Contents;
use super::output::Destination;
use super::report::Reporter;
use super::session::Session;
use super::{Outcome, input};
use crate::api::identify;
use crate::source::{SizeLimit, SourceFile};
use crate::{Language, Options, Translated};

pub fn assemble(arguments: &Translate) -> Outcome {
    let readable = Language::by_extension(&arguments.file).filter(|it| it.assembler.is_some());
    let chosen = arguments.lang.or(readable).map(Language::published);
    let language = match (chosen, Language::by_extension(&arguments.output)) {
        (Some(chosen), Some(implied)) if chosen.name != implied.name => misuse(&format!(
            "the language is {}, but the output's extension says {}",
            chosen.name, implied.name
        )),
        (None, Some(implied))
            if implied.readable_form().is_none() || implied.assembler.is_some() =>
        {
            misuse(&format!(
                "nothing assembles to {}, which the output's extension says",
                implied.name
            ))
        }
        (chosen, implied) => chosen.or(implied),
    };
    translate(arguments, SizeLimit::AllBytes, |name, bytes| {
        let by_text = || identify::readable_form(&SourceFile::decode("", &bytes[..]).text);
        let language = language.or_else(by_text).map(Language::published);
        let translated = crate::assemble(name, bytes, &Options { language, ..options(arguments) });
        (translated, language.map_or(Contents::Text, Contents::Program))
    })
}

pub fn disassemble(arguments: &Translate) -> Outcome {
    let limit = input::size_limit(&arguments.file, arguments.lang);
    translate(arguments, limit, |name, bytes| {
        (crate::disassemble(name, bytes, &options(arguments)), Contents::Readable)
    })
}

fn options(arguments: &Translate) -> Options {
    Options { language: arguments.lang, compat: arguments.compat, ..Options::default() }
}

fn translate(
    Translate { file, output, messages, .. }: &Translate,
    limit: SizeLimit,
    translation: impl FnOnce(&Path, Vec<u8>) -> (Translated, Contents),
) -> Outcome {
    let destination = Destination::named(output);
    let reporter = Reporter::new(*messages, destination == Destination::StandardOutput);
    let mut session = Session::new(reporter, Some(file));
    let (translated, contents) = translation(input::name(file), session.read(file, limit)?);
    session.report_all(translated.diagnostics())?;
    let text = translated.text().expect("there is no error");
    session.or_report(destination.write(text.as_bytes(), contents, &[file]))?;
    Ok(ExitCode::SUCCESS)
}
