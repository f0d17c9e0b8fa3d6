//! The commands. Files, processes and the terminal are dealt with here, and not in the pipeline.

mod child;
mod cli;
mod identity;
mod in_memory;
mod input;
mod output;
mod replace;
mod report;
mod restart;
mod run;
mod session;
mod streams;
mod targets;

use std::process::ExitCode;
use std::thread;

use clap::CommandFactory;

use crate::diagnostic::Diagnostic;
use crate::pipeline::Product;
use crate::target::Target;
use cli::{Build, Check, Command, CommandLine, Emit, Help, Run, misuse};
pub use in_memory::{check_bytes, compile_bytes};
use output::Destination;
use report::{Failed, Reporter, fail};
use session::Session;

/// Front ends recurse once for each level of nesting, which in a release build takes up to 40 MiB
/// at the limit. Only the part that is used costs memory.
const STACK_SIZE: usize = if cfg!(debug_assertions) { 512 << 20 } else { 128 << 20 };

/// Does what the command line says. A wrong command line ends the process, with status 2.
pub fn main() -> ExitCode {
    let command_line = match CommandLine::read() {
        Ok(command_line) => command_line,
        Err(Help(text)) => {
            let printed = streams::print_styled(&text.ansi().to_string()).map_err(fail);
            return printed.map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS);
        }
    };
    if let Some(code) = restart::without_linker_variables() {
        return code;
    }
    report::explain_panics();
    report::fail_instead_of_aborting();
    let outcome = on_large_stack(|| match command_line.command {
        None => build(&command_line.build),
        Some(Command::Run(arguments)) => run(&arguments),
        Some(Command::Check(arguments)) => check(&arguments),
        Some(Command::Targets) => print(targets::table().as_bytes()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "esoc", &mut script);
            print(&script)
        }
    });
    outcome.unwrap_or(ExitCode::FAILURE)
}

type Outcome = Result<ExitCode, Failed>;

fn build(arguments: &Build) -> Outcome {
    let Build { file, emit, code, reading, messages, .. } = arguments;
    let destination = Destination::of(arguments);
    let reporter = Reporter::new(*messages, destination == Destination::StandardOutput);
    let mut session = Session::new(reporter, file.as_deref());
    let mut bytes = match (emit.product(), file) {
        (None, _) => session.runtime(code.target())?.into_owned(),
        (Some(product), Some(file)) => session.compile(file, reading, code, product)?,
        (Some(_), None) => misuse("name the FILE to compile"),
    };
    if *emit == Emit::Exe {
        bytes = session.link(bytes, code)?;
    }
    session.or_report(destination.write(&bytes, arguments, session.sources()))?;
    Ok(ExitCode::SUCCESS)
}

fn run(Run { file, code, reading, messages }: &Run) -> Outcome {
    if code.target() != Target::host() {
        let message = format!("this machine cannot run a program for {}", code.target());
        misuse(&format!("{message}; leave out `run` to compile it"));
    }
    let mut session = Session::new(Reporter::new(*messages, true), Some(file));
    let object = session.compile(file, reading, code, Product::Object)?;
    let executable = session.link(object, code)?;
    session.or_report(run::execute(&executable, file))
}

fn check(Check { files, reading, messages }: &Check) -> Outcome {
    let mut outcome = Ok(ExitCode::SUCCESS);
    for file in files {
        if Session::new(Reporter::new(*messages, false), Some(file)).check(file, reading).is_err() {
            outcome = Err(Failed);
        }
    }
    outcome
}

fn print(text: &[u8]) -> Outcome {
    streams::print(text).map(|()| ExitCode::SUCCESS).map_err(fail)
}

fn on_large_stack(work: impl FnOnce() -> Outcome + Send) -> Outcome {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        let worker = worker.map_err(|error| {
            let message = format!("cannot reserve {} MiB of stack: {error}", STACK_SIZE >> 20);
            fail(Diagnostic::error(message).hint("raise the limit on memory (`ulimit -v`)"))
        })?;
        // A panic has been explained by the time that it gets here.
        worker.join().unwrap_or(Err(Failed))
    })
}
