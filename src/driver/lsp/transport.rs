//! Messages on the standard streams.
//!
//! `lsp-server` has a reader too, but that one stops at the first bad message.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::driver::streams::Blocking;

/// No header's line is longer, so more than this need not be kept.
const LONGEST_HEADER: u64 = 1 << 20;

/// What came in the place of a message.
pub struct Malformed {
    id: Value,
    code: ErrorCode,
    cause: String,
}

pub type Incoming = Result<Message, Malformed>;

/// Reads on a thread of its own, so that the server can tell whether more is waiting.
pub fn listen() -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(Blocking(io::stdin()));
        while let Ok(Some(incoming)) = read(&mut input)
            && sender.send(incoming).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// `None` at the end of the input.
fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let unparsable = |cause| Malformed { id: Value::Null, code: ErrorCode::ParseError, cause };
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // After a message with a wrong length, its rest comes first on this line.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        }
    }
    let Some(length) = length else {
        return Ok(Some(Err(unparsable("the header has no valid `Content-Length`".into()))));
    };
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    let json = serde_json::from_slice(&body);
    Ok(Some(
        json.map_err(|it| unparsable(format!("the message is not JSON: {it}"))).and_then(message),
    ))
}

fn message(json: Value) -> Incoming {
    let id = json.get("id").cloned();
    // A request whose `id` does not fit would pass for a notification, and get no answer.
    let message = serde_json::from_value(json).ok();
    let message = message.filter(|it| id.is_none() || !matches!(it, Message::Notification(_)));
    message.ok_or_else(|| Malformed {
        id: id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        cause: "the message is not a request, a response or a notification".into(),
    })
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut Blocking(io::stdout().lock()))
}

/// Answers with an error. Its `id` may be null, which a [`Message`] cannot have.
pub fn reject(Malformed { id, code, cause }: Malformed) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": cause });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = Blocking(io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
