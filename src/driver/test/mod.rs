//! `esoc test`: runs programs side by side, and compares what each does with the files beside it.

mod case;
mod difference;
mod execution;

use std::collections::BTreeMap;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::thread;

use rustc_hash::FxHashSet;

use super::cli::Test;
use super::input::{self, Disk, is_standard_stream};
use super::report::{Failed, Reporter};
use super::session::Session;
use super::streams::print;
use super::walk;
use crate::diagnostic::Diagnostic;
use crate::{Options, Output, Severity};
use case::Case;

/// What became of one program.
struct Trial {
    /// What compiling it said.
    diagnostics: Vec<crate::Diagnostic>,
    /// An error says why it failed, in a few words and then in any number of lines.
    outcome: Result<Success, String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Success {
    Passed,
    Updated,
}

pub fn paths(arguments: &Test) -> Result<(), Failed> {
    arguments.code.require_host("test");
    let session = |path: Option<&Path>| Session::new(Reporter::new(arguments.messages, true), path);
    let programs = session(None).or_report(find(arguments))?;
    let (mut passed, mut updated, mut failed) = (0, 0, 0);
    let report = |program: &Path, Trial { diagnostics, outcome }: Trial| {
        // The outcome has taken them into account.
        let _ = session(Some(program)).report_all(&diagnostics);
        let (count, word, why) = match outcome {
            Ok(Success::Passed) => (&mut passed, "ok", String::new()),
            Ok(Success::Updated) => (&mut updated, "updated", String::new()),
            Err(why) => (&mut failed, "FAILED", format!(": {}", why.replace('\n', "\n    "))),
        };
        *count += 1;
        session(None).or_report(print(format!("{word:<7} {}{why}\n", program.display()).as_bytes()))
    };
    in_parallel(&programs, |program| try_out(program, arguments), report)?;
    let updated = if arguments.update { format!(", {updated} updated") } else { String::new() };
    let counts = format!("\n{passed} passed{updated}, {failed} failed\n");
    session(None).or_report(print(counts.as_bytes()))?;
    if failed == 0 { Ok(()) } else { Err(Failed) }
}

/// A program that is named counts even without a `NAME.out`, so that `--update` can write its first.
fn find(Test { paths, reading, .. }: &Test) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut programs = Vec::new();
    for path in paths {
        if is_standard_stream(path) {
            return Err(Diagnostic::error("standard input has no NAME.out to be tested by"));
        } else if walk::is_folder(path) {
            let found = walk::programs_in(path, reading.options().language)?;
            programs.extend(found.into_iter().filter(|it| Case::is_one(it)));
        } else {
            programs.push(path.clone());
        }
    }
    let mut seen = FxHashSet::default();
    programs.retain(|program| seen.insert(path::absolute(program).ok()));
    if programs.is_empty() {
        let hint =
            "a test is a program with a NAME.out beside it, which `esoc test --update FILE` writes";
        return Err(Diagnostic::error("no test was found").hint(hint));
    }
    Ok(programs)
}

/// Does the `work` on every core, and `report`s each result in the programs' order.
fn in_parallel(
    programs: &[PathBuf],
    work: impl Fn(&Path) -> Trial + Sync,
    mut report: impl FnMut(&Path, Trial) -> Result<(), Failed>,
) -> Result<(), Failed> {
    let (queue, work) = (&Mutex::new(programs.iter().enumerate()), &work);
    let next = move || queue.lock().ok()?.next();
    thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(programs.len()) {
            let sender = sender.clone();
            scope.spawn(move || {
                while let Some((index, program)) = next()
                    && sender.send((index, work(program))).is_ok()
                {}
            });
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, trial) in results {
            early.insert(index, trial);
            while let Some(trial) = early.remove(&due) {
                report(&programs[due], trial)?;
                due += 1;
            }
        }
        Ok(())
    })
}

fn try_out(program: &Path, arguments: &Test) -> Trial {
    let (options, mut diagnostics) = (arguments.code.options(&arguments.reading), Vec::new());
    let outcome = compile(program, &options, &mut diagnostics).and_then(|executable| {
        if arguments.messages.deny_warnings && !diagnostics.is_empty() {
            return Err("it has warnings".into());
        }
        let case = Case::beside(program)?;
        if case.output.is_none() && !arguments.update {
            return Err("it has no NAME.out, which `--update` writes".into());
        }
        let ending = execution::run(&executable, &case, arguments.timeout)?;
        match case.complaint(&ending) {
            None => Ok(Success::Passed),
            Some(_) if arguments.update => case.update(&ending).map(|()| Success::Updated),
            Some(complaint) => Err(complaint),
        }
    });
    Trial { diagnostics, outcome }
}

fn compile(
    program: &Path,
    options: &Options,
    diagnostics: &mut Vec<crate::Diagnostic>,
) -> Result<Vec<u8>, String> {
    let (mut disk, limit) = (Disk::default(), input::size_limit(program, options.language));
    let source = disk.read_program(program, limit).map_err(|error| error.message)?;
    let checked = crate::check(program, source, options, &mut disk);
    diagnostics.extend_from_slice(checked.diagnostics());
    checked.compile(Output::Executable).map_err(|error| {
        if diagnostics.iter().all(|it| it.severity() != Severity::Error) {
            diagnostics.push(error);
        }
        "it does not compile".into()
    })
}
