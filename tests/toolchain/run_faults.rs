//! Trouble while a compiled program runs: an error or a quiet end, and never a signal.

use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::thread;

use crate::sandbox::{HELLO, Sandbox};

/// A sandbox in which `./program` is `text`, compiled.
fn compiled(extension: &str, text: &str) -> Sandbox {
    let sandbox = Sandbox::new().with(&format!("program.{extension}"), text);
    sandbox.ok("esoc program.*");
    sandbox
}

const CHATTER: &str = "rtfm\nrofl 121\nbrb\n";

#[test]
fn a_failed_write_is_an_error() {
    let sandbox = compiled("omg", CHATTER);
    sandbox.fails("./program > /dev/full", 1, "the disk is full");
    sandbox.fails("esoc run hello.omg > /dev/full", 1, "the disk is full");
    sandbox.fails("ulimit -f 1; ./program > file", 1, "the file is too large");
    sandbox.fails("./program >&-", 1, "the stream is closed");
    sandbox.fails("./program >&- 2>&-", 1, "");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let sandbox = compiled("omg", CHATTER);
    for prelude in ["", "trap '' PIPE;"] {
        let outcome = sandbox.sh(&format!("{prelude} (./program; echo $? >&2) | head -c 3"));
        assert_eq!((&*outcome.stdout, &*outcome.stderr), (&b"yyy"[..], "0\n"));
    }
}

#[test]
fn closed_input_is_empty_and_unreadable_input_is_an_error() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("esoc examples/cat.omg; ./cat <&-"), "");
    sandbox.fails("./cat < .", 1, "it is a folder");
}

#[test]
fn non_blocking_streams_lose_nothing() {
    let sandbox = Sandbox::new();
    sandbox.ok("esoc examples/cat.omg");
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let theirs = OwnedFd::from(theirs);
    let (input, output) = (theirs.try_clone().unwrap(), theirs);
    let mut cat = sandbox.command("exec ./cat").stdin(input).stdout(output).spawn().unwrap();

    // Far more than the socket holds, and read in small pieces, so that both directions stall.
    let sent = Vec::from_iter((0..4 << 20).map(|index| (index % 251) as u8));
    let mut writer = ours.try_clone().unwrap();
    let mut received = Vec::new();
    thread::scope(|scope| {
        scope.spawn(|| {
            writer.write_all(&sent).unwrap();
            writer.shutdown(Shutdown::Write).unwrap();
        });
        while (&mut ours).take(64).read_to_end(&mut received).unwrap() > 0 {}
    });
    assert!(cat.wait().unwrap().success());
    assert!(received == sent);
}

#[test]
fn interrupted_calls_are_repeated() {
    let sandbox = compiled("omg", "afk 1\nstfw lol\nrofl lol\n");
    if sandbox.has("strace") {
        let interrupt = "strace -o trace -e inject=read,write,nanosleep:error=EINTR:when=1+2";
        assert_eq!(sandbox.ok(&format!("echo x | {interrupt} ./program")), "x");
        assert_eq!(sandbox.ok("grep -c ^nanosleep trace"), "2\n");
    }
}

#[test]
fn a_lack_of_memory_is_an_error_that_keeps_the_output() {
    let hoarder = "START WITH 1.0\nPRINT INLINELY \"y\"\nDEFINE all AND INITIALIZE IT TO []
        LOOP THE CODES FOR 1000000000 TIMES:\nSET all TO [all, 1, 2, 3]\nENDLOOP\nPRINT all\n";
    for (extension, text) in [("omg", "rofl 121\nrtfm\nn00b 1\nbrb\n"), ("rilol", hoarder)] {
        let script = "ulimit -v 500000; ./program";
        assert_eq!(compiled(extension, text).fails(script, 1, "out of memory").stdout, b"y");
    }
}

#[test]
fn endless_recursion_is_an_error_whatever_the_limits() {
    let program =
        "START WITH 1.0\nDEFINE A FUNCTION NAMED f.\n{\nRETURN 1 PLUS f()\n}\nPRINT f()\n";
    let sandbox = compiled("rilol", program);
    for limit in ["", "ulimit -s 64;", "ulimit -v 200000;"] {
        sandbox.fails(&format!("{limit} ./program"), 1, "error: ");
    }
}

#[test]
fn a_small_program_runs_in_little_address_space() {
    assert_eq!(Sandbox::new().ok("esoc hello.omg; ulimit -v 20000; ./hello"), HELLO);
}

#[test]
fn the_stack_leaves_addresses_for_the_heap_and_the_heap_for_the_input() {
    let program = "START WITH 1.0\nDEFINE s AND INITIALIZE IT TO \"a\" MULTIPLY BY 5000000
        DEFINE line\nINPUT line\nPRINT [s.LENGTH, line]\n";
    let sandbox = compiled("rilol", program);
    for flag in ["-v", "-d"] {
        let script = format!(
            "for size in $(seq 20000 1000 300000)
            do (ulimit {flag} $size; echo x | ./program); done | uniq"
        );
        assert_eq!(sandbox.ok(&format!("({script}) 2>&1")), "[5000000, \"x\"]\n");
    }
}
