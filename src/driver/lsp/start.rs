//! What the server and the editor tell each other at the start.

use std::io;

use gen_lsp_types as lsp;
use serde_json::{Value, json};

use super::Server;
use super::abilities::{Abilities, Fixes};
use super::convert::{TOKEN_MODIFIERS, TOKEN_TYPES};
use super::files::path_of;
use super::fixes::APPLY_FIX;
use crate::frontend::LANGUAGES;
use crate::ide::LineEnds;

/// Against the protocol, these editors end a line only at an LF.
const IGNORE_LONE_RETURNS: [&str; 2] = ["Neovim", "helix"];

impl Server {
    /// Reads only the parameters that matter, so that no editor is turned away over another.
    pub(super) fn initialise(&mut self, params: &Value) -> Value {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        for uri in uris.filter_map(Value::as_str) {
            self.workspace.host.links.add_folder(path_of(&uri.into()));
        }
        if !IGNORE_LONE_RETURNS.iter().any(|name| params["clientInfo"]["name"] == *name) {
            self.workspace.line_ends = LineEnds::EveryReturn;
        }
        self.abilities = Abilities::declared(&params["capabilities"]);
        json!({
            "serverInfo": { "name": "esoc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": capabilities(self.abilities),
        })
    }

    /// Asks to hear of changes to the files that may be libraries, or may use one.
    pub(super) fn watch_files(&mut self) -> io::Result<()> {
        if !self.abilities.file_watchers {
            return Ok(());
        }
        let languages = LANGUAGES.iter().filter(|language| language.requests.is_some());
        let extensions = languages.flat_map(|language| language.extensions);
        let watchers = extensions.map(|it| json!({ "globPattern": format!("**/*.{it}") }));
        let registration = json!({
            "id": "libraries",
            "method": "workspace/didChangeWatchedFiles",
            "registerOptions": { "watchers": Vec::from_iter(watchers) },
        });
        self.ask("client/registerCapability", json!({ "registrations": [registration] }))
    }
}

fn capabilities(abilities: Abilities) -> Value {
    let mut all = json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::Full, "save": true },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
        "completionProvider": { "triggerCharacters": ["."] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": true,
        "semanticTokensProvider": {
            "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": TOKEN_MODIFIERS },
            "full": true,
        },
        "signatureHelpProvider": { "triggerCharacters": ["(", ",", " "] },
    });
    if abilities.prepare_rename {
        all["renameProvider"] = json!({ "prepareProvider": true });
    }
    match abilities.fixes {
        Some(Fixes::Literals { .. }) => {
            all["codeActionProvider"] =
                json!({ "codeActionKinds": [lsp::CodeActionKind::QuickFix] });
        }
        Some(Fixes::Commands) => {
            all["codeActionProvider"] = json!(true);
            all["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
        }
        None => {}
    }
    all
}
