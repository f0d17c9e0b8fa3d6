//! The limits on a source, and on the compiler's memory.

use std::fs::File;

use crate::sandbox::{HELLO, Sandbox};

#[test]
fn a_source_past_the_limit_is_refused_without_being_held_in_memory() {
    let sandbox = Sandbox::new().with("uses.rilol", "START WITH 1.0\nUSE huge\n");
    File::create(sandbox.path("huge.rilol")).unwrap().set_len(20 << 30).unwrap();
    for command in ["esoc huge.rilol", "esoc uses.rilol", "esoc /dev/zero", "yes | esoc -"] {
        sandbox.fails(&format!("ulimit -v 4000000; {command}"), 1, "64 MiB");
    }
}

/// Just above 1 GiB and the stack, an allocator that took 1 GiB whenever it could would leave too little.
#[test]
fn a_higher_limit_on_memory_is_never_worse() {
    let sandbox = Sandbox::new();
    for flag in ["-v", "-d"] {
        for mebibytes in (800..2000).step_by(50) {
            let script = format!("ulimit {flag} {}; esoc run hello.omg", mebibytes << 10);
            assert_eq!(sandbox.ok(&script), HELLO);
        }
    }
}

/// A shell command that writes `line` over and over, for `mebibytes`.
fn filler(line: &str, mebibytes: usize) -> String {
    format!("yes '{line}' | head -c {}", mebibytes << 20)
}

#[test]
fn line_ends_do_not_count_toward_the_size_of_ztoalc() {
    // The pointer halves its way from the last line, which is line 2^26 + 2^20, down to line 65.
    let last = (65 << 20).to_string();
    let lines = format!("echo {last}; yes '' | head -n $(({last} - 2)); echo 'print 65'");
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("({lines}) > a.ztoalc; ln a.ztoalc a.omg"));
    assert_eq!(sandbox.ok("esoc run a.ztoalc"), "A");
    assert_eq!(
        sandbox.ok("esoc - --emit ast < a.ztoalc"),
        format!("  {:28}  # line {last}: 'A'\n", "print 65")
    );
    sandbox.fails("esoc check a.omg", 1, "limit of 64 MiB");
}

#[test]
fn ztoalc_has_a_limit_with_line_ends_and_one_without() {
    let sandbox = Sandbox::new();
    File::create(sandbox.path("huge.ztoalc")).unwrap().set_len((512 << 20) + 1).unwrap();
    sandbox.fails("esoc check huge.ztoalc", 1, "512 MiB");
    let comments = filler("a comment", 72);
    let words = "limit of 64 MiB, even without its line ends";
    sandbox.fails(&format!("{comments} | esoc check - --lang ztoalc"), 1, words);
    let other_language = format!("(echo rofl 65; {}) | esoc check -", filler("w00t", 65));
    sandbox.fails(&other_language, 1, "limit of 64 MiB");
}

/// For each language, programs that nest so deeply and print `1`.
fn nested(depth: usize) -> [(&'static str, String); 7] {
    let wrap = |start: &str, open: &str, core: &str, close: &str| {
        format!("{start}{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    // LOLZ for "1", "0", `print`, `+`, and `while (b0 = b0 == "")`, whose body runs at most once.
    let (one, zero, print, add) = ("looloooolz", "looloooooz", "lozoz", "lzoz");
    let once = "lolozozlzlolllzozlooz";
    let chain = format!("16\nprint a{}[1]\n\na[1] = 49\n\n\n\na[0] = a\n", "[0]".repeat(depth));
    [
        ("if.omg", wrap("stfw lol\n", "wtf lol iz liek 255\n", "rofl 49\n", "brb\n")),
        ("loop.omg", wrap("", "rtfm\n", "rofl 49\n", "tldr\nbrb\n")),
        ("sum.lolz", wrap(print, &format!("{add}{zero}"), one, "")),
        ("loop.lolz", wrap("", once, "", "z") + print + one),
        ("index.ztoalc", wrap("4\nprint 49\n\na = ", "[1][", "0", "]")),
        ("chain.ztoalc", chain + &"\n".repeat(7) + "a = [2]\n"),
        ("brackets.rilol", wrap("START WITH 1.0\nPRINT INLINELY ", "(", "1", ")")),
    ]
}

#[test]
fn deep_nesting_compiles_up_to_the_limit() {
    for ((name, deep), (_, too_deep)) in nested(9_000).into_iter().zip(nested(100_000)) {
        let command = format!("ulimit -v 4000000; esoc run {name}");
        assert_eq!(Sandbox::new().with(name, deep).ok(&command), "1", "{name}");
        Sandbox::new().with(name, too_deep).fails(&command, 1, "limit of 10000");
    }
}

#[test]
fn the_limit_on_nesting_is_exact() {
    let programs = |depth: usize| {
        [
            ("loop.omg", "rtfm\n".repeat(depth) + &"brb\n".repeat(depth)),
            ("let.lolz", "zz".repeat(depth) + "llzz"),
            ("array.ztoalc", format!("2\nprint {}1{}", "[".repeat(depth), "]".repeat(depth))),
            ("sides.ztoalc", format!("2\na{0} += a{0}", "[0]".repeat(depth))),
            ("first.ztoalc", format!("2\nprint a[a{}][0]", "[0]".repeat(depth - 2))),
            ("not.rilol", format!("START WITH 1.0\nPRINT {}1", "NOT ".repeat(depth))),
            (
                "long.rilol",
                format!("START WITH 1.0{}PRINT {}1", "\n".repeat(2 << 20), "NOT ".repeat(depth)),
            ),
        ]
    };
    for ((name, deepest), (_, too_deep)) in programs(10_000).into_iter().zip(programs(10_001)) {
        Sandbox::new().with(name, deepest).ok(&format!("esoc check {name}"));
        Sandbox::new().with(name, too_deep).fails(&format!("esoc check {name}"), 1, "limit of");
    }
}

#[test]
fn a_limit_is_named_at_the_end_of_a_long_program() {
    let long = |unit: String| unit.repeat((1 << 20) / unit.len());
    let arrays = |depth| format!("jump if {}a{}\n", "[".repeat(depth), "]".repeat(depth));
    let programs = [
        ("blocks.omg", long("rtfm\nstfu\nbrb\n".into()) + &"rtfm\n".repeat(10_001)),
        ("lets.lolz", long("zz".repeat(100) + "llzz") + &"zz".repeat(10_001)),
        ("arrays.ztoalc", format!("2\n{}{}", long(arrays(100)), arrays(10_001))),
        ("signs.rilol", format!("START WITH 1.0\n{}{}", long(signs(100)), signs(10_001))),
        (
            "holes.rilol",
            format!("START WITH 1.0\nf(f\"{}\")\n{}", long("{x}".into()), signs(10_001)),
        ),
    ];
    for (name, program) in programs {
        Sandbox::new().with(name, program).fails(&format!("esoc {name}"), 1, "limit of 10000");
    }
    let float = format!("START WITH 1.0\n{}PRINT [1e1000000, 2e1000000]", long(signs(100)));
    let sandbox = Sandbox::new().with("float.rilol", float);
    let outcome = sandbox.fails("esoc float.rilol", 1, "limit of 1e1000000");
    assert!(outcome.stderr.contains(":19\n"), "{outcome:?}");
}

/// A RiLOLCODE statement that nests so deeply.
fn signs(depth: usize) -> String {
    format!("PRINT {}x\n", "-".repeat(depth))
}

#[test]
fn a_used_file_is_a_level_of_nesting() {
    let sandbox = Sandbox::new()
        .with("deepest.rilol", format!("DEFINE x\n{}", signs(9_999)))
        .with("between.rilol", "USE deepest\n")
        .with("fits.rilol", "START WITH 1.0\nUSE deepest\n")
        .with("nested.rilol", "START WITH 1.0\nUSE missing\nUSE between\n");
    sandbox.ok("esoc check fits.rilol");
    let outcome = sandbox.fails("esoc check nested.rilol", 1, "limit of 10000");
    assert!(outcome.stderr.contains("deepest.rilol:2:"), "{outcome:?}");
}

#[test]
fn nothing_is_parsed_after_a_limit() {
    let (deep, brackets) = (signs(10_001), "[".repeat(10_001));
    let sandbox = Sandbox::new()
        .with("a.omg", "rtfm\n".repeat(10_002) + "mistake\n")
        .with("a.lolz", "zz".repeat(20_002))
        .with("a.ztoalc", format!("8\nmistake\n\nprint {brackets}\n\n\n\nprint {brackets}\n"))
        .with("deep.rilol", format!("START WITH 1.0\n{deep}{deep}mistake\n"))
        .with("uses.rilol", format!("START WITH 1.0\nUSE deep\nUSE missing\n{deep}"))
        .with("large.rilol", "START WITH 1.0\nUSE huge\nmistake\n");
    File::create(sandbox.path("huge.rilol")).unwrap().set_len(20 << 30).unwrap();
    for name in ["a.omg", "a.lolz", "a.ztoalc", "deep.rilol", "uses.rilol", "large.rilol"] {
        let outcome = sandbox.fails(&format!("esoc check {name}"), 1, "the limit of");
        assert_eq!(outcome.stderr.matches("error").count(), 1, "{outcome:?}");
    }
}

#[test]
fn a_limit_is_named_once_beside_other_mistakes() {
    let deep = format!("PRINT {}1\n", "NOT ".repeat(10_001));
    let programs = [
        ("short", format!("PRINT 0x10\n{deep}")),
        ("long", format!("PRINT 0x10\n{}{deep}", "\n".repeat(2 << 20))),
    ];
    for (name, lines) in programs {
        let sandbox = Sandbox::new().with("a.rilol", format!("START WITH 1.0\n{lines}"));
        let outcome = sandbox.fails("esoc check a.rilol", 1, "a.rilol:2:7");
        assert_eq!(outcome.stderr.matches("limit of 10000").count(), 1, "{name}");
    }
}

#[test]
fn a_line_that_cannot_run_may_nest_at_any_depth() {
    let deep = format!("print {}", "[".repeat(10_001));
    // From line 4, a step leads to line 2, and a jump to line 5.
    let program = |second, fourth, fifth| format!("4\n{second}\n\n{fourth}\n{fifth}\n");
    let sandbox = Sandbox::new()
        .with("never.ztoalc", program("", "jump if -00", &*deep))
        .with("always.ztoalc", format!("2\njump if 7\njump if 7\njump if 7\njump if 7\n\n\n{deep}"))
        .with("maybe.ztoalc", program("", "jump if input", &deep))
        .with("faulty.ztoalc", program(&deep, "jump if 1 1", "jump if 1"));
    sandbox.ok("esoc check never.ztoalc && esoc check always.ztoalc");
    sandbox.fails("esoc check maybe.ztoalc", 1, "limit of 10000");
    sandbox.fails("esoc check faulty.ztoalc", 1, "limit of 10000");
}

#[test]
fn blocks_that_are_closed_wrongly_are_not_blamed_on_the_limit() {
    let sandbox = Sandbox::new()
        .with("a.rilol", format!("START WITH 1.0\n{}", "IF 1 IS TRUE\nEND IF\n".repeat(100_000)))
        .with("a.omg", "rtfm\nbrbb\n".repeat(100_000));
    sandbox.fails("esoc a.rilol", 1, "the block ends with `ENDIF`");
    sandbox.fails("esoc a.omg", 1, "did you mean `brb`?");
}
