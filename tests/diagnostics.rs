//! Snapshots of what esoc says about a source: its messages, and its `--emit ast` listing.
//!
//! To add a test, put a program in `tests/diagnostics/` or `tests/listings/`, with any flags in
//! `NAME.flags`. `INSTA_UPDATE=always cargo test --test diagnostics` writes `NAME.snap` beside it,
//! to be read before it is committed.

mod support;

use std::fs;
use std::path::Path;

use support::{PATIENCE, esoc_on, flags_for, programs_in, repository, run};

const LANGUAGES: [&str; 4] = ["omgrofl", "lolz", "ztoalc", "rilolcode"];

#[test]
fn messages() {
    snapshot_all("tests/diagnostics", |program| {
        let outcome = run(esoc_on(Some("check"), program).args(flags_for(program)), b"", PATIENCE);
        let failed = outcome.stderr.lines().any(|line| line.starts_with("error"));
        assert_eq!(outcome.status, Some(failed.into()), "{program:?}: {outcome:?}");
        outcome.stderr
    });
}

#[test]
fn listings() {
    snapshot_all("tests/listings", |program| {
        let mut command = esoc_on(None, program);
        let outcome = run(command.args(["--emit", "ast"]).args(flags_for(program)), b"", PATIENCE);
        assert_eq!(outcome.status, Some(0), "{program:?}: {outcome:?}");
        String::from_utf8(outcome.stdout).unwrap()
    });
}

#[test]
fn messages_about_readable_forms() {
    for language in ["lolz", "ztoalc"] {
        let folder = repository("tests/diagnostics").join(language).join("readable");
        let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        for source in files.filter(|path| path.extension() == Some("txt".as_ref())) {
            let mut command = esoc_on(Some("assemble"), &source);
            let outcome = run(command.args(["--lang", language]), b"", PATIENCE);
            let failed = outcome.stderr.lines().any(|line| line.starts_with("error"));
            assert_eq!((outcome.status, outcome.stdout.is_empty()), (Some(failed.into()), failed));
            snapshot(&source, &outcome.stderr);
        }
    }
}

fn snapshot_all(root: &str, describe: impl Fn(&Path) -> String) {
    for language in LANGUAGES {
        for program in programs_in(&repository(root).join(language)) {
            snapshot(&program, &describe(&program));
        }
    }
}

fn snapshot(path: &Path, said: &str) {
    let source = fs::read(path).unwrap();
    let snapshot = format!("----- source\n{}----- esoc\n{said}", String::from_utf8_lossy(&source));
    let (folder, name) = (path.parent().unwrap(), path.file_stem().unwrap().to_str().unwrap());
    insta::with_settings!(
        { snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!(name, snapshot) }
    );
}
