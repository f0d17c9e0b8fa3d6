//! Printing messages, in the form that the user chose.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anstream::{AutoStream, ColorChoice};
use signal_hook::consts::SIGABRT;

use super::cli::{MessageFormat, Messages};
use super::streams::Blocking;
use crate::diagnostic::Diagnostic;
use crate::source::Sources;

/// Something went wrong, and the user has been told.
pub struct Failed;

/// Ignores its own failures to write, for there is nowhere left to report them.
pub struct Reporter {
    messages: Messages,
    /// Whether standard output belongs to the result, or to the running program.
    output_is_taken: bool,
}

impl Reporter {
    pub fn new(messages: Messages, output_is_taken: bool) -> Self {
        Self { messages, output_is_taken }
    }

    pub fn denies_warnings(&self) -> bool {
        self.messages.deny_warnings
    }

    /// Prints a `diagnostic` that came up in the work on the file named `subject`.
    pub fn report(&self, diagnostic: &Diagnostic, sources: &Sources, subject: Option<&str>) {
        let _ = match self.messages.message_format {
            MessageFormat::Json => {
                let line = diagnostic.to_json(sources, subject) + "\n";
                if self.output_is_taken {
                    Blocking(io::stderr()).write_all(line.as_bytes())
                } else {
                    Blocking(io::stdout()).write_all(line.as_bytes())
                }
            }
            MessageFormat::Human => {
                let choice = match self.messages.color {
                    clap::ColorChoice::Auto => AutoStream::choice(&io::stderr()),
                    clap::ColorChoice::Always => ColorChoice::Always,
                    clap::ColorChoice::Never => ColorChoice::Never,
                };
                let text = diagnostic.render(sources, choice != ColorChoice::Never);
                let gap = if diagnostic.labels.is_empty() { "\n" } else { "\n\n" };
                Blocking(AutoStream::new(io::stderr(), choice)).write_all((text + gap).as_bytes())
            }
        };
    }

    /// Says why the user has to wait, unless standard error carries JSON.
    pub fn progress(&self, news: &str) {
        if !(self.messages.message_format == MessageFormat::Json && self.output_is_taken) {
            let _ = writeln!(io::stderr(), "esoc: {news}");
        }
    }
}

/// Reports an error that concerns no source file.
pub fn fail(error: Diagnostic) -> Failed {
    Reporter::new(Messages::default(), true).report(&error, &Sources::default(), None);
    Failed
}

/// Reports any panic as a bug in esoc, and not as a mistake of the user's.
pub fn explain_panics() {
    std::panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(|place| format!(" at {place}")).unwrap_or_default();
        let what = panic.payload_as_str().unwrap_or("no message");
        let version = env!("CARGO_PKG_VERSION");
        let error = Diagnostic::error(format!("internal error: esoc panicked{place}: {what}"))
            .hint(format!(
                "this is a bug in esoc {version}; please report it, with the program and flags"
            ));
        fail(error);
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            let _ = writeln!(io::stderr(), "{backtrace}");
        }
    }));
}

/// When memory runs out, Rust says so and aborts. This turns the abort into exit status 1.
pub fn fail_instead_of_aborting() {
    let always = Arc::new(AtomicBool::new(true));
    let _ = signal_hook::flag::register_conditional_shutdown(SIGABRT, 1, always);
}
