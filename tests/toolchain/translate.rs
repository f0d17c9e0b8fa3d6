//! The files and streams of `esoc assemble` and `esoc disassemble`.

use crate::sandbox::Sandbox;

fn with_sources() -> Sandbox {
    Sandbox::new().with("l.txt", "(print 7)").with("z.txt", "print 55")
}

#[test]
fn both_commands_read_and_write_the_standard_streams() {
    for (language, source) in [("lolz", "l.txt"), ("ztoalc", "z.txt")] {
        let sandbox = with_sources();
        let lang = format!("--lang {language}");
        let script = format!(
            "esoc assemble {source} {lang} | esoc disassemble - {lang} -o - |
             esoc assemble - {lang} | esoc run - {lang}"
        );
        assert_eq!(sandbox.ok(&script), "7");
        assert_eq!(sandbox.added(), ["l.txt", "z.txt"]);
    }
}

#[test]
fn the_output_tells_the_language() {
    let sandbox = with_sources();
    let script = "esoc assemble l.txt -o a.LOLZ; esoc assemble z.txt -o a.ztoalc
        esoc run a.LOLZ; esoc run a.ztoalc; test ! -x a.ztoalc";
    assert_eq!(sandbox.ok(script), "77");
    assert_eq!(sandbox.ok("esoc assemble l.txt -o b.txt; esoc run b.txt; esoc run l.txt"), "77");
    sandbox.fails("esoc assemble l.txt -o a.omg", 2, "nothing assembles to omgrofl");
    sandbox.fails("esoc assemble l.txt -o a.lolzasm", 2, "nothing assembles to lolz-readable");
    sandbox.fails("echo 5 | esoc assemble -", 1, "--lang lolz");
    sandbox.fails("esoc assemble l.txt --lang omgrofl", 2, "lolz, ztoalc");
    sandbox.fails("esoc assemble l.txt --lang lolz -o a.ztoalc", 2, "extension says ztoalc");
}

#[test]
fn an_older_program_is_replaced_only_by_a_good_one() {
    let sandbox = with_sources().with("a.lolz", "old").with("bad.txt", "(print");
    sandbox.fails("esoc assemble bad.txt -o a.lolz", 1, "never closed");
    sandbox.fails("echo x | esoc assemble - -o a.lolz --deny-warnings", 1, "never set");
    assert_eq!(sandbox.read("a.lolz"), b"old");
    assert_eq!(sandbox.ok("esoc assemble l.txt -o a.lolz; esoc run a.lolz"), "7");
}

#[test]
fn no_source_is_overwritten() {
    let sandbox = with_sources().with("a.lolz", "lozozloololllzz").with("b.lolz", "(print 7)");
    sandbox.ok("ln l.txt hard.lolz; ln -s a.lolz soft.txt");
    for command in [
        "assemble l.txt --lang lolz -o l.txt",
        "assemble l.txt -o hard.lolz",
        "assemble - -o b.lolz < b.lolz",
        "assemble l.txt --lang lolz >> l.txt",
        "disassemble a.lolz -o a.lolz",
        "disassemble a.lolz -o soft.txt",
        "disassemble a.lolz -o b.lolz",
    ] {
        sandbox.fails(&format!("esoc {command}"), 1, "source");
    }
    assert_eq!(sandbox.ok("cat l.txt a.lolz b.lolz"), "(print 7)lozozloololllzz(print 7)");
}

#[test]
fn a_mistyped_command_destroys_no_file() {
    let sandbox = with_sources()
        .with("notes.txt", "Buy a lot of zucchini.\n")
        .with("picture", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0\0\x01")
        .with("readable.lolz", "; Seven.\n(print 7)");
    sandbox.ok("esoc assemble l.txt -o p.lolz; cp p.lolz lolz.txt; cp hello.omg omgrofl.txt
        esoc assemble z.txt --lang ztoalc -o ztoalc.txt; ln -s notes.txt link.lolz");
    for (command, output, cause) in [
        ("assemble p.lolz --lang lolz", "l.txt", "holds the readable form of `lolz`"),
        ("assemble p.lolz --lang lolz", "z.txt", "holds the readable form of `ztoalc`"),
        ("assemble l.txt", "readable.lolz", "holds the readable form of `lolz`"),
        ("assemble l.txt --lang lolz", "notes.txt", "not look like a program in `lolz`"),
        ("assemble l.txt --lang lolz", "picture", "not look like a program in `lolz`"),
        ("assemble l.txt", "link.lolz", "not look like a program in `lolz`"),
        ("assemble l.txt --lang lolz", "ztoalc.txt", "not look like a program in `lolz`"),
        ("assemble z.txt --lang ztoalc", "lolz.txt", "not look like a program in `ztoalc`"),
        ("disassemble l.txt --lang lolz", "lolz.txt", "holds a program in `lolz`"),
        ("disassemble p.lolz", "ztoalc.txt", "holds a program in `ztoalc`"),
        ("disassemble p.lolz", "omgrofl.txt", "holds a program in `omgrofl`"),
    ] {
        let old = sandbox.read(output);
        sandbox.fails(&format!("esoc {command} -o {output}"), 1, cause);
        assert_eq!(sandbox.read(output), old, "{command} -o {output}");
    }
}

#[test]
fn each_command_replaces_its_own_output_or_an_empty_file_under_any_name() {
    for (language, source) in [("lolz", "l.txt"), ("ztoalc", "z.txt")] {
        let script = format!(
            "touch program readable
            for pass in 1 2; do
                esoc assemble {source} --lang {language} -o program
                esoc disassemble program -o readable
            done
            esoc assemble readable --lang {language} | esoc run -"
        );
        assert_eq!(with_sources().ok(&script), "7");
    }
}

#[test]
fn a_text_in_the_other_form_is_called_that() {
    let sandbox = with_sources().with("p.lolz", "lozozloololllzz");
    for (language, source) in [("lolz", "l.txt"), ("ztoalc", "z.txt")] {
        let advice = format!("`.{language}asm`");
        for command in ["", "run", "check", "disassemble"] {
            let script = format!("esoc {command} {source} --lang {language} --deny-warnings");
            sandbox.fails(&script, 1, &advice);
        }
        assert_eq!(sandbox.ok(&format!("esoc run {source}")), "7");
    }
    let outcome = sandbox.sh("echo '(print (* 6 7))' | esoc run - --lang lolz");
    assert!(outcome.stderr.contains("this is the readable form of LOLZ"), "{outcome:?}");
    sandbox.fails("esoc assemble p.lolz --lang lolz --deny-warnings", 1, "`esoc disassemble`");
}

#[test]
fn every_readable_example_is_recognised() {
    let script = r#"for file in examples/*asm
        do cp $file a.txt; esoc $file --emit ir | tail -n +2 > a; esoc a.txt --emit ir | tail -n +2 | cmp - a
        esoc assemble $file > a; esoc assemble - < $file | cmp - a; esoc fmt --check $file; done"#;
    assert_eq!(Sandbox::new().ok(script), "");
}

#[test]
fn the_listing_is_the_readable_form() {
    let sandbox = Sandbox::new();
    for example in ["examples/factors.lolz", "examples/backwards.ztoalc"] {
        sandbox
            .ok(&format!("esoc disassemble {example} -o a; esoc {example} --emit ast | cmp - a"));
    }
}
