//! `esoc fmt`: formats files in place, or says which are not formatted.

use std::path::{self, Path};

use rustc_hash::FxHashSet;

use super::cli::Format;
use super::input::{self, Disk, is_standard_stream};
use super::replace::rewrite;
use super::report::{Failed, Reporter};
use super::streams::{cause, print};
use super::walk;
use crate::api::stack;
use crate::diagnostic::Diagnostic;
use crate::ide;
use crate::source::{Edit, Sources};

/// Goes on to the next file after a failure.
pub fn paths(arguments: &Format) -> Result<(), Failed> {
    let prints = !arguments.check && arguments.paths.iter().any(|it| is_standard_stream(it));
    let reporter = Reporter::new(arguments.messages, prints);
    let mut outcome = Ok(());
    let mut report = |error: Diagnostic, sources: &Sources, path: &Path| {
        reporter.report(&error, sources, Some(&input::name(path).display().to_string()));
        outcome = Err(Failed);
    };
    let mut seen = FxHashSet::default();
    for path in &arguments.paths {
        let files = walk::programs_at(path, arguments.reading.options().language);
        for path in files.map_err(|it| report(it, &Sources::default(), path)).unwrap_or_default() {
            if !seen.insert(path::absolute(&path).ok()) {
                continue;
            }
            let mut sources = Sources::default();
            let result = stack::run(|| file(&path, arguments, &mut sources)).map_err(|it| vec![it]);
            let errors = result.flatten().err().unwrap_or_default();
            errors.into_iter().for_each(|error| report(error, &sources, &path));
        }
    }
    outcome
}

fn file(path: &Path, arguments: &Format, sources: &mut Sources) -> Result<(), Vec<Diagnostic>> {
    let (name, options) = (input::name(path), arguments.reading.options());
    let limit = input::size_limit(path, options.language);
    let bytes = Disk::default().read_program(path, limit).map_err(|it| [it])?;
    let formatted = ide::format(name, &bytes, options.language, options.dialect(), sources)?;
    let result = match formatted.edits.first() {
        Some(first) if arguments.check => Err(unformatted(name, first, formatted.edits.len())),
        _ if is_standard_stream(path) && !arguments.check => print(&formatted.bytes),
        Some(_) => rewrite(path, &formatted.bytes).map_err(|error| {
            Diagnostic::error(format!("cannot write `{}`: {}", path.display(), cause(&error)))
        }),
        None => Ok(()),
    };
    result.map_err(|error| vec![error])
}

fn unformatted(name: &Path, first: &Edit, count: usize) -> Diagnostic {
    let label = match count {
        1 => "the spacing here would change".into(),
        _ => format!("the spacing here would change, as the first of {count} places"),
    };
    Diagnostic::error(format!("`{}` is not formatted", name.display()))
        .label(first.span, label)
        .hint("run `esoc fmt` without `--check`")
}
