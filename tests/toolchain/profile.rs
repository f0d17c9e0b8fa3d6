//! `esoc profile`.

use serde_json::{Value, json};

use crate::sandbox::{EXAMPLES, Sandbox};

const DOUBLING: &str = "START WITH 1.0
USE LIST
DEFINE A FUNCTION NAMED twice. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {
    RETURN n PLUS n
}
DEFINE A FUNCTION NAMED unused. {
    PRINT \"\x1b[2J\"
}
LOOP THE CODES FOR 1500 TIMES:
    MAP(twice, [1, 2])
ENDLOOP.
PRINT 1 DIVIDED BY 0
PRINT 2
";

#[test]
fn it_reports_lines_calls_and_what_never_ran_even_after_an_error() {
    let sandbox = Sandbox::new().with("a.rilol", DOUBLING);
    let report = sandbox.fails("esoc profile a.rilol", 1, "a.rilol:12: error: division").stderr;
    let tables = "
6,002 statements ran.

Lines that ran most often
  3,000  a.rilol:4   RETURN n PLUS n
  1,501  a.rilol:9   LOOP THE CODES FOR 1500 TIMES:
  1,500  a.rilol:10  MAP(twice, [1, 2])
      1  a.rilol:12  PRINT 1 DIVIDED BY 0

Calls of each function
  3,000  a.rilol:3  twice
      0  a.rilol:6  unused

Lines that never ran
  0  a.rilol:7   PRINT \"\u{FFFD}[2J\"
  0  a.rilol:13  PRINT 2
";
    assert!(report.ends_with(tables), "{report}");
    assert_eq!(sandbox.added(), ["a.rilol"]);
}

#[test]
fn json_has_each_statement_and_the_level_changes_no_count() {
    let sandbox = Sandbox::new().with("a.lolzasm", "(set n 2)\n(while (> n 0) (set n (- n 1)))");
    let counts =
        |command: &str| sandbox.ok(&format!("{command} --message-format json 2>&1 > /dev/null"));
    let profile: Value = serde_json::from_str(&counts("esoc profile a.lolzasm")).unwrap();
    let span = json!({ "line": 2, "column": 16, "end_line": 2, "end_column": 31 });
    let last = json!({ "file": "a.lolzasm", "span": span, "text": "(set n (- n 1))", "count": 2 });
    assert_eq!((&profile["statements"][1]["count"], &profile["statements"][2]), (&json!(3), &last));

    for example in EXAMPLES.into_iter().chain(["fizzbuzz.ztoalcasm"]) {
        let [plain, optimised] = ["-O0", "-O2"]
            .map(|level| counts(&format!("echo 30 | esoc profile examples/{example} {level}")));
        assert!(plain == optimised && plain.contains("\"count\":1,"), "{plain}\n{optimised}");
    }
}

#[test]
fn it_passes_on_arguments_and_reports_after_a_signal() {
    let source = "START WITH 1.0\nUSE STDIO\nUSE STDLIB\nWRITE_FILE(ARGS[0], 1)\nLOOP THE CODES UNTIL FALSE IS TRUE:\nSLEEP(10)\nENDLOOP.\n";
    let script = "esoc profile a.rilol started & until [ -s started ]; do sleep 0.05; done; kill $!; wait $!";
    Sandbox::new().with("a.rilol", source).fails(
        script,
        143,
        "1  a.rilol:4  WRITE_FILE(ARGS[0], 1)",
    );
}

#[test]
fn a_program_without_statements_has_an_empty_profile() {
    let outcome =
        Sandbox::new().with("a.omg", "").fails("esoc profile a.omg", 0, "0 statements ran");
    assert_eq!(outcome.stderr, "\n0 statements ran.\n");
}
