//! Follows what the editor has open.

use std::path::{Path, PathBuf};

use gen_lsp_types::{
    self as lsp, LspNotificationMethod as Method, TextDocumentContentChangeEvent as Change,
};
use lsp_server::ErrorCode;
use serde_json::{Value, from_value};

use super::files::{path_of, uri_of};
use super::{Refusal, Server};
use crate::ide::Document;
use crate::{Files, Language};

/// What the editor calls a document.
pub struct Opened {
    pub uri: lsp::Uri,
    pub version: i32,
}

impl Server {
    pub(super) fn path(&mut self, uri: &lsp::Uri) -> PathBuf {
        // A file can be deleted or linked elsewhere while it is open.
        let known = self.opened.iter().find(|(_, opened)| opened.uri == *uri);
        known
            .map(|(path, _)| path.clone())
            .unwrap_or_else(|| self.workspace.host.canonical(&path_of(uri)))
    }

    pub(super) fn uri(&self, path: &Path) -> lsp::Uri {
        let closed = || uri_of(&self.workspace.host.links.as_named(path));
        self.opened.get(path).map_or_else(closed, |opened| opened.uri.clone())
    }

    pub(super) fn obey(&mut self, method: &str, params: Value) -> Result<(), Refusal> {
        match Method::from(method) {
            Method::TextDocumentDidOpen => self.open(from_value(params)?),
            Method::TextDocumentDidChange => self.change(from_value(params)?)?,
            Method::TextDocumentDidClose => self.close(&from_value(params)?),
            Method::TextDocumentDidSave | Method::WorkspaceDidChangeWatchedFiles => {
                self.workspace.forget_saved_files();
            }
            Method::WorkspaceDidChangeWorkspaceFolders => self.change_folders(&from_value(params)?),
            _ => return Ok(()),
        }
        self.is_stale = true;
        Ok(())
    }

    fn open(&mut self, params: lsp::DidOpenTextDocumentParams) {
        let lsp::TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let (path, language) = (self.path(&uri), Language::named(&String::from(language_id)));
        self.published.remove(&path);
        self.opened.insert(path.clone(), Opened { uri, version });
        self.workspace.open(path, Document { text, language });
    }

    fn change(&mut self, mut params: lsp::DidChangeTextDocumentParams) -> Result<(), Refusal> {
        let refusal = |why: &str| Refusal(ErrorCode::InvalidParams, why.into());
        let path = self.path(&params.text_document.text_document_identifier.uri);
        let opened =
            self.opened.get_mut(&path).ok_or_else(|| refusal("the document is not open"))?;
        match params.content_changes.pop() {
            Some(Change::TextDocumentContentChangeWholeDocument(whole)) => {
                self.workspace.change(&path, whole.text);
            }
            Some(_) => return Err(refusal("the server takes only whole texts")),
            None => {}
        }
        opened.version = params.text_document.version;
        Ok(())
    }

    fn close(&mut self, params: &lsp::DidCloseTextDocumentParams) {
        let path = self.path(&params.text_document.uri);
        self.opened.remove(&path);
        self.workspace.close(&path);
    }

    fn change_folders(&mut self, params: &lsp::DidChangeWorkspaceFoldersParams) {
        let (links, event) = (&mut self.workspace.host.links, &params.event);
        event.removed.iter().for_each(|folder| links.remove_folder(&path_of(&folder.uri)));
        event.added.iter().for_each(|folder| links.add_folder(path_of(&folder.uri)));
        self.workspace.forget_saved_files();
    }
}
