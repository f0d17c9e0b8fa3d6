//! The server's life, its diagnostics, and what it does with bad messages.

use std::fs;

use serde_json::{Value, json};

use crate::client::Client;

const NONE: [&str; 0] = [];

fn code(outcome: Result<Value, Value>) -> Value {
    outcome.unwrap_err()["code"].take()
}

#[test]
fn the_server_starts_and_ends_as_the_protocol_says() {
    let mut client = Client::raw(&["--stdio"]);
    assert_eq!(code(client.request("shutdown", Value::Null)), -32002);
    client.request("initialize", json!({})).unwrap();
    assert_eq!(code(client.request("initialize", json!({}))), -32600);
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(client.request("textDocument/hover", json!({}))), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), Some(0));

    assert_eq!(Client::new().status(), Some(1), "the editor went away without `shutdown`");
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::new();
    let bodies = [
        ("{", -32700, json!(null)),
        ("", -32700, json!(null)),
        ("[1]", -32600, json!(null)),
        (r#"{"id":7}"#, -32600, json!(7)),
        (r#"{"id":"x","method":3}"#, -32600, json!("x")),
        (r#"{"id":{},"method":"shutdown"}"#, -32600, json!(null)),
        (r#"{"id":8,"method":"nonsense"}"#, -32601, json!(8)),
        (r#"{"id":9,"method":"textDocument/hover","params":{"position":-1}}"#, -32602, json!(9)),
        (r#"{"id":9,"method":"textDocument/formatting","params":[]}"#, -32602, json!(9)),
    ];
    for (body, code, id) in bodies {
        client.send(body);
        let response = client.response();
        assert_eq!((&response["error"]["code"], &response["id"]), (&json!(code), &id), "{body}");
    }
    let frames: [&[u8]; 4] = [
        b"Content-Length: 2\r\n\r\n\xFF\xFE",
        b"Content-Length: many\r\n\r\n{}",
        b"hello\r\n\r\n",
        b"Content-Length: 3\r\n\r\n{\"too\":\"long\"}",
    ];
    for frame in frames {
        client.send_bytes(frame);
        assert_eq!(client.response()["error"]["code"], -32700);
        assert_eq!(code(client.request("nonsense", Value::Null)), -32601);
    }
    client.notify("textDocument/didOpen", json!(5));
    client.notify("$/cancelRequest", json!({ "id": 1 }));
    client.edit("a.omg", "rolf 1\n");
    assert_eq!(client.problems("a.omg"), ["0:0-4 unknown statement `rolf`"]);
    assert!(matches!(&client.logged[..], [only] if only.starts_with("textDocument/didOpen")));
}

#[test]
fn diagnostics_follow_the_text_in_each_language() {
    let mut client = Client::new();
    let cases = [
        ("a.omg", "rofl lol\n", "0:5-8 `lol` is never set", "rofl 1\n"),
        ("a.lolz", "loz oz oll lz", "0:7-13 block 1 is never set", "loz oz loo z"),
        (
            "a.ztoalc",
            "2\nprnt 1\n",
            "1:0-6 this line can run, but is no instruction",
            "2\nprint 1\n",
        ),
        ("a.rilol", "START WITH 1\nPRINT x\n", "1:6-7 `x` is not defined", "START WITH 1\n"),
    ];
    for (name, faulty, problem, sound) in cases {
        client.edit(name, faulty);
        assert_eq!(client.problems(name), [problem]);
        client.edit(name, sound);
        assert_eq!(client.problems(name), NONE);
        client.edit(name, faulty);
        assert_eq!(client.problems(name), [problem]);
        client.close(name);
        assert_eq!(client.problems(name), NONE);
    }
    assert_eq!(fs::read_dir(&client.folder).unwrap().count(), 0, "the server wrote a file");
}

#[test]
fn a_diagnostic_has_its_label_its_hint_and_its_other_places() {
    let mut client = Client::new();
    client.edit("a.rilol", "START WITH 1\nDEFINE x\nDEFINE x\n");
    let [error] = &client.diagnostics("a.rilol")[..] else { panic!() };
    let message = "`x` is defined twice in one block\ndefined again here\n\
                   help: choose another name; `SET` changes a variable";
    assert_eq!((&error["message"], &error["severity"]), (&json!(message), &json!(1)));
    assert_eq!(
        client.places(&json!([error["relatedInformation"][0]["location"]])),
        ["a.rilol 1:7-8"]
    );
}

#[test]
fn positions_are_right_with_emoji_crlf_a_byte_order_mark_and_a_shebang() {
    let mut client = Client::new();
    client.edit("a.omg", "\u{FEFF}rolf\r\n\r\nrofl 1 😀 é\r\n");
    let ignored = "2:7-11 text after a complete statement is ignored";
    assert_eq!(client.problems("a.omg"), ["0:1-5 unknown statement `rolf`", ignored]);

    let text = "#!/bin/😀\r\nSTART WITH 1\r\n#--- 😀 ---# DEFINE 𝑥\r\nSET 𝑥 TO [\"😀\", ‸𝑥]\r\n";
    let found = client.ask("references", "a.rilol", text);
    assert_eq!(client.places(&found), ["a.rilol 2:20-22", "a.rilol 3:4-6", "a.rilol 3:17-19"]);

    // An editor hides the mark of a file that it opens later.
    client.save("marked lib.rilol", "\u{FEFF}DEFINE x\r\n");
    let found =
        client.ask("definition", "b.rilol", "START WITH 1\nUSE \"marked lib.rilol\"\nSET ‸x TO 1");
    assert_eq!(client.places(&found), ["marked lib.rilol 0:7-8"]);
}

#[test]
fn the_editor_or_else_the_text_tells_the_language() {
    let mut client = Client::new();
    let document =
        json!({ "uri": "untitled:1", "languageId": "omgrofl", "version": 1, "text": "x" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    assert_eq!(client.problems("untitled:1"), ["0:0-1 unknown statement `x`"]);
    client.edit("script", "START WITH 1\nPRINT x");
    assert_eq!(client.problems("script"), ["1:6-7 `x` is not defined"]);
    assert_eq!(client.ask("hover", "script", "‸who knows"), Value::Null);
    assert!(client.problems("script")[0].contains("cannot tell which language"));
}

#[test]
fn compat_changes_how_programs_are_read() {
    let mut client = Client::with_flags(&["--compat"]);
    client.edit("a.omg", "lol to 1 rofl lol\n");
    assert_eq!(client.problems("a.omg"), NONE);
}

#[test]
fn an_unclosed_block_hides_no_undefined_name() {
    let mut client = Client::new();
    let text = "START WITH 1\nDEFINE a\nIF a IS TRUE:\n    DEFINE b\nDEFINE b\nPRINT [a, b, c]\n";
    client.edit("a.rilol", text);
    let problems = ["2:0-13 this `IF` has no `ENDIF`", "5:13-14 `c` is not defined"];
    assert_eq!(client.problems("a.rilol"), problems);
}

#[test]
fn a_library_is_checked_as_a_part_of_its_program() {
    let mut client = Client::new();
    client.save("main.rilol", "START WITH 1\nDEFINE size\nUSE \"parts/lib.rilol\"\nPRINT twice\n");
    client.save("parts/lib.rilol", "PRINT nothing\n");
    client.edit("parts/lib.rilol", "SET size TO 2\nDEFINE twice AND INITIALIZE IT TO size\n");
    assert_eq!([client.problems("parts/lib.rilol"), client.problems("main.rilol")], [NONE; 2]);

    client.edit("parts/lib.rilol", "SET size TO 2\n");
    assert_eq!(client.problems("main.rilol"), ["3:6-11 `twice` is not defined"]);

    client.edit("main.rilol", "START WITH 1\nUSE \"parts/lib.rilol\"\n");
    assert_eq!(client.problems("parts/lib.rilol"), ["0:4-8 `size` is not defined"]);
    client.close("parts/lib.rilol");
    assert_eq!(client.problems("parts/lib.rilol"), ["0:6-13 `nothing` is not defined"]);

    client.save("parts/lib.rilol", "PASS\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.problems("parts/lib.rilol"), NONE);
}

#[cfg(unix)]
#[test]
fn a_used_pipe_does_not_hang_the_server() {
    let mut client = Client::new();
    let pipe = client.folder.path().join("pipe.rilol");
    assert!(std::process::Command::new("mkfifo").arg(pipe).status().unwrap().success());
    client.edit("a.rilol", "START WITH 1\nUSE pipe\n");
    assert_eq!(
        client.problems("a.rilol"),
        ["1:4-8 cannot read `pipe.rilol`: it is not a plain file"]
    );
}
