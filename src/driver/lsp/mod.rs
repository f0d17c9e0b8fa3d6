//! `esoc lsp`: the Language Server Protocol, on the standard streams.
//!
//! This folder only translates. The answers come from [`crate::ide`].

mod abilities;
mod convert;
mod diagnostics;
mod documents;
mod files;
mod fixes;
mod links;
mod requests;
mod start;
mod transport;

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

use gen_lsp_types as lsp;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};

use self::abilities::Abilities;
use self::documents::Opened;
use self::files::SavedFiles;
use super::streams::cause;
use crate::api::stack;
use crate::diagnostic::Diagnostic;
use crate::frontend::Dialect;
use crate::ide::Workspace;

/// Serves one editor until that says `exit`, or goes away.
pub fn serve(dialect: Dialect) -> Result<ExitCode, Diagnostic> {
    match stack::run(|| Server::new(dialect).run())? {
        Ok(Phase::ShutDown) => Ok(ExitCode::SUCCESS),
        // The protocol asks for this status if there was no `shutdown`.
        Ok(_) => Ok(ExitCode::FAILURE),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(ExitCode::FAILURE),
        Err(error) => {
            Err(Diagnostic::error(format!("cannot talk to the editor: {}", cause(&error))))
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Uninitialised,
    Serving,
    ShutDown,
}

/// Why a message was not obeyed.
struct Refusal(ErrorCode, String);

struct Server {
    phase: Phase,
    abilities: Abilities,
    /// How many requests the editor has been sent.
    asked: i32,
    workspace: Workspace<SavedFiles>,
    /// By canonical path.
    opened: BTreeMap<PathBuf, Opened>,
    /// What the editor was last told about each file.
    published: BTreeMap<PathBuf, lsp::PublishDiagnosticsParams>,
    /// Whether any file has changed since then.
    is_stale: bool,
}

impl Server {
    fn new(dialect: Dialect) -> Self {
        Self {
            phase: Phase::Uninitialised,
            abilities: Abilities::default(),
            asked: 0,
            workspace: Workspace::new(SavedFiles::default(), dialect),
            opened: BTreeMap::new(),
            published: BTreeMap::new(),
            is_stale: false,
        }
    }

    fn run(mut self) -> io::Result<Phase> {
        let messages = transport::listen()?;
        loop {
            // In a burst of changes, only the last text is worth checking.
            let waiting = messages.try_recv().ok();
            if waiting.is_none() && self.is_stale {
                self.catch_up()?;
            }
            match waiting.or_else(|| messages.recv().ok()) {
                None => return Ok(self.phase),
                Some(Ok(Message::Notification(it))) if it.method == "exit" => return Ok(self.phase),
                Some(Ok(Message::Notification(notification))) => self.take(notification)?,
                Some(Ok(Message::Request(request))) => {
                    self.catch_up()?;
                    self.respond(request)?;
                }
                Some(Ok(Message::Response(_))) => {}
                Some(Err(malformed)) => transport::reject(malformed)?,
            }
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        let refusal = |code, why: &str| Err(Refusal(code, why.into()));
        let result = match (self.phase, method.as_str()) {
            (Phase::Uninitialised, "initialize") => {
                self.phase = Phase::Serving;
                Ok(self.initialise(&params))
            }
            (Phase::Uninitialised, _) => {
                refusal(ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
            (Phase::Serving, "initialize") => {
                refusal(ErrorCode::InvalidRequest, "the server is running already")
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(serde_json::Value::Null)
            }
            (Phase::Serving, _) => self.surviving_panics(|server| server.answer(&method, params)),
        };
        transport::send(match result {
            Ok(value) => Response { id, response_result: Ok(value) },
            Err(Refusal(code, why)) => Response::new_err(id, code as i32, why),
        })
    }

    fn take(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        if self.phase != Phase::Serving {
            return Ok(());
        }
        if method == "initialized" {
            return self.watch_files();
        }
        self.surviving_panics(|server| server.obey(&method, params)).or_else(|it| log(&method, it))
    }

    /// Sends a request whose response changes nothing here.
    fn ask(&mut self, method: &str, params: serde_json::Value) -> io::Result<()> {
        self.asked += 1;
        transport::send(Request::new(self.asked.into(), method.into(), params))
    }

    /// Publishes the diagnostics if any file has changed.
    fn catch_up(&mut self) -> io::Result<()> {
        // Not every editor watches files, and none watches those outside its folders.
        if self.workspace.host.take_changes() {
            self.workspace.forget_saved_files();
            self.is_stale = true;
        }
        if !std::mem::take(&mut self.is_stale) {
            return Ok(());
        }
        match self.surviving_panics(|server| Ok(server.news())) {
            Ok(news) => {
                news.into_iter().try_for_each(notify::<lsp::PublishDiagnosticsNotification>)
            }
            Err(refusal) => log("diagnostics", refusal),
        }
    }

    /// One bug should not cost the user the whole server. The panic hook reports the details.
    fn surviving_panics<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Refusal>,
    ) -> Result<T, Refusal> {
        panic::catch_unwind(AssertUnwindSafe(|| work(self))).unwrap_or_else(|_| {
            Err(Refusal(ErrorCode::InternalError, "internal error: this is a bug in esoc".into()))
        })
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, format!("the parameters do not fit: {error}"))
    }
}

fn notify<N: lsp::Notification>(params: N::Params) -> io::Result<()> {
    transport::send(Notification::new(N::METHOD.into(), params))
}

/// Reports a failure that no response can carry.
fn log(subject: &str, Refusal(_, why): Refusal) -> io::Result<()> {
    let (kind, message) = (lsp::MessageType::Error, format!("{subject}: {why}"));
    notify::<lsp::LogMessageNotification>(lsp::LogMessageParams { kind, message })
}
