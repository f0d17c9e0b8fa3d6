//! Each command and flag.

use crate::sandbox::{EXAMPLES, HELLO, Sandbox};

#[test]
fn compiling_is_silent_and_names_the_output_after_the_source() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("esoc examples/hello.omg 2>&1"), "");
    assert_eq!(sandbox.ok("./hello"), HELLO);
    sandbox.ok("esoc hello.omg --emit obj; esoc - < hello.omg; esoc --emit runtime");
    assert_eq!(sandbox.added(), ["a.out", "hello", "hello.o", "runtime.a"]);
}

#[test]
fn compiling_needs_no_environment_and_no_other_program() {
    assert_eq!(Sandbox::new().ok("env -i \"$(command -v esoc)\" hello.omg; ./hello"), HELLO);
}

#[test]
fn every_level_but_zero_is_full_optimisation_and_the_last_flag_wins() {
    let sandbox = Sandbox::new();
    let ir = |flags| sandbox.ok(&format!("esoc examples/primes.omg --emit ir {flags}"));
    for flags in ["-O1", "-O2", "-O3", "-O0 -O2"] {
        assert_eq!(ir(flags), ir(""));
    }
    assert_ne!(ir("-O0"), ir(""));
}

#[test]
fn text_goes_to_standard_output_unless_a_file_is_named() {
    let sandbox = Sandbox::new();
    for example in EXAMPLES {
        for kind in ["ast", "ir", "clif", "asm", "dot"] {
            let command = format!("esoc examples/{example} --emit {kind}");
            let printed = sandbox.ok(&command);
            assert!(printed.ends_with('\n'), "{command}");
            assert_eq!(sandbox.ok(&format!("{command} -o text; cat text")), printed, "{command}");
        }
    }
    assert_eq!(sandbox.added(), ["text"]);
}

#[test]
fn graphviz_draws_the_control_flow_with_the_source_in_the_boxes() {
    let program = "START WITH 1.0\nPRINT \"<b>\\\\N{x|y}&amp;\\Q];\"\n";
    let sandbox = Sandbox::new().with("say \"hi\".rilol", program);
    if sandbox.has("dot") {
        let draw = |file: &str| {
            sandbox.ok(&format!("esoc {file} --emit dot -o graph; dot -Tsvg graph 2>&1"))
        };
        for example in EXAMPLES {
            assert!(draw(&format!("examples/{example}")).starts_with("<?xml"));
        }
        assert!(draw("examples/cat.omg").contains("stfw lol"));
        let picture = draw("say*");
        assert!(picture.contains(r"&lt;b&gt;\\N{x|y}&amp;amp;\Q];"), "{picture}");
    }
}

#[test]
fn an_object_and_the_runtime_link_with_plain_ld() {
    let sandbox = Sandbox::new();
    if sandbox.has("ld") {
        sandbox.ok("esoc --emit runtime");
        for example in EXAMPLES {
            let linked = format!(
                "esoc examples/{example} --emit obj -o prog.o
                ld prog.o runtime.a 2>&1; echo 12 | ./a.out"
            );
            let direct = format!("echo 12 | esoc run examples/{example}");
            assert_eq!(sandbox.ok(&linked), sandbox.ok(&direct));
        }
    }
}

#[test]
fn eof_takes_any_32_bit_number() {
    let sandbox = Sandbox::new().with("eof.omg", "stfw lol\nrofl lol\n");
    for (flag, byte) in [("", 255), ("--eof 0", 0), ("--eof -2", 254), ("--eof=2147483647", 255)] {
        assert_eq!(sandbox.sh(&format!("esoc run eof.omg {flag}")).stdout, [byte]);
    }
}

#[test]
fn run_passes_on_input_output_and_status_and_leaves_no_file() {
    let sandbox = Sandbox::new().with("seven.rilol", "START WITH 1.0\nUSE STDLIB\nEXIT(7)\n");
    assert_eq!(sandbox.ok("echo through | TMPDIR=. esoc run examples/cat.omg"), "through\n");
    sandbox.fails("TMPDIR=. esoc run seven.rilol", 7, "");
    assert_eq!(sandbox.added(), ["seven.rilol"]);
}

#[test]
fn run_falls_back_on_a_temporary_file() {
    let sandbox = Sandbox::new().with("seven.rilol", "START WITH 1.0\nUSE STDLIB\nEXIT(7)\n");
    if sandbox.has("strace") {
        let refuse = "strace -f -o /dev/null -e inject=memfd_create:error=EPERM";
        sandbox.fails(&format!("TMPDIR=. {refuse} esoc run seven.rilol"), 7, "");
        assert_eq!(sandbox.added(), ["seven.rilol"]);
    }
}

/// macOS kills a new program whose file is gone.
#[test]
fn the_temporary_file_stays_until_the_program_ends_even_by_a_signal() {
    let sandbox = Sandbox::new();
    if sandbox.has("strace") {
        // The loop waits until esoc catches SIGTERM.
        let script = "mkfifo in out
            TMPDIR=. strace -f -o /dev/null -e inject=memfd_create:error=EPERM \\
                sh -c 'echo $$; exec esoc run examples/cat.omg' < in > out &
            exec 3> in 4< out; read esoc <&4; echo running >&3; read line <&4
            until grep -q 'SigCgt:.*[4-7c-f]...$' /proc/$esoc/status; do sleep 0.01; done
            ls esoc-*; kill $esoc; cat <&4; wait $! || echo $?";
        assert_eq!(sandbox.ok(script), "program\n143\n");
        assert_eq!(sandbox.added(), ["in", "out"]);
    }
}

#[test]
fn a_script_in_any_language_runs_by_its_first_line() {
    let sandbox = Sandbox::new();
    for example in EXAMPLES {
        let script = format!(
            "(echo '#!/usr/bin/env -S esoc run'; cat examples/{example}) > script
            chmod +x script; echo 12 | ./script"
        );
        let direct = format!("echo 12 | esoc run examples/{example}");
        assert_eq!(sandbox.ok(&script), sandbox.ok(&direct), "{example}");
    }
}

#[test]
fn a_wrong_command_line_exits_with_2() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("", "Usage"),
        ("check", "<PATH>"),
        ("--emit ir", "FILE"),
        ("-O2", "FILE"),
        ("hello.omg other.omg", "unexpected argument 'other.omg'"),
        ("build hello.omg", "name one file and no command"),
        ("chekc hello.omg", "'esoc check ...'"),
        ("-O0 run hello.omg", "a command comes first"),
        ("check -O0 hello.omg", "that flag goes with 'esoc FILE'"),
        ("run hello.omg --emit=ir", "that flag goes with 'esoc FILE'"),
        ("hello.omg --fast", "--fast"),
        ("hello.omg -O4", "write -O0 or -O2"),
        ("hello.omg -Os", "write -O0 or -O2"),
        ("rnu hello.omg", "did you mean 'esoc run"),
        ("hello.omg --eof x", "--eof"),
        ("hello.omg --emit wasm", "clif"),
        ("hello.omg --lang c", "omgrofl, lolz, ztoalc, rilolcode"),
        ("hello.omg --target arm-linux", "aarch64-linux, riscv64-linux"),
        ("run hello.omg --target x86_64-windows", "cannot run"),
    ] {
        sandbox.fails(&format!("esoc {arguments}"), 2, words);
    }
    assert!(sandbox.added().is_empty());
}

#[test]
fn help_and_version() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("esoc --help").contains("esoc run hello.omg"));
    assert_eq!(sandbox.ok("esoc --version"), format!("esoc {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn completions_know_the_flags_and_their_values() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(sandbox.ok(&format!("esoc completions {shell}")).contains("deny-warnings"));
    }
    if sandbox.has("bash") {
        let press_tab = "eval \"$(esoc completions bash)\"; COMP_WORDS=(esoc --target ris)
            COMP_CWORD=2; _esoc esoc ris --target; echo $COMPREPLY";
        assert_eq!(sandbox.ok(&format!("bash -c '{press_tab}'")), "riscv64-linux\n");
    }
}

#[test]
fn the_assembly_names_its_symbols_under_their_lines_on_every_native_target() {
    let program = "START WITH 1.0
        DEFINE A FUNCTION NAMED ask. {
            DEFINE line
            INPUT line
            RETURN EITHER line OR ask() P.S.: userextname0
        }
        PRINT ask()\n";
    let sandbox = Sandbox::new().with("a.rilol", program);
    let table = sandbox.ok("esoc targets");
    let words = table.lines().filter_map(|row| row.split_whitespace().next());
    let targets = Vec::from_iter(words.filter(|&word| word.contains('-') && word != "wasm32-wasi"));
    assert_eq!(targets.len(), 7);
    for (target, level) in targets.iter().flat_map(|it| [(it, "-O0"), (it, "-O2")]) {
        let listing = sandbox.ok(&format!("esoc a.rilol --emit asm --target {target} {level}"));
        let (mut source, mut uses) = ("", Vec::new());
        for line in listing.lines() {
            match line.strip_prefix("  ; a.rilol:") {
                Some(shown) => source = shown,
                None => uses.push((line, source)),
            }
        }
        let has =
            |name, under| uses.iter().any(|&(it, source)| it.contains(name) && source == under);
        assert!(listing.starts_with("esoc_main:\n") && listing.contains("\nask#1:\n"), "{listing}");
        assert!(has("esoc_Input", "4: INPUT line"), "{listing}");
        assert!(has(" ask#1", "5: RETURN EITHER line OR ask() P.S.: userextname0"), "{listing}");
        assert!(has("esoc_Print", "7: PRINT ask()"), "{listing}");
        let is_raw = |line: &str| line.contains("userextname") || line.contains("sequence_point");
        assert!(!uses.iter().any(|&(line, _)| is_raw(line)), "{listing}");
    }
}
