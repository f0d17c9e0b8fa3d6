//! What compiled programs make of input that was saved in different ways.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::sandbox::Sandbox;

/// Each reads an integer and two lines, and prints them.
const READERS: [(&str, &str); 2] = [
    (
        "reader.rilol",
        "START WITH 1.0\nDEFINE x AND INITIALIZE IT TO 0\nGET x\nPRINT INLINELY x
LOOP THE CODES FOR 2 TIMES:\nINPUT x\nPRINT INLINELY x\nENDLOOP.\n",
    ),
    ("reader.lolz", "lozozlozlolozozlozlzlozozlozlz"),
];

#[test]
fn text_is_the_same_however_it_was_saved() {
    // The long line spans several reads, and UTF-8 needs more room for it than UTF-16 does.
    let (short, long) = ("Lynx \u{1f43e}", "\u{732b}".repeat(100_000));
    let mut inputs = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = ["5 \t", short, &long, ""].join(line_end);
        let marked = format!("\u{feff}{text}");
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            inputs.push(marked.encode_utf16().flat_map(bytes).collect());
        }
        inputs.extend([text.into_bytes(), marked.into_bytes()]);
    }
    for (name, source) in READERS {
        let sandbox = Sandbox::new().with(name, source);
        sandbox.ok(&format!("esoc {name}"));
        for (index, input) in inputs.iter().enumerate() {
            std::fs::write(sandbox.path("input"), input).unwrap();
            for script in ["./reader < input", "dd if=input bs=7 2> /dev/null | ./reader"] {
                let is_right = sandbox.ok(script) == format!("5{short}{long}");
                assert!(is_right, "{name} misread input {index} in `{script}`");
            }
        }
    }
}

#[test]
fn a_word_with_more_on_its_line_leaves_the_rest() {
    for ((name, source), printed) in READERS.into_iter().zip(["5  ab", "5 ab"]) {
        let sandbox = Sandbox::new().with(name, source);
        assert_eq!(sandbox.ok(&format!("printf '5  a\\nb' | esoc run {name}")), printed);
    }
}

/// Types each text, and waits for the line that answers it before typing more.
fn converse(sandbox: &Sandbox, name: &str, steps: &[(&str, &str)]) {
    // The time limit turns a hang into a failure.
    let mut command =
        sandbox.command(&format!("esoc {name} -o program; exec timeout 300 ./program"));
    let mut program = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(program.stdout.take().unwrap()).lines();
    for &(typed, answer) in steps {
        program.stdin.as_mut().unwrap().write_all(typed.as_bytes()).unwrap();
        assert_eq!(answers.next().expect(typed).unwrap(), answer);
    }
    assert!(program.wait().unwrap().success());
}

#[test]
fn a_line_that_ends_in_cr_is_answered_at_once() {
    let echo =
        "START WITH 1.0\nDEFINE x\nLOOP THE CODES FOR 3 TIMES:\nINPUT x\nPRINT x\nENDLOOP.\n";
    let sandbox = Sandbox::new().with("echo.rilol", echo);
    converse(&sandbox, "echo.rilol", &[("\r", ""), ("\none\r", "one"), ("two\r", "two")]);
}

#[test]
fn get_waits_for_nothing_after_its_word() {
    let get = |initial: &str| format!("SET x TO {initial}\nGET x\nPRINT x\n");
    let line = "INPUT x\nPRINT x\n";
    let steps = [
        (get("'a'"), "w", "w"),
        (get("'a'"), " d", "d"),
        (get("'\u{44f}'"), "\u{732b}", "\u{732b}"),
        (line.into(), " \nnext\n", "next"),
        (get("'a'"), "q", "q"),
        (line.into(), " rest\n", " rest"),
        (line.into(), "\n", ""),
        (get("0"), "12 ", "12"),
        (line.into(), "\r\nlast\n", "last"),
    ];
    let statements = String::from_iter(steps.iter().map(|(statements, ..)| statements.as_str()));
    let sandbox =
        Sandbox::new().with("keys.rilol", format!("START WITH 1.0\nDEFINE x\n{statements}"));
    converse(&sandbox, "keys.rilol", &steps.map(|(_, typed, answer)| (typed, answer)));
}

#[test]
fn lolz_waits_for_nothing_after_a_number() {
    let sandbox = Sandbox::new()
        .with("keys.txt", r#"(print (scan-int)) (print "\n") (print (scan)) (print "\n")"#);
    sandbox.ok("esoc assemble keys.txt -o keys.lolz");
    converse(&sandbox, "keys.lolz", &[("12 ", "12"), (" \nnext\n", "next")]);
}

#[test]
fn bytes_are_raw() {
    let sandbox = Sandbox::new().with("five.omg", "stfw lol\nrofl lol\n".repeat(5));
    assert_eq!(sandbox.ok("printf '\u{feff}\\r\\n' | esoc run five.omg"), "\u{feff}\r\n");
}
