//! Folders as the arguments of `check` and `fmt`.

use crate::sandbox::Sandbox;

#[test]
fn hidden_and_ignored_files_are_left_out() {
    let sandbox = Sandbox::new()
        .with("p/deep/a.omg", "rofl  1\n")
        .with("p/.hidden/b.omg", "rolf")
        .with("p/built/c.omg", "rolf")
        .with("p/notes.txt", "rolf")
        .with("p/.gitignore", "built/\n");
    sandbox.fails("esoc fmt --check p", 1, "`p/deep/a.omg` is not formatted");
    assert_eq!(sandbox.ok("esoc check p; esoc fmt p; cat p/deep/a.omg"), "rofl 1\n");
    sandbox.fails("esoc check p/built/c.omg", 1, "unknown statement");
    sandbox.fails("mkdir empty; esoc check empty", 1, "there is no program in `empty`");
}

#[test]
fn a_used_file_is_checked_once_as_a_part_of_its_program() {
    let sandbox = Sandbox::new().with("p/a-part.rilol", "PRINT known\nPRINT unknown").with(
        "p/main.rilol",
        "START WITH 1.0\nDEFINE known AND INITIALIZE IT TO 1\nUSE \"a-part.rilol\"",
    );
    let messages = sandbox.fails("esoc check p", 1, "`unknown` is not defined").stderr;
    assert_eq!(messages.matches("error").count(), 1, "{messages}");
}

#[test]
fn a_file_that_two_paths_lead_to_is_reported_once() {
    let sandbox = Sandbox::new().with("p/a.omg", "rofl  1\n").with("p/b.omg", "rolf");
    for (command, words) in [("fmt --check", "is not formatted"), ("check", "unknown statement")] {
        let messages = sandbox.fails(&format!("esoc {command} . p"), 1, words).stderr;
        assert_eq!(messages.matches(words).count(), 1, "{messages}");
    }
    sandbox.fails("esoc check p --lang lolz", 1, "there is no `lolz` program in `p`");
}
