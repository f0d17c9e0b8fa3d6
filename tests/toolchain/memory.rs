//! Memory that a program no longer needs is used again.

use crate::sandbox::Sandbox;
use crate::support::repository;

/// Runs a program from `tests/memory` with so many KiB of address space, which bounds its peak.
fn runs_within(kibibytes: u32, name: &str) {
    let source = std::fs::read(repository("tests/memory").join(name)).unwrap();
    let sandbox = Sandbox::new().with(name, source);
    for level in ["-O0", "-O2"] {
        let script =
            format!("esoc {level} {name} -o program && ulimit -v {kibibytes} && ./program");
        assert_eq!(sandbox.ok(&script), "!");
    }
}

#[test]
fn cycles_are_collected() {
    runs_within(64 << 10, "cycles.ztoalc");
    runs_within(64 << 10, "churn.rilol");
}

/// The program stops at the debugger if it allocates room for large digits over 1,000 times.
#[test]
fn adding_to_an_unshared_integer_does_not_allocate() {
    let source = std::fs::read(repository("tests/memory/in-place.ztoalc")).unwrap();
    let sandbox = Sandbox::new().with("in-place.ztoalc", source);
    if sandbox.has("gdb") {
        let count =
            "-ex 'rbreak ^esoc_runtime::heap::.*allocate_large' -ex 'ignore 1 1000' -ex run";
        let printed =
            sandbox.ok(&format!("esoc -g in-place.ztoalc && gdb -q -batch {count} ./in-place"));
        assert!(
            printed.contains("Breakpoint 1 at") && printed.contains("exited normally"),
            "{printed}"
        );
    }
}

/// A function of this length is compiled in pieces, which keep what they share in globals.
#[test]
fn a_recursive_call_of_a_long_function_saves_only_what_it_needs() {
    let step = |index| {
        format!(
            "IF n IS EQUAL TO -{index} IS TRUE:\nDEFINE t AND INITIALIZE IT TO MAXIMA IN n AND 1
            PRINT MINIMA IN t AND 2\nPRINT t\nENDIF\n"
        )
    };
    let program = format!(
        "START WITH 1.0
        DEFINE A FUNCTION NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {{
            IF n IS EQUAL TO 0 IS TRUE:\nRETURN 0\nENDIF
            {}RETURN down(n MINUS 1) PLUS n
        }}
        PRINT down(100000)",
        (1..1000).map(step).collect::<String>()
    );
    let sandbox = Sandbox::new().with("long.rilol", program);
    assert_eq!(sandbox.ok("esoc long.rilol; ulimit -v 500000; ./long"), "5000050000\n");
}
