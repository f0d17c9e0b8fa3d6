//! A RiLOLCODE program's arguments and files.

use crate::sandbox::Sandbox;

const START: &str = "START WITH 1.0\nUSE STDIO\nUSE STDLIB\n";

#[test]
fn a_script_gets_all_its_arguments() {
    let sandbox =
        Sandbox::new().with("echo", format!("#!/usr/bin/env -S esoc run --\n{START}PRINT ARGS"));
    let printed = sandbox.ok("chmod +x echo; ./echo --help -- '' \"$(printf 'a\\377')\"");
    assert_eq!(printed, "(\"--help\", \"--\", \"\", \"a\u{FFFD}\")\n");
    assert_eq!(sandbox.ok("esoc run -O0 echo a --eof 0 b -- --eof"), "(\"a\", \"b\", \"--eof\")\n");
    sandbox.fails("esoc run echo --verbose", 2, "-- --verbose");
}

#[test]
fn a_failure_names_the_path_and_the_cause() {
    let sandbox = Sandbox::new();
    for (call, message) in [
        ("WRITE_FILE(\"/dev/full\", 1)", "\"/dev/full\": the disk is full"),
        ("APPEND_FILE(\"examples\", 1)", "\"examples\": it is a folder"),
        ("READ_FILE(\"examples\")", "\"examples\": it is a folder"),
        ("READ_FILE(\"hello.omg/a\")", "\"hello.omg/a\": "),
    ] {
        sandbox.fails(&format!("echo '{START}{call}' | esoc run -"), 1, message);
    }
}

#[test]
fn arguments_and_paths_may_be_in_any_script() {
    let program =
        "APPEND_FILE(ARGS[0], ARGS[1])\nPRINT [READ_FILE(\"старый\"), READ_FILE(ARGS[0]), ARGS[2]]";
    let sandbox = Sandbox::new()
        .with("a.rilol", format!("{START}{program}"))
        .with("старый", b"\xFF\xFEa\0\r\0\n\0");
    let node = crate::support::repository("tests/wasi/run");
    for (target, tool, runner) in [
        ("x86_64-linux", "qemu-x86_64", "qemu-x86_64"),
        ("x86_64-windows", "wine", "wine"),
        ("wasm32-wasi", "node", node.to_str().unwrap()),
    ] {
        if sandbox.has_target(target) && sandbox.has(tool) {
            let printed = sandbox.ok(&format!(
                r#"esoc a.rilol --target {target} -o a.exe; printf 1 > '新 😀'
                LC_ALL=C.UTF-8 '{runner}' ./a.exe '新 😀' 'é "q" \' ''"#
            ));
            assert_eq!(printed, "[\"a\\n\", \"1é \\Qq\\Q \\\\\", \"\"]\n", "{target}");
            assert_eq!(sandbox.read("新 😀"), "1é \"q\" \\".as_bytes(), "{target}");
        }
    }
}

#[test]
fn what_is_printed_so_far_comes_before_an_error_message() {
    let script = format!("echo '{START}PRINT 1\nPRINT_ERROR(2)\nWRITE_BYTE(51)' | esoc run - 2>&1");
    assert_eq!(Sandbox::new().ok(&script), "1\n2\n3");
}
