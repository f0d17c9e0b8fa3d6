//! The commands. Files, processes and the terminal are dealt with here, and not in the library.

mod check;
mod child;
mod cli;
mod contents;
mod format;
mod identity;
mod input;
mod lsp;
mod output;
mod overwrite;
mod profile;
mod replace;
mod report;
mod restart;
mod run;
mod session;
mod streams;
mod targets;
mod test;
mod translate;
mod walk;

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::CommandFactory;

use crate::Output;
use cli::{Build, Command, CommandLine, Help, Run, misuse};
use output::Destination;
use report::{Failed, Reporter, fail};
use session::Session;

/// Does what the command line says. A wrong command line ends the process, with status 2.
pub fn main() -> ExitCode {
    let command_line = match CommandLine::read() {
        Ok(command_line) => command_line,
        Err(Help(text)) => {
            let printed = streams::print_styled(&text.ansi().to_string()).map_err(fail);
            return printed.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
        }
    };
    if let Some(code) = restart::in_suitable_environment() {
        return code;
    }
    report::explain_panics();
    report::fail_instead_of_aborting();
    let obey = || match command_line.command {
        None => build(&command_line.build),
        Some(Command::Run(arguments)) => run(&arguments),
        Some(Command::Profile(arguments)) => profile::run(&arguments),
        Some(Command::Check(arguments)) => check::paths(&arguments).map(|()| ExitCode::SUCCESS),
        Some(Command::Test(arguments)) => test::paths(&arguments).map(|()| ExitCode::SUCCESS),
        Some(Command::Assemble(arguments)) => translate::assemble(&arguments),
        Some(Command::Disassemble(arguments)) => translate::disassemble(&arguments),
        Some(Command::Fmt(arguments)) => format::paths(&arguments).map(|()| ExitCode::SUCCESS),
        Some(Command::Lsp(arguments)) => lsp::serve(arguments.options().dialect()).map_err(fail),
        Some(Command::Targets) => print(targets::table().as_bytes()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "esoc", &mut script);
            print(&script)
        }
    };
    // The hook has reported a panic by the time that it is caught here.
    panic::catch_unwind(AssertUnwindSafe(obey)).unwrap_or(Err(Failed)).unwrap_or(ExitCode::FAILURE)
}

type Outcome = Result<ExitCode, Failed>;

fn build(arguments: &Build) -> Outcome {
    let Build { file, emit, code, reading, messages, .. } = arguments;
    let destination = Destination::of(arguments);
    let reporter = Reporter::new(*messages, destination == Destination::StandardOutput);
    let mut session = Session::new(reporter, file.as_deref());
    let bytes = match (emit.output(), file) {
        (None, _) => session.runtime(code.target())?.into_owned(),
        (Some(output), Some(file)) => session.compile(file, &code.options(reading), output)?,
        (Some(_), None) => misuse("name the FILE to compile"),
    };
    // The file that was named counts even if `--emit runtime` never read it.
    let sources = Vec::from_iter(session.used_files().iter().chain(file).map(PathBuf::as_path));
    session.or_report(destination.write(&bytes, (*emit).into(), &sources))?;
    Ok(ExitCode::SUCCESS)
}

fn run(Run { file, arguments, code, reading, messages }: &Run) -> Outcome {
    code.require_host("run");
    let mut session = Session::new(Reporter::new(*messages, true), Some(file));
    let executable = session.compile(file, &code.options(reading), Output::Executable)?;
    session.or_report(run::execute(&executable, file, arguments))
}

fn print(text: &[u8]) -> Outcome {
    streams::print(text).map(|()| ExitCode::SUCCESS).map_err(fail)
}
