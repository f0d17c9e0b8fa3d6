//! What the host's executables are like: small, reproducible, and open to a debugger.

use object::Object;

use crate::sandbox::{EXAMPLES, Sandbox};

#[test]
fn hello_is_small_and_stripped() {
    let sandbox = Sandbox::new();
    sandbox.ok("esoc hello.omg");
    let bytes = sandbox.read("hello");
    assert!(bytes.len() <= 16 << 10, "{} bytes", bytes.len());
    assert!(
        object::File::parse(&*bytes)
            .unwrap()
            .symbol_table()
            .is_none_or(|table| { object::ObjectSymbolTable::symbols(&table).next().is_none() })
    );
}

#[test]
fn the_same_source_gives_the_same_bytes_anywhere() {
    let sandbox = Sandbox::new();
    for example in EXAMPLES {
        sandbox.ok(&format!(
            "mkdir -p here far/away; cp examples/{example} here; cp examples/{example} far/away
            (cd here; esoc {example} -o one; esoc {example} -g -o g1; esoc {example} -g -o g2)
            (cd far/away; env -i TZ=Asia/Tokyo \"$(command -v esoc)\" {example} -o other)
            cmp here/one far/away/other; cmp here/g1 here/g2"
        ));
    }
}

#[test]
fn threads_do_not_change_a_large_program() {
    let step = |n| format!("stfw lol\nwtf lol iz uber {}\nrofl 1\nrofl {}\nbrb\n", n % 200, n % 99);
    let sandbox = Sandbox::new().with("long.omg", String::from_iter((0..2000).map(step)));
    if sandbox.has("taskset") {
        sandbox.ok("first=$(taskset -cp $$ | sed 's/.*: //; s/[-,].*//')
            taskset -c $first esoc long.omg -o one; esoc long.omg -o all; cmp one all");
    }
}

/// What gdb prints for `commands` on `source`, compiled with `-g` and `flags`.
fn debug(sandbox: &Sandbox, source: &str, flags: &str, commands: &[&str]) -> String {
    let commands = String::from_iter(commands.iter().map(|command| format!(" -ex '{command}'")));
    // From another folder, so that gdb has to find the source by what esoc recorded.
    sandbox.ok(&format!(
        "esoc -g {flags} {source} -o program; mkdir -p away; cd away
        gdb -nx -batch{commands} ../program 2>&1"
    ))
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in:\n{text}")).1;
    }
}

#[test]
fn gdb_breaks_on_a_line_and_steps_by_lines() {
    let program = "w00t echo\nstfw lol\nrofl lol\nstfw lool\nrofl lool\n";
    let sandbox = Sandbox::new().with("prog.omg", program);
    if sandbox.has("gdb") {
        for level in ["-O0", "-O2"] {
            let session =
                debug(&sandbox, "prog.omg", level, &["break prog.omg:3", "run", "next", "next"]);
            assert_in_order(&session, &["3\trofl lol", "4\tstfw lool", "5\trofl lool"]);
        }
    }
}

#[test]
fn gdb_names_functions_in_a_backtrace_that_ends_cleanly() {
    let program = "START WITH 1.0
        DEFINE A FUNCTION NAMED inner. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {
            PRINT n
        }
        DEFINE A FUNCTION NAMED outer. {
            inner(1)
            PRINT 2
        }
        outer()\n";
    let sandbox = Sandbox::new().with("prog.rilol", program);
    if sandbox.has("gdb") {
        let session = debug(&sandbox, "prog.rilol", "-O0", &["break prog.rilol:3", "run", "bt"]);
        let frames = ["#0", "inner", "prog.rilol:3", "outer", "prog.rilol:6", "prog.rilol:9"];
        assert_in_order(&session, &frames);
        assert!(!session.contains("??") && !session.contains("stopped"), "{session}");
    }
}

#[test]
fn gdb_steps_into_a_method_at_either_level() {
    let program = "START WITH 1.0
        DEFINE A CLASS NAMED Box {
            DEFINE A INIT NAMED show. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {
                PRINT 1
            }
        }
        DEFINE box AND SET ITS TYPE TO Box
        box.show()\n";
    let sandbox = Sandbox::new().with("prog.rilol", program);
    for level in ["-O0", "-O2"].into_iter().filter(|_| sandbox.has("gdb")) {
        let session =
            debug(&sandbox, "prog.rilol", level, &["break prog.rilol:8", "run", "step", "bt"]);
        assert_in_order(&session, &["#0", "Box.show", "prog.rilol:4", "#1", "prog.rilol:8"]);
    }
}
