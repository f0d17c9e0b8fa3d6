//! What is particular to WebAssembly. `tests/programs.rs` and `tests/generated` run on it too, if told to.

use crate::sandbox::{EXAMPLES, HELLO, Sandbox};
use crate::support::{programs_in, repository, sibling, skip_without};

/// A sandbox in which `./run` runs a module under Node, if that can be done here.
fn sandbox() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("cp '{}'/* .", repository("tests/wasi").display()));
    (sandbox.has_target("wasm32-wasi") && sandbox.has("node")).then_some(sandbox)
}

const BUILD: &str = "esoc --target wasm32-wasi";

#[test]
fn a_greeting_is_small_and_named_for_its_source() {
    let Some(sandbox) = sandbox() else { return };
    assert_eq!(sandbox.ok(&format!("{BUILD} hello.omg; ./run hello.wasm")), HELLO);
    sandbox.ok("esoc --target wasm32-wasip1 hello.omg -o - | cmp hello.wasm -");
    sandbox.ok(&format!("{BUILD} examples/greeting.rilol"));
    for module in ["hello.wasm", "greeting.wasm"] {
        assert!(sandbox.read(module).len() < 16 << 10, "{module}");
    }
    sandbox.fails(&format!("{BUILD} hello.omg --emit asm"), 1, "wasm32-wasi has no object file");
}

#[test]
fn modules_are_reproducible() {
    let Some(sandbox) = sandbox() else { return };
    for example in EXAMPLES {
        sandbox.ok(&format!(
            "{BUILD} examples/{example} -o a; {BUILD} examples/{example} -o b; cmp a b"
        ));
    }
}

#[test]
fn the_examples_run_under_wasmtime() {
    let Some(sandbox) = sandbox() else { return };
    if sandbox.sh("python3 -c 'import wasmtime'").status != Some(0) {
        return skip_without("Python's package wasmtime");
    }
    for example in programs_in(&repository("examples")) {
        std::fs::write(sandbox.path("in"), sibling(&example, "in").unwrap_or_default()).unwrap();
        let outcome = sandbox.sh(&format!(
            "{BUILD} '{}' -o a.wasm; python3 with_wasmtime.py a.wasm < in",
            example.display()
        ));
        assert_eq!(Some(&outcome.stdout), sibling(&example, "out").as_ref(), "{outcome:?}");
    }
}

#[test]
fn deep_recursion_works_and_endless_recursion_is_an_error() {
    let program = "START WITH 1.0
        DEFINE A FUNCTION NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {
        IF n IS EQUAL TO 0 IS TRUE:\nRETURN []\nENDIF
        DEFINE mine AND INITIALIZE IT TO [n]
        RETURN [down(n MINUS 1).LENGTH PLUS mine[0], mine]\n}
        DEFINE n AND SET ITS TYPE TO INTEGER\nGET n\nPRINT down(n)";
    let Some(sandbox) = sandbox().map(|sandbox| sandbox.with("down.rilol", program)) else {
        return;
    };
    for level in ["-O0", "-O2"] {
        let printed =
            sandbox.ok(&format!("{BUILD} {level} down.rilol; echo 100000 | ./run down.wasm"));
        assert_eq!(printed, "[100002, [100000]]\n");
        sandbox.fails("echo -1 | ./run down.wasm", 1, "down.rilol:7: error: out of stack");
    }
}

#[test]
fn garbage_is_collected_and_exhaustion_is_an_error() {
    // Each value is made from the one before. Uncollected, each kind alone would fill the heap.
    let churn = "START WITH 1.0\nUSE MATH
        DEFINE table AND INITIALIZE IT TO {1: POW(7, 20000)}
        DEFINE floats AND INITIALIZE IT TO [0.1]
        DEFINE text AND INITIALIZE IT TO \"a\"
        LOOP THE CODES FOR 200000 TIMES:
        SET table TO {1: table[1] PLUS 1}
        SET floats TO [floats[0] PLUS 0.1] MULTIPLY BY 1000
        SET text TO (text[0] MULTIPLY BY 7000) PLUS \"b\"\nENDLOOP.
        PRINT [table[1] MINUS POW(7, 20000), floats.LENGTH, text.LENGTH]
        PRINT ([0] MULTIPLY BY 4294967297).LENGTH";
    let Some(sandbox) = sandbox().map(|sandbox| sandbox.with("churn.rilol", churn)) else { return };
    let outcome = sandbox.fails(
        &format!("{BUILD} churn.rilol; ./run churn.wasm"),
        1,
        "churn.rilol:12: error: out of memory",
    );
    assert_eq!(outcome.stdout, b"[200000, 1000, 7001]\n");
}

#[test]
fn sleeping_random_numbers_and_exit_statuses_work() {
    let program =
        "START WITH 1.0\nUSE STDLIB\nSLEEP(20)\nPRINT RANDOM(1, 100000000000000000000000)\nEXIT(7)";
    let Some(sandbox) = sandbox().map(|sandbox| sandbox.with("dice.rilol", program)) else {
        return;
    };
    sandbox.ok(&format!("{BUILD} dice.rilol"));
    let [first, second] = [(); 2].map(|()| sandbox.fails("./run dice.wasm", 7, "").stdout);
    assert!(first.len() > 10 && first != second, "{first:?}");
}

#[test]
fn irreducible_loops_grow_a_module_linearly() {
    let Some(sandbox) = sandbox() else { return };
    let size = |labels: usize| {
        let jump = |at: usize| {
            format!("l{at}:\nx = input\nx += 1\ngoto end if x\nprint 48\n")
                .replace("goto end", &format!("goto l{}", (7 * at + 3) % labels))
        };
        std::fs::write(sandbox.path("maze.txt"), String::from_iter((0..labels).map(jump))).unwrap();
        let printed = sandbox.ok(&format!("esoc assemble maze.txt -o maze.ztoalc; {BUILD} maze.ztoalc; printf abc | ./run maze.wasm"));
        assert_eq!(printed, sandbox.ok("printf abc | esoc run maze.ztoalc"));
        sandbox.read("maze.wasm").len()
    };
    let [small, middle, large] = [10, 20, 40].map(size);
    assert!(large - middle < 3 * (middle - small), "{small}, {middle}, {large}");
}
