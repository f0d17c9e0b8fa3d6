//! An editor's side of the protocol, with a folder of its own.
//!
//! In the texts of these tests, `‸` marks the cursor.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{PATIENCE, esoc};

pub struct Client {
    server: Child,
    messages: Receiver<Value>,
    pub folder: TempDir,
    /// The open files, by name.
    pub texts: HashMap<String, String>,
    /// The latest diagnostics for each file.
    published: HashMap<String, Value>,
    pub capabilities: Value,
    pub logged: Vec<String>,
    /// The method and the parameters of each request from the server.
    pub asked: Vec<(String, Value)>,
    count: u32,
}

impl Client {
    /// A server that has not been initialised.
    pub fn raw(flags: &[&str]) -> Self {
        let mut command = esoc();
        command.arg("lsp").args(flags).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        thread::spawn(move || while read(&mut output).is_some_and(|it| sender.send(it).is_ok()) {});
        Self {
            server,
            messages,
            folder: TempDir::new().unwrap(),
            texts: HashMap::new(),
            published: HashMap::new(),
            capabilities: Value::Null,
            logged: Vec::new(),
            asked: Vec::new(),
            count: 0,
        }
    }

    pub fn with_flags(flags: &[&str]) -> Self {
        let mut client = Self::raw(flags);
        client.start("", every_ability());
        client
    }

    /// Initialises the server, with the folder `root` open.
    pub fn start(&mut self, root: &str, abilities: Value) {
        let params = json!({ "rootUri": self.uri(root), "capabilities": abilities });
        self.capabilities = self.request("initialize", params).unwrap()["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub fn new() -> Self {
        Self::with_flags(&[])
    }

    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().to_str().unwrap().replace('\\', "/");
        format!("file:///{}/{}", folder.trim_start_matches('/'), name.replace(' ', "%20"))
    }

    /// The name of the file at `uri`, within the folder.
    pub fn name(&self, uri: &Value) -> String {
        let folder = self.folder.path().file_name().unwrap().to_str().unwrap();
        uri.as_str().unwrap().rsplit(&format!("{folder}/")).next().unwrap().replace("%20", " ")
    }

    pub fn save(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The result, or else the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        self.count += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.count, "method": method, "params": params });
        self.send(&request.to_string());
        let mut response = self.response();
        assert_eq!(response["id"], self.count, "{response}");
        response.get_mut("error").map(Value::take).map_or(Ok(response["result"].take()), Err)
    }

    /// The next response. The notifications before it are noted.
    pub fn response(&mut self) -> Value {
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("the server has gone");
            let params = message["params"].take();
            match message["method"].as_str() {
                Some("textDocument/publishDiagnostics") => {
                    self.published.insert(self.name(&params["uri"]), params["diagnostics"].clone());
                }
                Some(method) if !message["id"].is_null() => {
                    self.asked.push((method.into(), params));
                    let response = json!({ "jsonrpc": "2.0", "id": message["id"], "result": null });
                    self.send(&response.to_string());
                }
                Some(_) => self.logged.push(params["message"].as_str().unwrap().into()),
                None => return message,
            }
        }
    }

    /// Opens the file or changes its text. Gives the parameters for a question at the cursor.
    pub fn edit(&mut self, name: &str, marked: &str) -> Value {
        let (text, uri) = (marked.replace('‸', ""), self.uri(name));
        self.count += 1;
        let document = json!({ "uri": uri, "version": self.count, "languageId": "", "text": text });
        match self.texts.insert(name.into(), text.clone()) {
            None => self.notify("textDocument/didOpen", json!({ "textDocument": document })),
            Some(_) => self.notify(
                "textDocument/didChange",
                json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
            ),
        }
        let before = marked.split('‸').next().unwrap().replace("\r\n", "\n").replace('\r', "\n");
        let (line, start) =
            (before.matches('\n').count(), before.rfind('\n').map_or(0, |it| it + 1));
        let position = json!({ "line": line, "character": before[start..].encode_utf16().count() });
        json!({
            "textDocument": { "uri": uri },
            "position": position,
            "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 1 << 30, "character": 0 } },
            "context": { "includeDeclaration": true, "diagnostics": [] },
            "options": { "tabSize": 8, "insertSpaces": false },
        })
    }

    pub fn close(&mut self, name: &str) {
        self.texts.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// The answer to `textDocument/QUESTION` for this text.
    pub fn ask(&mut self, question: &str, name: &str, marked: &str) -> Value {
        let params = self.edit(name, marked);
        self.request(&format!("textDocument/{question}"), params).unwrap()
    }

    /// The diagnostics of a file, once the server has taken in everything sent so far.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.request("no/such/method", Value::Null).unwrap_err();
        self.published.get(name).map_or(Vec::new(), |it| it.as_array().unwrap().clone())
    }

    /// Each diagnostic as `LINE:COLUMN-COLUMN` and the first line of its message.
    pub fn problems(&mut self, name: &str) -> Vec<String> {
        let first_line =
            |it: &Value| it["message"].as_str().unwrap().lines().next().unwrap().to_owned();
        self.diagnostics(name)
            .iter()
            .map(|it| format!("{} {}", place(&it["range"]), first_line(it)))
            .collect()
    }

    /// Each location as `FILE LINE:COLUMN-COLUMN`.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let shown = |it: &Value| format!("{} {}", self.name(&it["uri"]), place(&it["range"]));
        list(locations).iter().map(shown).collect()
    }

    /// The new text of each file that a workspace `edit` changes, by name.
    pub fn changed(&self, edit: &Value) -> Vec<(String, String)> {
        let mut changed =
            Vec::from_iter(edit["changes"].as_object().unwrap().iter().map(|(uri, edits)| {
                let name = self.name(&json!(uri));
                let saved = || fs::read_to_string(self.folder.path().join(&name)).unwrap();
                let text = edited(&self.texts.get(&name).cloned().unwrap_or_else(saved), edits);
                (name, text)
            }));
        changed.sort();
        changed
    }

    /// Closes the server's input, and gives its exit status.
    pub fn status(&mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn every_ability() -> Value {
    json!({
        "workspace": { "applyEdit": true, "didChangeWatchedFiles": { "dynamicRegistration": true } },
        "textDocument": {
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } },
                "isPreferredSupport": true,
            },
            "completion": {
                "completionItem": { "documentationFormat": ["markdown"] },
                "completionItemKind": { "valueSet": Vec::from_iter(1..=25) },
            },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "publishDiagnostics": {
                "relatedInformation": true,
                "tagSupport": { "valueSet": [1, 2] },
                "versionSupport": true,
            },
            "rename": { "prepareSupport": true },
            "signatureHelp": {
                "signatureInformation": {
                    "documentationFormat": ["markdown"],
                    "parameterInformation": { "labelOffsetSupport": true },
                },
            },
        },
    })
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    let length = header.strip_prefix("Content-Length: ")?.trim().parse::<u64>().ok()?;
    serde_json::from_reader(output.take(length + 2)).ok()
}

/// The items of an array. A null has none.
pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A range within a line, as `LINE:COLUMN-COLUMN`. All count from 0.
pub fn place(range: &Value) -> String {
    let (start, end) = (&range["start"], &range["end"]);
    format!("{}:{}-{}", start["line"], start["character"], end["character"])
}

/// `text` after the `edits`, which must be in order.
pub fn edited(text: &str, edits: &Value) -> String {
    let units = Vec::from_iter(text.encode_utf16());
    let follows_line_end =
        |&at: &usize| units[at - 1] == 10 || units[at - 1] == 13 && units.get(at) != Some(&10);
    let after_line_ends = (1..=units.len()).filter(follows_line_end);
    let lines = Vec::from_iter([0].into_iter().chain(after_line_ends));
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let offset =
        |position: &Value| lines[number(&position["line"])] + number(&position["character"]);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in list(edits) {
        result += &String::from_utf16(&units[copied..offset(&edit["range"]["start"])]).unwrap();
        result += edit["newText"].as_str().unwrap();
        copied = offset(&edit["range"]["end"]);
    }
    result + &String::from_utf16(&units[copied..]).unwrap()
}
