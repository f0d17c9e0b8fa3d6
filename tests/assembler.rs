//! `esoc assemble` and `esoc disassemble`, through the library.

mod support;

use std::fs;
use std::path::PathBuf;

use esoc::{Language, Options, Translated};
use support::{check_all, compile_text, programs_in, repository, sibling};

fn assemble(language: &str, readable: impl Into<Vec<u8>>) -> Translated {
    let mut options = Options::default();
    options.language = Language::named(language);
    esoc::assemble("readable.txt", readable, &options)
}

#[track_caller]
fn text(translated: &Translated) -> &str {
    translated.text().unwrap_or_else(|| panic!("{:?}", translated.diagnostics()))
}

fn messages(translated: &Translated) -> Vec<&str> {
    translated.diagnostics().iter().map(|diagnostic| diagnostic.message()).collect()
}

#[track_caller]
fn output_of(language: &str, program: &str, input: &[u8]) -> String {
    let executable = compile_text(&format!("a.{language}"), program, &["-O0"]).unwrap();
    let outcome = executable.run(input);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    String::from_utf8(outcome.stdout).unwrap()
}

#[test]
fn the_frozen_samples_keep_their_meaning() {
    for name in ["lolz.txt", "lolz-2.lolzasm", "ztoalc.txt", "ztoalc-2.ztoalcasm"] {
        let (sample, language) =
            (repository("tests/readable").join(name), name.split(['-', '.']).next().unwrap());
        let readable = fs::read_to_string(&sample).unwrap();
        let [input, output] = ["in", "out"].map(|it| sibling(&sample, it).unwrap());
        assert_eq!(output_of(&format!("{language}asm"), &readable, &input).as_bytes(), output);

        let program = assemble(language, readable);
        assert_eq!(output_of(language, text(&program), &input).as_bytes(), output);

        let readable =
            esoc::disassemble(format!("a.{language}"), text(&program), &Options::default());
        let again = assemble(language, text(&readable));
        assert_eq!(output_of(language, text(&again), &input).as_bytes(), output);
    }
}

#[test]
fn programs_are_in_step_with_their_readable_sources() {
    const FOLDERS: [&str; 6] = [
        "examples",
        "benches/lolz",
        "benches/ztoalc",
        "tests/memory",
        "tests/programs/lolz",
        "tests/programs/ztoalc",
    ];
    let readable_of = |program: &PathBuf| PathBuf::from(format!("{}asm", program.display()));
    let programs = FOLDERS.iter().flat_map(|folder| programs_in(&repository(folder)));
    let sources =
        Vec::from_iter(programs.filter_map(|it| Some((fs::read(readable_of(&it)).ok()?, it))));
    assert!(sources.len() > 40);
    check_all(sources, |(readable, program): (_, PathBuf)| {
        let language = program.extension().unwrap().to_str().unwrap();
        if text(&assemble(language, readable)).as_bytes() == fs::read(&program).unwrap() {
            return Ok(());
        }
        let source = readable_of(&program);
        Err(format!("out of step; run: esoc assemble {source:?} -o {program:?}"))
    });
}

#[test]
fn lolz_has_256_blocks() {
    let setting = |count| String::from_iter((0..count).map(|n| format!("(set v{n} {n})\n")));
    let program = assemble("lolz", setting(256) + "(print v255) (print v127) (print v0)");
    assert_eq!(output_of("lolz", text(&program), b""), "2551270");

    let too_many = assemble("lolz", setting(300) + "(print v256)");
    assert_eq!(messages(&too_many), ["`v256` would be the 257th block"]);
    assert_eq!(too_many.diagnostics()[0].labels().next().unwrap().start.line, 257);
}

#[test]
fn compiling_refuses_what_assembling_does() {
    let names = |count| String::from_iter((0..count).map(|n| format!("(set v{n} {n})\n")));
    let ifs = |depth| format!("{}1{}", "(if 1 ".repeat(depth), ")".repeat(depth));
    let too_deep = "nesting is deeper than the limit of 10000 levels";
    for (language, readable, message) in [
        ("lolz", names(255) + "(if (% v1 2) (print 1) (print 2))", None),
        ("lolz", names(256) + "(print (% v1 2))", Some("this form would need a 257th block")),
        ("lolz", names(257), Some("`v256` would be the 257th block")),
        ("lolz", ifs(9_999), None),
        ("lolz", ifs(10_000), Some(too_deep)),
        ("lolz", format!("(set x (do {}))", "(scan) ".repeat(20_000)), None),
        (
            "ztoalc",
            format!("print \"{}\"", "a".repeat(7_000_000)),
            Some("the program has more than 6710886 instructions"),
        ),
    ] {
        let name = format!("a.{language}asm");
        let checked = esoc::check(name, &*readable, &Options::default(), &mut esoc::NoFiles);
        let found = Vec::from_iter(checked.diagnostics().iter().map(|it| it.message()));
        assert_eq!(found, Vec::from_iter(message));
        assert_eq!(messages(&assemble(language, readable)), found);
    }
}

#[test]
fn the_readable_forms_nest_as_deeply_as_programs() {
    let lolz = |depth| format!("{}(scan){}", "(print ".repeat(depth), ")".repeat(depth));
    let ztoalc = |depth| format!("a:\ngoto a if {}0{}", "[".repeat(depth), "]".repeat(depth));
    for (language, nested) in [("lolz", &lolz as &dyn Fn(usize) -> String), ("ztoalc", &ztoalc)] {
        let program = assemble(language, nested(10_000));
        let name = format!("a.{language}");
        let readable = esoc::disassemble(name, text(&program), &Options::default());
        assert_eq!(text(&assemble(language, text(&readable))), text(&program));
        assert_eq!(
            messages(&assemble(language, nested(10_001))),
            ["nesting is deeper than the limit of 10000 levels"]
        );
    }
}

#[test]
fn a_program_may_do_nothing_at_once_or_for_ever() {
    assert_eq!(text(&assemble("lolz", "; Nothing.")), "");
    assert_eq!(text(&assemble("ztoalc", "goto end\nend:")), "1\n");
    let endless = assemble("ztoalc", "a:\ngoto b\nb:\ngoto a");
    let readable = esoc::disassemble("a.ztoalc", text(&endless), &Options::default());
    assert_eq!(text(&readable), "forever:\n  goto forever\n");
}

#[test]
fn thousands_of_loops_share_a_dispatcher_with_variables_of_its_own() {
    const LOOPS: u32 = 2000;
    let letter = |n| char::from(b'a' + (n % 26) as u8);
    let one_loop = |n| {
        format!("pc0 = 2\nloop{n}:\nprint {}\npc0 -= 1\ngoto loop{n} if pc0\n", letter(n) as u8)
    };
    let program = assemble("ztoalc", String::from_iter((0..LOOPS).map(one_loop)));
    assert!(text(&program).lines().count() < 50 * 4 * LOOPS as usize);
    let output = String::from_iter((0..LOOPS).flat_map(|n| [letter(n); 2]));
    assert_eq!(output_of("ztoalc", text(&program), b""), output);
}

#[test]
fn a_dispatcher_follows_jumps_to_anywhere() {
    const ROWS: usize = 600;
    let mut rng = fastrand::Rng::with_seed(1);
    // No jump leads into the last third, which makes one deep region.
    let goals = Vec::from_iter((0..ROWS).map(|_| rng.usize(..2 * ROWS / 3)));
    let letter = |row: usize| b'!' + (row % 90) as u8;
    let rows = goals
        .iter()
        .enumerate()
        .map(|(row, goal)| format!("row{row}:\nprint {}\ngoto row{goal} if input\n", letter(row)));
    let program = assemble("ztoalc", String::from_iter(rows));
    assert!(text(&program).contains("jump if pc0"));

    let (mut row, mut input, mut output) = (0, Vec::new(), String::new());
    while row < ROWS {
        let jumps = input.len() < 10_000 && rng.bool();
        input.push(u8::from(jumps));
        output.push(letter(row).into());
        row = if jumps { goals[row] } else { row + 1 };
    }
    assert_eq!(output_of("ztoalc", text(&program), &input), output);
}

#[test]
fn compat_forms_become_the_published_ones() {
    let mut options = Options::default();
    (options.language, options.compat) = (Language::named("ztoalc"), true);
    let program = esoc::assemble("a.txt", "goto = 60\ngoto + 7\ngoto - 2\nprint goto", &options);
    assert_eq!(output_of("ztoalc", text(&program), b""), "A");
}

#[test]
fn only_two_languages_have_a_readable_form() {
    let no_form = "`omgrofl` is written by hand, and has no other form";
    assert_eq!(messages(&assemble("omgrofl", "rofl 65")), [no_form]);
    let disassembled = esoc::disassemble("a.omg", "rofl 65", &Options::default());
    assert_eq!((disassembled.text(), messages(&disassembled)), (None, vec![no_form]));
    assert_eq!(
        messages(&assemble("", "")),
        ["cannot tell which readable form `readable.txt` is in"]
    );
}
