//! An editor gets only what it has declared that it understands.

use serde_json::{Value, json};

use crate::client::{Client, list};

const PROGRAM: &str = "\
START WITH 1.0
USE MATH
DEFINE A CLASS NAMED Cat {
    DECLARE AN ATTRIBUTE age
}
";

fn declaring(abilities: Value) -> Client {
    let mut client = Client::raw(&[]);
    client.start("", abilities);
    client
}

fn ask(client: &mut Client, question: &str, last_line: &str) -> Value {
    client.ask(question, "a.rilol", &format!("{PROGRAM}{last_line}"))
}

fn completion(client: &mut Client, label: &str) -> Value {
    let items = ask(client, "completion", "PRINT P‸");
    list(&items).iter().find(|item| item["label"] == label).unwrap().clone()
}

#[test]
fn markdown_goes_only_where_it_is_preferred() {
    let hover = |client: &mut Client| ask(client, "hover", "PRINT ‸Cat")["contents"].take();
    let signature = |client: &mut Client| {
        ask(client, "signatureHelp", "POW(‸")["signatures"][0]["documentation"].take()
    };
    let mut rich = Client::new();
    let fenced = "```rilolcode\nDEFINE A CLASS NAMED Cat {\n```";
    assert_eq!(hover(&mut rich), json!({ "kind": "markdown", "value": fenced }));
    assert_eq!(completion(&mut rich, "POW")["documentation"]["kind"], "markdown");
    assert_eq!(signature(&mut rich)["kind"], "markdown");

    let formats = json!({ "hover": { "contentFormat": ["plaintext", "markdown"] } });
    for abilities in [json!({}), json!({ "textDocument": formats }), json!({ "textDocument": 7 })] {
        let mut plain = declaring(abilities);
        let text = "DEFINE A CLASS NAMED Cat {";
        assert_eq!(hover(&mut plain), json!({ "kind": "plaintext", "value": text }));
        let documentation = completion(&mut plain, "POW")["documentation"].take();
        assert!(
            documentation.as_str().unwrap().starts_with("POW(x, y, modulus=NIL)\n"),
            "{documentation}"
        );
        assert!(signature(&mut plain).is_string());
    }
}

#[test]
fn symbols_are_flat_unless_they_may_nest() {
    let mut client = declaring(json!({}));
    let symbols = ask(&mut client, "documentSymbol", "");
    let shown = list(&symbols).iter().map(|it| {
        assert_eq!(it["location"]["uri"], client.uri("a.rilol"));
        json!([it["name"], it["containerName"], it["location"]["range"]["start"]["line"]])
    });
    assert_eq!(Value::from_iter(shown), json!([["Cat", null, 2], ["age", "Cat", 3]]));
}

#[test]
fn later_parts_of_the_protocol_are_used_only_if_declared() {
    let parts = |mut client: Client| {
        client.edit("twice.rilol", "START WITH 1\nDEFINE x\nDEFINE x\n");
        client.edit("a.ztoalc", "2\nprint 1\nprint 2\n");
        json!({
            "rename": client.capabilities["renameProvider"],
            "constant": completion(&mut client, "PI")["kind"],
            "label": ask(&mut client, "signatureHelp", "POW(‸")["signatures"][0]["parameters"][1]["label"],
            "related": list(&client.diagnostics("twice.rilol")[0]["relatedInformation"]).len(),
            "tags": client.diagnostics("a.ztoalc").last().unwrap()["tags"],
        })
    };
    assert_eq!(
        parts(Client::new()),
        json!({ "rename": { "prepareProvider": true }, "constant": 21, "label": [7, 8], "related": 1, "tags": [1] })
    );
    assert_eq!(
        parts(declaring(json!({}))),
        json!({ "rename": true, "constant": 6, "label": "y", "related": 0, "tags": null })
    );
}

#[test]
fn without_action_literals_a_fix_is_a_command() {
    let mut client = declaring(json!({ "workspace": { "applyEdit": true } }));
    assert_eq!(client.capabilities["codeActionProvider"], true);
    let command = client.ask("codeAction", "a.omg", "rolf 1")[0].take();
    assert_eq!(
        client.capabilities["executeCommandProvider"]["commands"],
        json!([command["command"]])
    );
    assert_eq!(client.request("workspace/executeCommand", command.clone()), Ok(Value::Null));
    let [(method, params)] = &client.asked[..] else { panic!("{:?}", client.asked) };
    assert_eq!(method, "workspace/applyEdit");
    assert_eq!(client.changed(&params["edit"]), [("a.omg".into(), "rofl 1".into())]);

    for faulty in [json!({ "command": "other" }), json!({ "command": command["command"] })] {
        assert_eq!(client.request("workspace/executeCommand", faulty).unwrap_err()["code"], -32602);
    }
}

#[test]
fn an_editor_that_can_take_no_fix_is_offered_none() {
    let mut client = declaring(json!({}));
    assert_eq!(client.capabilities.get("codeActionProvider"), None);
    assert_eq!(client.ask("codeAction", "a.omg", "rolf 1"), Value::Null);
}

#[test]
fn watchers_are_registered_if_the_editor_has_them() {
    let requests = |mut client: Client| {
        client.diagnostics("");
        client.asked.clone()
    };
    assert_eq!(requests(declaring(json!({}))), []);
    let [(method, params)] = &requests(Client::new())[..] else { panic!() };
    assert_eq!(method, "client/registerCapability");
    let registration = &params["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    assert_eq!(
        registration["registerOptions"]["watchers"],
        json!([{ "globPattern": "**/*.rilol" }, { "globPattern": "**/*.rilolcode" }])
    );
}
