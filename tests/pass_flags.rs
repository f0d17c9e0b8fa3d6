//! The hidden flags that show what one pass does: `--skip-pass` and `--dump-after`.

mod support;

use support::{Outcome, PATIENCE, esoc, run};

/// Adds one byte to another by counting, which has a closed form.
const SUM: &str = "stfw lol\nstfw lool\n4 loool iz 1 2 lol\nlmao lool\nbrb\nrofl lool\n";

fn emit_ir(flags: &[&str]) -> Outcome {
    let arguments = ["-", "--lang", "omgrofl", "--emit", "ir"];
    run(esoc().args(arguments).args(flags), SUM.as_bytes(), PATIENCE)
}

fn listing(flags: &[&str]) -> String {
    let outcome = emit_ir(flags);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    String::from_utf8(outcome.stdout).unwrap()
}

#[test]
fn only_a_pass_with_work_to_do_is_missed() {
    let usual = listing(&[]);
    assert_eq!(listing(&["--skip-pass", "vectorise"]), usual);
    let with_loop = listing(&["--skip-pass", "closed-form"]);
    assert_ne!(with_loop, usual);
    assert_eq!(listing(&["--skip-pass", "closed-form", "--skip-pass", "vectorise"]), with_loop);
}

#[test]
fn each_run_of_a_pass_is_dumped_in_place_of_the_result() {
    for (pass, runs_once) in [("expand", true), ("clean-up", false)] {
        let (dump, heading) = (listing(&["--dump-after", pass]), format!("// after {pass}\n"));
        assert!(dump.starts_with(&heading), "{dump}");
        assert_eq!(dump.matches(&heading).count() == 1, runs_once, "{dump}");
        assert!(!dump.contains(&listing(&[])), "{dump}");
    }
}

#[test]
fn a_pass_that_does_not_run_leaves_no_dump() {
    let dump = ["--dump-after", "closed-form"];
    assert_ne!(listing(&dump), "");
    assert_eq!(listing(&[&dump[..], &["--skip-pass", "closed-form"]].concat()), "");
    assert_eq!(listing(&[&dump[..], &["-O0"]].concat()), "");
}

#[test]
fn an_unknown_pass_is_refused_and_a_needed_one_cannot_be_skipped() {
    for flags in [["--skip-pass", "none"], ["--dump-after", "none"], ["--skip-pass", "expand"]] {
        let outcome = emit_ir(&flags);
        assert_eq!(outcome.status, Some(2), "{outcome:?}");
        assert!(outcome.stderr.contains("closed-form"), "it must offer the names: {outcome:?}");
    }
}
