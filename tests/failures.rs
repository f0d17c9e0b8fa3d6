//! RiLOLCODE's run-time errors: each keeps the output so far, names its line and says what
//! happened.
//!
//! A program in `tests/failures/` holds many failing statements, each marked with a comment, and
//! its input chooses one. `INSTA_UPDATE=always cargo test --test failures` writes their messages to
//! `NAME.snap`, to be read before it is committed.

mod support;

use std::fmt::Write;
use std::fs;

use support::{MODES, compile, repository};

const MARK: &str = "P.S.: fails";

#[test]
fn operations() {
    check_failures("operations", &MODES);
}

#[test]
fn libraries() {
    check_failures("libraries", &MODES);
}

#[test]
fn exhaustion() {
    // Collecting at every allocation would scan a huge stack millions of times.
    check_failures("exhaustion", &[&["-O0"], &["-O2"]]);
}

fn check_failures(name: &str, modes: &[&[&str]]) {
    let first = messages(name, modes[0]);
    for mode in &modes[1..] {
        assert_eq!(first, messages(name, mode), "the messages differ with {mode:?}");
    }
    insta::with_settings!(
        { snapshot_path => "failures", prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!(name, first) }
    );
}

/// Each marked statement, with its message beneath.
fn messages(name: &str, flags: &[&str]) -> String {
    let path = repository(&format!("tests/failures/{name}.rilol"));
    let executable = compile(&path, flags).unwrap();
    let source = fs::read_to_string(&path).unwrap();
    let marked =
        (1..).zip(source.lines()).filter_map(|(at, it)| Some((at, it.strip_suffix(MARK)?)));
    let mut messages = String::new();
    for (choice, (line, statement)) in (1..).zip(marked) {
        let outcome = executable.run(format!("{choice} 21x\n").as_bytes());
        let place = format!("{name}.rilol:{line}: error: ");
        match (outcome.status, &outcome.stdout[..], outcome.stderr.strip_prefix(&place)) {
            (Some(1), b"kept", Some(message)) => {
                write!(messages, "{}\n    {message}", statement.trim()).unwrap();
            }
            _ => panic!("{flags:?}: expected `{place}`, but got {outcome:?}"),
        }
    }
    messages
}
