//! The public API, called as another crate would call it.

mod support;

use std::io::{self, ErrorKind};
use std::path::Path;
use std::thread;

use esoc::{Checked, Language, NoFiles, Options, Output, Position, Severity};
use support::{Executable, MODES, compile, options_for, repository};

fn check(name: &str, source: impl Into<Vec<u8>>) -> Checked {
    esoc::check(name, source, &Options::default(), &mut NoFiles)
}

fn messages(checked: &Checked) -> Vec<&str> {
    checked.diagnostics().iter().map(|diagnostic| diagnostic.message()).collect()
}

/// The default options, for the target under test.
fn options() -> Options {
    options_for(&[])
}

fn output_of(checked: Checked) -> String {
    let executable = Executable::from_bytes(&checked.compile(Output::Executable).unwrap());
    String::from_utf8(executable.run(b"").stdout).unwrap()
}

#[test]
fn the_library_and_the_command_line_give_the_same_executable() {
    for name in ["sort.omg", "factors.lolz", "backwards.ztoalc", "pi.rilol"] {
        let path = repository("examples").join(name);
        let source = std::fs::read(&path).unwrap();
        for flags in MODES {
            let expected = std::fs::read(&compile(&path, flags).unwrap().path).unwrap();
            let checked = esoc::check(name, &*source, &options_for(flags), &mut NoFiles);
            assert!(checked.compile(Output::Executable).unwrap() == expected, "{name} {flags:?}");
        }
    }
}

#[test]
fn the_options_choose_the_language_and_the_dialect() {
    let mut options = options();
    (options.language, options.eof) = (Language::named("Omgrofl"), 65);
    assert_eq!(output_of(esoc::check("a.lolz", "stfw lol\nrofl lol", &options, &mut NoFiles)), "A");

    let source = "8\nprint n\n\nn - 1\n\n\n\nn = 66\n";
    options.language = Language::named("ztoalc");
    assert!(esoc::check("a", source, &options, &mut NoFiles).has_errors());
    options.compat = true;
    assert_eq!(output_of(esoc::check("a", source, &options, &mut NoFiles)), "A");
}

#[test]
fn a_diagnostic_has_places_in_lines_and_characters() {
    let source = "START WITH 1.0\r\nPRINT [\"é\", nothing]\r\n";
    let checked = check("a.rilol", source);
    let [error] = checked.diagnostics() else { panic!("{checked:?}") };
    let label = error.labels().next().unwrap();
    let at = |column| Position { line: 2, column };
    assert_eq!((label.file, label.start, label.end), ("a.rilol", at(13), at(20)));
    let rendered = error.to_string();
    assert!(rendered.starts_with("error: ") && rendered.contains("a.rilol:2:13"), "{rendered}");
    assert_eq!(checked.compile(Output::Ir).unwrap_err().to_string(), rendered);
}

#[test]
fn a_warning_does_not_stop_a_compile() {
    let source = "rtfm\nrofl 65\ntldr\nrofl 66\nbrb\n";
    let checked = esoc::check("a.omg", source, &options(), &mut NoFiles);
    assert_eq!(messages(&checked), ["unreachable code"]);
    assert_eq!(checked.diagnostics()[0].severity(), Severity::Warning);
    assert_eq!(output_of(checked), "A");
}

#[test]
fn what_is_no_program_gets_an_error() {
    for (name, source, message) in [
        ("a", b"What is this?".to_vec(), "cannot tell which language `a` is in"),
        ("a.omg", b"\x7FELF\x02\x01\x01\0\0\0\0\0".to_vec(), "is a binary file"),
        ("a.omg", vec![b'\n'; (64 << 20) + 1], "the limit of 64 MiB"),
    ] {
        let error = check(name, source).compile(Output::Ast).unwrap_err();
        assert!(error.message().contains(message), "{error}");
    }
}

#[test]
fn each_used_file_is_asked_for_once_by_its_path_from_its_user() {
    let mut asked = Vec::new();
    let mut files = |path: &Path| {
        asked.push(path.to_owned());
        match path.file_name().unwrap().to_str().unwrap() {
            "one.rilol" => Ok("USE two\nUSE \"../main.rilol\"\nPRINT 1\n".into()),
            "two.rilol" => Ok("USE \"./one.rilol\"\nPRINT 2\n".into()),
            _ => Err(ErrorKind::NotFound.into()),
        }
    };
    let source = "START WITH 1.0\nUSE \"lib/one.rilol\"\nUSE \"x/../lib/two.rilol\"\nUSE MATH\n";
    assert_eq!(
        output_of(esoc::check("./app/main.rilol", source, &options(), &mut files)),
        "2\n1\n"
    );
    assert_eq!(asked, ["app/lib/one.rilol", "app/lib/two.rilol", "app/MATH.rilol"].map(Path::new));
}

#[test]
fn a_fault_in_a_used_file_is_a_diagnostic() {
    let first_error = |contents: fn() -> io::Result<Vec<u8>>| {
        let source = "START WITH 1.0\nUSE part\n";
        let checked = esoc::check("a.rilol", source, &options(), &mut |_: &Path| contents());
        checked.compile(Output::Ast).unwrap_err().to_string()
    };
    assert!(first_error(|| Ok("PRINT (".into())).contains("part.rilol:1:"));
    assert!(first_error(|| Ok(vec![0; 100])).contains("it is a binary file"));
    assert!(first_error(|| Ok(vec![b' '; (64 << 20) + 1])).contains("the limit of 64 MiB"));
    assert!(first_error(|| Err(io::Error::other("offline"))).contains("`part.rilol`: offline"));
    assert!(first_error(|| Err(ErrorKind::NotFound.into())).contains("cannot find the library"));
}

#[test]
fn files_that_use_further_files_without_end_meet_the_limit_on_nesting() {
    let mut count = 0;
    let mut files = |_: &Path| {
        count += 1;
        Ok(format!("USE part{count}\n").into())
    };
    let checked = esoc::check("a.rilol", "START WITH 1.0\nUSE part\n", &options(), &mut files);
    assert_eq!(messages(&checked), ["nesting is deeper than the limit of 10000 levels"]);
}

#[test]
fn deep_nesting_needs_none_of_the_callers_stack() {
    let programs = |depth: usize| {
        [
            ("a.omg", "rtfm\n".repeat(depth) + &"tldr\nbrb\n".repeat(depth)),
            ("a.lolz", "zz".repeat(depth) + "llzz"),
            ("a.ztoalc", format!("2\nprint {}1{}", "[".repeat(depth), "]".repeat(depth))),
            ("a.rilol", format!("START WITH 1.0\nPRINT {}1", "NOT ".repeat(depth))),
        ]
    };
    let work = move || {
        for ((name, deepest), (_, too_deep)) in programs(10_000).into_iter().zip(programs(10_001)) {
            // This drops a tree that was never compiled.
            assert!(!check(name, &*deepest).has_errors(), "{name}");
            assert!(!check(name, deepest).compile(Output::Object).unwrap().is_empty(), "{name}");
            let error = check(name, too_deep).compile(Output::Object).unwrap_err();
            assert!(error.to_string().contains("limit of 10000"), "{error}");
        }
    };
    thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_thread_of_the_callers_own_pool_can_link() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let checked = esoc::check("a.omg", "rofl 65", &options(), &mut NoFiles);
    assert_eq!(pool.install(|| output_of(checked)), "A");
}
