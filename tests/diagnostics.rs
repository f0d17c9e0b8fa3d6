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

fn snapshot_all(root: &str, describe: impl Fn(&Path) -> String) {
    for language in LANGUAGES {
        let folder = repository(root).join(language);
        for program in programs_in(&folder) {
            let source = fs::read(&program).unwrap();
            let source = String::from_utf8_lossy(&source);
            let snapshot = format!("----- source\n{source}----- esoc\n{}", describe(&program));
            let name = program.file_stem().unwrap().to_str().unwrap();
            insta::with_settings!(
                { snapshot_path => &folder, prepend_module_to_snapshot => false, omit_expression => true },
                { insta::assert_snapshot!(name, snapshot) }
            );
        }
    }
}
