//! Runs the programs in the RiLOLCODE manual.
//!
//! Each `rilolcode` block is a whole program. Blocks after it give its `input`, its `output` and
//! its run-time `error`, or the `messages` of a failed compile. A `rilolcode NAME` block is a file
//! for the programs of its page to use.

mod support;

use std::fs;

use support::{Outcome, PATIENCE, check_all, compile, repository, run};
use tempfile::TempDir;

#[derive(Default)]
struct Example<'a> {
    source: &'a str,
    input: &'a str,
    output: &'a str,
    error: &'a str,
    messages: &'a str,
}

#[test]
fn tutorial() {
    check_page("docs/rilolcode-tutorial.md");
}

#[test]
fn reference() {
    check_page("docs/rilolcode.md");
}

#[test]
fn libraries() {
    check_page("docs/rilolcode-libraries.md");
}

fn check_page(path: &str) {
    let page = fs::read_to_string(repository(path)).unwrap();
    let (mut examples, mut files) = (Vec::<Example>::new(), Vec::new());
    for block in page.split("```").skip(1).step_by(2) {
        let (kind, text) = block.split_once('\n').unwrap();
        match (kind, examples.last_mut()) {
            ("rilolcode", _) => examples.push(Example { source: text, ..Example::default() }),
            ("input", Some(example)) => example.input = text,
            ("output", Some(example)) => example.output = text,
            ("error", Some(example)) => example.error = text,
            ("messages", Some(example)) => example.messages = text,
            _ => files.extend(kind.strip_prefix("rilolcode ").map(|name| (name, text))),
        }
    }
    assert!(!examples.is_empty(), "{path} has no example");
    check_all(examples, |example| {
        let (outcome, expected) = (outcome_of(&example, &files), expected_of(&example));
        if outcome == expected {
            return Ok(());
        }
        Err(format!("{path}:\n{}gave {outcome:?}\nexpected {expected:?}", example.source))
    });
}

fn outcome_of(example: &Example, files: &[(&str, &str)]) -> Outcome {
    let folder = TempDir::new().unwrap();
    for (name, text) in files.iter().chain([&("example.rilol", example.source)]) {
        fs::write(folder.path().join(name), text).unwrap();
    }
    match compile(&folder.path().join("example.rilol"), &["--deny-warnings"]) {
        Ok(executable) => {
            run(executable.command().current_dir(&folder), example.input.as_bytes(), PATIENCE)
        }
        Err(failure) => Outcome { stderr: format!("{}\n", failure.stderr.trim_end()), ..failure },
    }
}

fn expected_of(example: &Example) -> Outcome {
    let stderr = [example.messages, example.error].concat();
    let status = Some(i32::from(!stderr.is_empty()));
    Outcome { status, timed_out: false, stdout: example.output.into(), stderr }
}
