//! Memory that a program no longer needs is used again.

use crate::sandbox::Sandbox;
use crate::support::repository;

/// Runs a program from `tests/memory` with so many KiB of address space, which bounds its peak.
fn runs_within(kibibytes: u32, name: &str) {
    let source = std::fs::read(repository("tests/memory").join(name)).unwrap();
    source_runs_within(kibibytes, name, &source);
}

fn source_runs_within(kibibytes: u32, name: &str, source: &[u8]) {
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

#[test]
fn a_drained_dictionary_gives_its_room_back() {
    runs_within(64 << 10, "drained.rilol");
}

#[test]
fn the_first_node_of_a_queue_is_not_a_root() {
    runs_within(64 << 10, "queues.rilol");
}

#[test]
fn minor_collections_keep_what_old_cells_refer_to() {
    runs_within(128 << 10, "generations.rilol");
}

/// There is room for one such list, and no register may keep the one before alive.
#[test]
fn a_large_list_takes_the_place_of_a_dead_one() {
    let program = "START WITH 1.0\nDEFINE n AND INITIALIZE IT TO 6000000
        LOOP THE CODES FOR 5 TIMES:\nDEFINE seen AND INITIALIZE IT TO [TRUE] MULTIPLY BY n
        LOOP THE CODES FOR (i IN RANGE(1, n MINUS 1)) TIMES:\nSET seen[i] TO NOT seen[i MINUS 1]
        ENDLOOP.\nIF seen[-1] IS TRUE:\nPRINT 0\nENDIF\nENDLOOP.\nPRINT INLINELY \"!\"\n";
    let sandbox = Sandbox::new().with("large.rilol", program);
    assert_eq!(sandbox.ok("esoc large.rilol; ulimit -v 170000; ./large"), "!");
}

/// Each value is made from the one before, whose stale address stays on the stack.
#[test]
fn dead_values_of_every_kind_are_collected() {
    let numbers = [
        "SHORT INTEGER",
        "MEDIUM INTEGER",
        "LONG INTEGER",
        "LONGER INTEGER",
        "SINGLE FLOAT",
        "DOUBLE FLOAT",
        "LONG DOUBLE FLOAT",
        "COMPLEX",
    ];
    let numbers = numbers
        .map(|name| (format!("FORCIBLY CHANGE THE VALUE OF 1 TO {name}"), "x MULTIPLY BY 1"));
    let others = [
        ("100000000000000000000000000000000000000000000", "x PLUS 1"),
        ("100000000000000000000", "x PLUS 1"),
        ("1e300", "x PLUS 1"),
        ("1e300 MULTIPLY BY 1e300", "x PLUS 1"),
        ("\"ab\"", "x[1] PLUS x[0]"),
        ("\"ab\"", "(x[0] MULTIPLY BY 100) PLUS \"long enough for a buffer\""),
        ("[1]", "[x[0]] PLUS []"),
        ("(1,)", "(x[0],)"),
        ("{1: 1}", "{1: x[1]}"),
        ("{}", "FORCIBLY x A DICTIONARY"),
        ("FORCIBLY CHANGE THE VALUE OF 5 TO BITSET<200>", "FORCIBLY x A BITSET<200>"),
        ("Box()", "Box()"),
        ("Box()", "Box().open"),
    ];
    let others = others.map(|(first, next)| (first.to_owned(), next));
    for (first, next) in numbers.into_iter().chain(others) {
        let program = format!(
            "START WITH 1.0
DEFINE A CLASS NAMED Box {{\nDECLARE AN ATTRIBUTE lid
DEFINE A INIT NAMED open. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {{\n}}\n}}
DEFINE x AND INITIALIZE IT TO {first}
LOOP THE CODES FOR 5000000 TIMES:\nSET x TO {next}\nENDLOOP.
PRINT INLINELY (FORCIBLY x A STRING)[0] MULTIPLY BY 0 PLUS \"!\"\n"
        );
        source_runs_within(64 << 10, "drop.rilol", program.as_bytes());
    }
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
