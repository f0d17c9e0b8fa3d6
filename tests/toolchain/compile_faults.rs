//! Trouble with files while compiling: a clear message or success, and never a lost file.

use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

use crate::sandbox::{HELLO, Sandbox};

#[test]
fn a_source_that_cannot_be_read() {
    let sandbox = Sandbox::new();
    sandbox.fails("esoc gone.omg", 1, "cannot read `gone.omg`: no such file");
    sandbox.fails("esoc hello", 1, "did you mean `hello.omg`?");
    sandbox.fails("esoc run examples/helo.omg", 1, "did you mean `examples/hello.omg`?");
    sandbox.fails("esoc examples", 1, "it is a folder");
    sandbox.fails("ln -s loop.omg loop.omg; esoc loop.omg", 1, "cannot read `loop.omg`");
    assert_eq!(sandbox.added(), ["loop.omg"]);
}

#[test]
fn an_output_that_cannot_be_written() {
    let sandbox = Sandbox::new();
    sandbox.fails("mkdir hello; esoc hello.omg", 1, "cannot write `hello`: it is a folder");
    sandbox.fails("esoc hello.omg -o gone/hello", 1, "its folder does not exist");
    sandbox.fails("esoc hello.omg -o gone/", 1, "its folder does not exist");
    sandbox.fails("esoc hello.omg -o hello.omg/x", 1, "not a directory");
    sandbox.fails("esoc hello.omg -o /dev/full", 1, "no space left");
    sandbox.fails("esoc hello.omg --emit ir > /dev/full", 1, "no space left");
    for arguments in ["--help", "help run", "--version", "targets", "completions bash"] {
        sandbox.fails(&format!("esoc {arguments} > /dev/full"), 1, "no space left");
    }
    for arguments in ["--help", "hello.omg --emit ir", "hello.omg -o -", "run hello.omg"] {
        sandbox.fails(&format!("esoc {arguments} 1< /dev/null"), 1, "the stream is closed");
    }
    assert_eq!(sandbox.added(), ["hello"]);
}

#[test]
fn a_failure_keeps_the_older_output_and_leaves_no_other() {
    let sandbox = Sandbox::new().with("old", "older").with("wrong.omg", "rolf 1\n");
    sandbox.fails("esoc wrong.omg -o old", 1, "rolf");
    sandbox.fails("esoc wrong.omg", 1, "rolf");
    // The limit on a file's size stands in for a full disk.
    sandbox.fails("ulimit -f 1; trap '' XFSZ; esoc hello.omg -o old", 1, "cannot write `old`");
    assert_eq!(sandbox.read("old"), b"older");
    assert_eq!(sandbox.added(), ["old", "wrong.omg"]);
}

#[test]
fn a_kill_in_mid_write_keeps_the_older_output() {
    let sandbox = Sandbox::new().with("old", "older");
    let outcome = sandbox.sh("ulimit -c 0; ulimit -f 1; exec esoc hello.omg -o old");
    assert_eq!((outcome.status, outcome.timed_out), (None, false), "{outcome:?}");
    assert_eq!(sandbox.read("old"), b"older");
}

#[test]
fn the_source_is_never_overwritten_under_any_name() {
    let sandbox = Sandbox::new()
        .with("main.rilol", "START WITH 1.0\nUSE \"part.txt\"\n")
        .with("part.txt", "PRINT 1\n");
    sandbox.ok("ln hello.omg hard; ln -s hello.omg soft; cp hello.omg bare; cp bare other.omg");
    for arguments in [
        "hello.omg -o hello.omg",
        "hello.omg -o ./hello.omg --emit ir",
        "hello.omg -o hard",
        "hello.omg -o soft",
        "soft -o hard",
        "bare",
        "bare --emit runtime -o bare",
        "- -o bare < bare",
        "hello.omg -o other.omg",
        "main.rilol -o part.txt",
        "hello.omg -o - >> hard",
        "hello.omg --emit ir 1<> hello.omg",
        "hello.omg -o /dev/fd/3 3>> hello.omg",
    ] {
        sandbox.fails(&format!("esoc {arguments}"), 1, "source");
    }
    for name in ["hello.omg", "hard", "bare", "other.omg"] {
        assert_eq!(sandbox.read(name), sandbox.read("examples/hello.omg"));
    }
    assert_eq!(sandbox.read("part.txt"), b"PRINT 1\n");
}

#[test]
fn an_output_that_is_running_is_replaced() {
    let script = "esoc examples/cat.omg -o busy; mkfifo in out
        ./busy < in > out &
        exec 3> in 4< out; echo one >&3; read line <&4
        esoc hello.omg -o busy; ./busy
        echo two >&3; exec 3>&-; cat <&4";
    assert_eq!(Sandbox::new().ok(script), format!("{HELLO}two\n"));
}

#[test]
fn links_devices_and_pipes_are_written_through() {
    let sandbox = Sandbox::new().with("real", "older");
    assert_eq!(sandbox.ok("ln -s real link; esoc hello.omg -o link; test -L link; ./real"), HELLO);
    sandbox.ok("mkfifo pipe; esoc hello.omg -o pipe & cmp pipe real; test -p pipe");
    let listing = sandbox.ok("esoc hello.omg --emit ast");
    for output in ["/proc/self/fd/1 >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"] {
        let script =
            format!("echo first > log; esoc hello.omg --emit ast -o {output} log; cat log");
        assert_eq!(sandbox.ok(&script), format!("first\n{listing}"), "{output}");
    }
    assert_eq!(sandbox.ok("ln -s new ahead; esoc hello.omg -o ahead; test -L ahead; ./new"), HELLO);
    sandbox.fails("ln -s circle circle; esoc hello.omg -o circle", 1, "cannot write `circle`");
}

#[test]
fn odd_paths_work() {
    let sandbox = Sandbox::new();
    let long = "n".repeat(251);
    for stem in ["two words", "привет 世界", "-dash", "@at", "$(printf 'caf\\351')", &long]
    {
        let script = format!(
            r#"stem="{stem}"; cp -- hello.omg "$stem.omg"; esoc -g -- "$stem.omg"; "./$stem""#
        );
        assert_eq!(sandbox.ok(&script), HELLO, "{stem}");
    }
}

#[test]
fn no_temporary_folder_is_needed() {
    let script = "export TMPDIR=/dev/null/x; esoc hello.omg; ./hello; esoc run hello.omg";
    assert_eq!(Sandbox::new().ok(script), HELLO.repeat(2));
}

#[test]
fn the_output_follows_the_umask() {
    let script = "umask 027; esoc hello.omg; esoc hello.omg --emit obj; stat -c %a hello hello.o";
    assert_eq!(Sandbox::new().ok(script), "750\n640\n");
}

#[test]
fn a_reader_that_stops_early_is_no_error() {
    let sandbox = Sandbox::new().with("long.omg", "rofl 1\n".repeat(50_000));
    let outcome = sandbox.sh("(esoc long.omg --emit ast; echo $? >&2) | head -c 1");
    assert_eq!(outcome.stderr, "0\n");
}

#[test]
fn a_lack_of_memory_is_a_failure_and_no_crash() {
    let items = "1,".repeat(8 << 20);
    let sandbox = Sandbox::new().with("huge.rilol", format!("START WITH 1.0\nPRINT [{items}]\n"));
    sandbox.fails("ulimit -v 1000000; esoc huge.rilol", 1, "memory allocation");
    assert_eq!(sandbox.added(), ["huge.rilol"]);
}

#[test]
fn non_blocking_streams_are_waited_for() {
    const LINES: usize = 200_000;
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let theirs = OwnedFd::from(theirs);
    let sandbox = Sandbox::new();
    let (input, output) = (theirs.try_clone().unwrap(), theirs);
    let script = "exec esoc - --emit ast";
    let mut esoc = sandbox.command(script).stdin(input).stdout(output).spawn().unwrap();

    // Each way, this is far more than the socket holds.
    ours.write_all("rofl 1\n".repeat(LINES).as_bytes()).unwrap();
    ours.shutdown(Shutdown::Write).unwrap();
    let mut listing = String::new();
    while (&mut ours).take(64).read_to_string(&mut listing).unwrap() > 0 {}
    assert!(esoc.wait().unwrap().success());
    assert_eq!(listing.lines().count(), LINES);
}
