//! The forms that errors and warnings take.

use serde_json::{Value, json};

use crate::sandbox::{HELLO, Sandbox};

const WRONG: &str = "lol iz 1\n\u{A0}rolf lol\nlmfao lol\n";
const DOUBTFUL: &str = "rofl lol\n";

fn objects(lines: &[u8]) -> Vec<Value> {
    str::from_utf8(lines).unwrap().lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn check_goes_through_every_file_and_writes_nothing() {
    let sandbox = Sandbox::new().with("a.omg", WRONG).with("b.omg", WRONG);
    let said = sandbox.fails("esoc check a.omg gone.omg b.omg hello.omg", 1, "gone.omg").stderr;
    for place in ["a.omg:2:2", "a.omg:3:1", "b.omg:2:2"] {
        assert!(said.contains(place), "{said}");
    }
    assert_eq!(sandbox.ok("esoc check hello.omg examples/factors.lolz 2>&1"), "");
    assert_eq!(sandbox.added(), ["a.omg", "b.omg"]);
}

#[test]
fn json_has_one_object_a_line() {
    let sandbox = Sandbox::new().with("a \"b\"\n.omg", WRONG);
    let outcome = sandbox.fails("esoc check a* gone.omg --message-format json", 1, "");
    assert_eq!(outcome.stderr, "");
    let [first, _, missing] = &objects(&outcome.stdout)[..] else { panic!("{outcome:?}") };
    assert_eq!(first["file"], "a \"b\"\n.omg");
    assert_eq!(first["span"], json!({ "line": 2, "column": 2, "end_line": 2, "end_column": 6 }));
    assert_eq!(first["severity"], "error");
    assert_eq!(first["message"], "unknown statement `rolf`");
    assert_eq!(first["hint"], "did you mean `rofl`?");
    assert_eq!((&missing["file"], &missing["span"]), (&json!("gone.omg"), &Value::Null));
}

#[test]
fn json_keeps_out_of_a_result_and_of_the_output_of_a_program() {
    let sandbox = Sandbox::new().with("a.omg", DOUBTFUL);
    for command in ["esoc run a.omg", "esoc a.omg --emit ast"] {
        let outcome = sandbox.sh(&format!("{command} --message-format json"));
        assert_eq!(outcome.stdout, sandbox.sh(command).stdout);
        assert_eq!(objects(outcome.stderr.as_bytes())[0]["severity"], "warning");
    }
}

#[test]
fn warnings_fail_only_when_denied() {
    let sandbox = Sandbox::new().with("a.omg", DOUBTFUL);
    sandbox.fails("esoc a.omg --deny-warnings", 1, "--deny-warnings");
    assert_eq!(sandbox.added(), ["a.omg"]);
    sandbox.fails("esoc a.omg", 0, "warning");
    assert_eq!(sandbox.ok("esoc run hello.omg --deny-warnings"), HELLO);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let sandbox = Sandbox::new().with("a.omg", "rolf lol\n".repeat(100_000));
    let said = sandbox.fails("esoc a.omg", 1, "only the first 50 errors").stderr;
    assert_eq!(said.matches("-->").count(), 50);
}

#[test]
fn colour_follows_the_flag_then_no_color_then_the_terminal() {
    let sandbox = Sandbox::new().with("a.omg", DOUBTFUL);
    let is_coloured = |script: &str| sandbox.ok(script).contains('\x1B');
    assert!(!is_coloured("esoc check a.omg 2>&1"));
    assert!(is_coloured("NO_COLOR=1 esoc check a.omg --color always 2>&1"));
    if sandbox.has("script") {
        let on_terminal = |command| format!("TERM=xterm script -qec '{command}' /dev/null");
        assert!(is_coloured(&on_terminal("esoc check a.omg")));
        assert!(!is_coloured(&on_terminal("NO_COLOR=1 esoc check a.omg")));
        assert!(!is_coloured(&on_terminal("esoc check a.omg --color never")));
    }
}
