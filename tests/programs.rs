//! Compiles every program in `tests/programs/` and `examples/` in each mode, and runs it.
//!
//! To add a test, add a program and some of these files beside it; it needs `.out` or `.err`.
//! Files that a program only uses go in a subfolder.
//!
//! | File | Holds |
//! |---|---|
//! | `NAME.in` | its input |
//! | `NAME.args` | its arguments, one a line; it runs in its own folder |
//! | `NAME.out` | its exact output |
//! | `NAME.err` | its exact run-time error, which also makes the expected status 1 |
//! | `NAME.status` | its exit status, if that is another |
//! | `NAME.flags` | flags for esoc |

mod support;

use std::path::Path;

use support::{
    MODES, Outcome, PATIENCE, check_all, compile, compile_text, esoc, flags_for, is_thorough,
    programs_in, repository, run, sibling,
};

#[test]
fn call_traces_are_the_same_in_every_mode() {
    const CASES: u32 = 13;
    let traces = MODES.map(|mode| {
        let executable = compile(&repository("tests/traces/calls.rilol"), mode).unwrap();
        // The last case fills the stack. Collecting or splitting at each call would take too long.
        let count = if mode.len() == 1 { CASES } else { CASES - 1 };
        Vec::from_iter((1..=count).map(|choice| {
            let outcome = executable.run(choice.to_string().as_bytes());
            assert_eq!(outcome.status, Some(1), "{mode:?}, case {choice}: {outcome:?}");
            outcome.stderr
        }))
    });
    for (mode, found) in MODES.iter().zip(&traces) {
        assert_eq!(found.join("\n"), traces[0][..found.len()].join("\n"), "{mode:?}");
    }
    insta::with_settings!(
        { snapshot_path => "traces", prepend_module_to_snapshot => false, omit_expression => true },
        { insta::assert_snapshot!("calls", traces[0].join("\n")) }
    );
}

#[test]
fn omgrofl() {
    check_folder("tests/programs/omgrofl", &[]);
}

#[test]
fn lolz() {
    check_folder("tests/programs/lolz", &[]);
}

#[test]
fn ztoalc() {
    check_folder("tests/programs/ztoalc", &[]);
}

#[test]
fn rilolcode() {
    check_folder("tests/programs/rilolcode", &[]);
}

#[test]
fn examples() {
    check_folder("examples", &["--deny-warnings"]);
}

#[test]
fn skipping_a_pass_changes_no_result() {
    // In a sample, each pass gets one program in so many, and the next pass the programs after those.
    let stride = if is_thorough() { 1 } else { 16 };
    let languages = ["omgrofl", "lolz", "ztoalc", "rilolcode"];
    let folders = languages.map(|language| repository("tests/programs").join(language));
    let folders = folders.into_iter().chain([repository("examples")]);
    let programs = Vec::from_iter(folders.flat_map(|folder| programs_in(&folder)));
    let passes = optional_passes();
    check_all(programs.iter().enumerate(), |(index, program)| {
        let (expected, own_flags) = (expected_outcome(program), flags_for(program));
        let own_flags = Vec::from_iter(own_flags.iter().map(String::as_str));
        passes.iter().skip(index % stride).step_by(stride).try_for_each(|pass| {
            let flags = [&own_flags[..], &["--skip-pass", pass]].concat();
            check(program, &flags, &expected)
                .map_err(|fault| format!("{} {}: {fault}", program.display(), flags.join(" ")))
        })
    });
}

/// Those that `--skip-pass` offers when it refuses a name.
fn optional_passes() -> Vec<String> {
    let refusal = run(esoc().args(["-", "--skip-pass", "?"]), b"", PATIENCE).stderr;
    let (_, rest) = refusal.split_once("[possible values: ").expect(&refusal);
    let names = Vec::from_iter(rest.split_once(']').unwrap().0.split(", ").map(String::from));
    assert!(names.len() > 10, "{refusal}");
    names
}

#[test]
fn lolz_and_ztoalc_nest_up_to_the_limit() {
    // Each program prints `1` from `depth` levels down.
    let lets = |depth| format!("lozoz{}loololzz", "ozoz".repeat(depth));
    let loops = |depth| {
        let (while_b0, clear_b0) = ("lol llzoz ".repeat(depth), "ozoz looz");
        format!("ozoz loololzz {while_b0} lozoz llzoz {clear_b0} {}", "z".repeat(depth))
    };
    // A start of 16 runs lines 16, 8, 4 and 2.
    let with_array = |setup: &str, element: String| {
        format!("16\nprint {element}\n\na[1] = 49\n\n\n\n{setup}{}a = [2]\n", "\n".repeat(8))
    };
    let chain = |depth| with_array("a[0] = a", format!("a{}[1]", "[0]".repeat(depth)));
    let indices = |depth| {
        with_array("a[0] = 49", format!("a[{}1{}]", "[2][".repeat(depth), "]".repeat(depth)))
    };
    let shapes: [(_, &dyn Fn(usize) -> String); 4] =
        [("a.lolz", &lets), ("a.lolz", &loops), ("a.ztoalc", &chain), ("a.ztoalc", &indices)];
    for (name, shape) in shapes {
        assert_eq!(compile_text(name, shape(9_000), &[]).unwrap().run(b"").stdout, b"1");
        let refusal = compile_text(name, shape(1_000_000), &[]).err().unwrap();
        assert!(refusal.stderr.contains("limit of 10000 levels"), "{refusal:?}");
    }
}

fn check_folder(folder: &str, flags: &[&str]) {
    let programs = programs_in(&repository(folder));
    assert!(!programs.is_empty(), "{folder} holds no program");
    check_all(&programs, |program| {
        let expected = expected_outcome(program);
        let own_flags = flags_for(program);
        let own_flags: Vec<_> = own_flags.iter().map(String::as_str).collect();
        MODES.iter().try_for_each(|mode| {
            let flags = [mode, flags, &own_flags].concat();
            check(program, &flags, &expected)
                .map_err(|fault| format!("{} {}: {fault}", program.display(), flags.join(" ")))
        })
    });
}

fn check(program: &Path, flags: &[&str], expected: &Outcome) -> Result<(), String> {
    let executable = compile(program, flags).map_err(|why| format!("no executable: {why:?}"))?;
    let [input, arguments] = ["in", "args"].map(|it| sibling(program, it).unwrap_or_default());
    let mut command = executable.command();
    command
        .args(str::from_utf8(&arguments).unwrap().lines())
        .current_dir(program.parent().unwrap());
    let outcome = run(&mut command, &input, PATIENCE);
    if outcome == *expected { Ok(()) } else { Err(format!("{outcome:?}\nexpected {expected:?}")) }
}

fn expected_outcome(program: &Path) -> Outcome {
    let text = |extension| sibling(program, extension).map(|file| String::from_utf8(file).unwrap());
    let (stdout, stderr) = (sibling(program, "out"), text("err"));
    assert!(stdout.is_some() || stderr.is_some(), "{program:?} has no .out or .err file");
    let status =
        text("status").map_or(stderr.is_some().into(), |text| text.trim().parse().unwrap());
    Outcome {
        status: Some(status),
        timed_out: false,
        stdout: stdout.unwrap_or_default(),
        stderr: stderr.unwrap_or_default(),
    }
}
