//! `esoc test`.

use crate::sandbox::{HELLO, Sandbox};

fn printed(sandbox: &Sandbox, script: &str, status: i32) -> String {
    String::from_utf8(sandbox.fails(script, status, "").stdout).unwrap()
}

#[test]
fn the_files_beside_a_program_say_how_it_runs() {
    let program = "START WITH 1.0\nUSE STDIO\nUSE STDLIB\nPRINT [ARGS, READ_ALL(), READ_FILE(ARGS[0])]\nEXIT(3)";
    let sandbox = Sandbox::new()
        .with("deep/er/a.rilol", program)
        .with("deep/er/a.args", "\u{FEFF}my data\r\n-O0\r\n")
        .with("deep/er/my data", "stored")
        .with("deep/er/a.in", "typed")
        .with("deep/er/a.status", "3\r\n")
        .with("deep/er/a.out", "[(\"my data\", \"-O0\"), \"typed\", \"stored\"]\n")
        .with("deep/no-test.omg", "rolf")
        .with("hello.out", HELLO);
    assert_eq!(
        sandbox.ok("esoc test"),
        "ok      deep/er/a.rilol\nok      hello.omg\n\n2 passed, 0 failed\n"
    );
}

#[test]
fn how_a_text_was_saved_makes_no_difference() {
    let utf16 =
        Vec::from_iter("\u{FEFF}Hello, World!\r\n".encode_utf16().flat_map(u16::to_le_bytes));
    for expected in [&b"Hello, World!\r\n"[..], b"\xEF\xBB\xBFHello, World!\n", &utf16] {
        let sandbox = Sandbox::new().with("hello.out", expected);
        sandbox.ok("esoc test; esoc test --update");
        assert_eq!(sandbox.read("hello.out"), expected);
    }
    let binary = Sandbox::new().with("a.omg", "rofl 255\nrofl 10").with("a.out", b"\xFF\r\n");
    assert!(printed(&binary, "esoc test", 1).contains("1 - \\xff\\r\n       1 + \\xff\n"));
}

#[test]
fn each_kind_of_failure_is_told_and_the_rest_still_run() {
    let sandbox = Sandbox::new()
        .with("a.omg", "rolf 1")
        .with("b.omg", "rtfm\nbrb")
        .with("c.omg", "rtfm\nrofl 65\nbrb")
        .with("d.rilol", "START WITH 1.0\nPRINT \"one \"\nPRINT [][0]")
        .with("e.omg", "")
        .with("e.status", "none")
        .with("hello.out", HELLO);
    let report = printed(&sandbox, "touch a.out b.out c.out d.out e.out; esoc test --timeout 3", 1);
    for part in [
        "FAILED  a.omg: it does not compile\n",
        "FAILED  b.omg: it is still running after 3s",
        "FAILED  c.omg: it prints over 64 MiB too much\n",
        "FAILED  d.rilol: it exits with 1, and not 0; its output (+) differs from `d.out` (-)\n",
        "1 + one (the line ends here)\n",
        "d.rilol:3: error: ",
        "FAILED  e.omg: `e.status` must hold a number",
        "ok      hello.omg\n\n1 passed, 5 failed\n",
    ] {
        assert!(report.contains(part), "{part}\n{report}");
    }
}

#[test]
fn finding_nothing_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.fails("esoc test", 1, "no test was found");
    assert!(printed(&sandbox, "esoc test hello.omg", 1).contains("it has no NAME.out"));
    assert!(printed(&sandbox, "esoc test gone.omg", 1).contains("gone.omg"));
    sandbox.fails("esoc test --timeout 0", 2, "from 0.001");
}

#[test]
fn updating_keeps_what_was_expected_of_a_program_that_does_not_end() {
    let sandbox = Sandbox::new()
        .with("a.rilol", "START WITH 1.0\nUSE STDLIB\nPRINT 1\nEXIT(4)")
        .with("a.out", "old")
        .with("b.omg", "rtfm\nbrb")
        .with("b.out", "kept");
    let report = printed(&sandbox, "esoc test --update --timeout 2 . hello.omg", 1);
    assert!(report.ends_with("0 passed, 2 updated, 1 failed\n"), "{report}");
    assert_eq!(sandbox.ok("cat a.out a.status hello.out b.out"), format!("1\n4\n{HELLO}kept"));
}
