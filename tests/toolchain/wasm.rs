//! What is particular to WebAssembly. `tests/programs.rs` and `tests/generated` run on it too, if told to.

use crate::sandbox::{EXAMPLES, HELLO, Sandbox};
use crate::support::{programs_in, repository, sibling, skip_without};

/// A sandbox in which `./run` runs a module under Node, if that can be done here.
fn sandbox() -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("cp '{}'/* .", repository("tests/wasi").display()));
    (sandbox.has_target("wasm32-wasi") && sandbox.has("node")).then_some(sandbox)
}

/// The same, in which [`WASMTIME`] runs one too.
fn sandbox_with_wasmtime() -> Option<Sandbox> {
    let sandbox = sandbox()?;
    if sandbox.sh("python3 -c 'import wasmtime'").status != Some(0) {
        skip_without("Python's package wasmtime");
        return None;
    }
    Some(sandbox)
}

const WASMTIME: &str = "python3 with_wasmtime.py";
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
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    for example in programs_in(&repository("examples")) {
        std::fs::write(sandbox.path("in"), sibling(&example, "in").unwrap_or_default()).unwrap();
        let arguments = String::from_utf8(sibling(&example, "args").unwrap_or_default()).unwrap();
        let outcome = sandbox.sh(&format!(
            "cp examples/*.csv .; {BUILD} '{}' -o a.wasm; {WASMTIME} a.wasm < in {arguments}",
            example.display()
        ));
        assert_eq!(Some(&outcome.stdout), sibling(&example, "out").as_ref(), "{outcome:?}");
    }
}

/// Engines such as wasm3 have no others. This validator starts from WebAssembly 2.0.
#[test]
fn modules_need_only_the_extensions_that_the_manual_names() {
    let Some(sandbox) = sandbox().filter(|sandbox| sandbox.has("wasm-validate")) else { return };
    for example in programs_in(&repository("examples")) {
        sandbox.ok(&format!(
            "{BUILD} '{}' -o a.wasm
            wasm-validate --disable-mutable-globals --disable-reference-types --disable-simd a.wasm",
            example.display()
        ));
    }
}

#[test]
fn deep_recursion_works_and_endless_recursion_is_an_error() {
    let program = "START WITH 1.0
        DEFINE A FUNCTION NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {
        IF n IS EQUAL TO 0 IS TRUE:\nRETURN []\nENDIF
        DEFINE mine AND INITIALIZE IT TO [n]
        RETURN [down(n MINUS 1).LENGTH PLUS mine[0], mine]\n}
        DEFINE n AND SET ITS TYPE TO INTEGER\nGET n\nPRINT \"-\"\nPRINT down(n)";
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    let sandbox = sandbox.with("down.rilol", program);
    for (level, engine) in
        [("-O0", "./run"), ("-O0", WASMTIME), ("-O2", "./run"), ("-O2", WASMTIME)]
    {
        let printed =
            sandbox.ok(&format!("{BUILD} {level} down.rilol; echo 100000 | {engine} down.wasm"));
        assert_eq!(printed, "-\n[100002, [100000]]\n");
        let endless = format!("echo -1 | {engine} down.wasm");
        let outcome = sandbox.fails(&endless, 1, "down.rilol:7: error: out of stack");
        assert_eq!(outcome.stdout, b"-\n");
    }
}

#[test]
fn deep_programs_need_no_more_than_an_engines_usual_stack() {
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    for flags in ["-O0", "-O2", "--tiny-pieces"] {
        let script = format!(
            "{BUILD} {flags} depths.rilol; esoc {flags} depths.rilol
            for command in ./depths './run depths.wasm' '{WASMTIME} depths.wasm'; do $command; done"
        );
        assert_eq!(
            sandbox.ok(&script).into_bytes(),
            sandbox.read("depths.out").repeat(3),
            "{flags}"
        );
    }
}

#[test]
fn a_long_chain_of_different_functions_needs_no_more_either() {
    let link =
        |at: usize| format!("DEFINE A FUNCTION NAMED f{at}. {{\nRETURN f{}() PLUS 1\n}}\n", at + 1);
    let links = String::from_iter((0..12_000).map(link));
    let program = format!(
        "START WITH 1.0\n{links}DEFINE A FUNCTION NAMED f12000. {{\nRETURN 0\n}}\nPRINT f0()"
    );
    let Some(sandbox) = sandbox().map(|sandbox| sandbox.with("a.rilol", program)) else { return };
    assert_eq!(sandbox.ok(&format!("{BUILD} -O0 a.rilol; ./run a.wasm")), "12000\n");
}

#[test]
fn a_wide_call_counts_towards_the_size_of_a_frame() {
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    let names = Vec::from_iter((0..900).map(|index| format!("p{index}"))).join(", ");
    let program = format!(
        "START WITH 1.0
        DEFINE A FUNCTION NAMED wide. THE FOLLOWING ARGUMENTS ARE ACCEPTED: {names} {{\nPRINT p899\n}}
        DEFINE A FUNCTION NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {{
        IF n IS EQUAL TO 0 IS TRUE:\nwide({})\nRETURN 0\nENDIF
        RETURN down(n MINUS 1) PLUS 1\n}}
        PRINT down(5000)",
        ["n"; 900].join(", ")
    );
    let script = format!("{BUILD} -O0 a.rilol; ./run a.wasm; {WASMTIME} a.wasm");
    assert_eq!(sandbox.with("a.rilol", program).ok(&script), "0\n5000\n0\n5000\n");
}

#[test]
fn a_module_ends_cleanly_every_time() {
    let Some(sandbox) = sandbox() else { return };
    let script = format!(
        "{BUILD} examples/mandelbrot.rilol; for _ in $(seq 30); do ./run mandelbrot.wasm > out; cmp out examples/mandelbrot.out; done"
    );
    assert_eq!(sandbox.ok(&script), "");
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

/// Runs a module whose memory cannot grow past 64 MiB. Half of that is its stack.
const WITHIN_64_MIB: &str =
    "node --no-warnings --no-turbo-fast-api-calls --wasm-max-mem-pages=1024 start.mjs";

#[test]
fn the_first_node_of_a_queue_is_not_a_root() {
    let Some(sandbox) = sandbox() else { return };
    let source = repository("tests/memory/queues.rilol");
    for level in ["-O0", "-O2"] {
        let script =
            format!("{BUILD} {level} '{}' -o a.wasm; {WITHIN_64_MIB} a.wasm", source.display());
        assert_eq!(sandbox.ok(&script), "!", "{level}");
    }
}

/// Every list is live at every later safepoint, so listing them at each would take quadratic room.
#[test]
fn many_live_values_survive_and_grow_a_module_linearly() {
    let Some(sandbox) = sandbox() else { return };
    let size = |count: usize| {
        let each = |line: fn(usize) -> String| String::from_iter((0..count).map(line));
        let program = format!(
            "START WITH 1.0
            DEFINE A FUNCTION NAMED many. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {{\n{}{}}}
            many(1)",
            each(|at| format!("DEFINE v{at} AND INITIALIZE IT TO [n, {at}]\n")),
            each(|at| format!("PRINT v{at}\n")),
        );
        std::fs::write(sandbox.path("many.rilol"), program).unwrap();
        let printed =
            sandbox.ok(&format!("{BUILD} -O0 --collect-always many.rilol; ./run many.wasm"));
        assert_eq!(printed, each(|at| format!("[1, {at}]\n")));
        sandbox.read("many.wasm").len()
    };
    let [small, middle, large] = [200, 400, 800].map(size);
    assert!(large - middle < 3 * (middle - small), "{small}, {middle}, {large}");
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

#[test]
fn wasmtime_gets_the_highest_exit_status_that_it_takes() {
    let program = "START WITH 1.0\nUSE STDLIB
        DEFINE status AND SET ITS TYPE TO INTEGER\nGET status\nPRINT status\nEXIT(status)";
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    let sandbox = sandbox.with("exit.rilol", program);
    sandbox.ok(&format!("{BUILD} exit.rilol"));
    for (asked, under_wasmtime) in [(124, 124), (125, 125), (126, 125), (255, 125)] {
        for (engine, status) in [("./run", asked), (WASMTIME, under_wasmtime)] {
            let outcome = sandbox.fails(&format!("echo {asked} | {engine} exit.wasm"), status, "");
            assert_eq!((outcome.stdout, &*outcome.stderr), (format!("{asked}\n").into(), ""));
        }
    }
}

#[test]
fn a_closed_pipe_ends_a_module_quietly_and_a_full_disk_does_not() {
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    let sandbox = sandbox.with("yes.omg", "rtfm\nrofl 121\nbrb\n");
    sandbox.ok(&format!("{BUILD} yes.omg"));
    for engine in ["./run", WASMTIME] {
        let cut_short = sandbox.sh(&format!("({engine} yes.wasm; echo $? >&2) | head -c 1"));
        assert_eq!((&*cut_short.stdout, &*cut_short.stderr), (&b"y"[..], "0\n"), "{engine}");
        sandbox.fails(&format!("{engine} yes.wasm > /dev/full"), 1, "the disk is full");
    }
}

#[test]
fn a_terminal_gets_each_line_at_once_and_dev_null_does_not() {
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    if !sandbox.has("strace") || !sandbox.has("script") {
        return;
    }
    let sandbox = sandbox.with("lines.omg", "4 lol iz 1 2 20\nrofl 126\nrofl 10\nbrb\n");
    sandbox.ok(&format!("{BUILD} lines.omg"));
    for engine in ["./run", WASMTIME] {
        let traced = format!("strace -f -o calls -e trace=write,writev {engine} lines.wasm");
        let writes = |command: &str| sandbox.ok(&format!(r#"{command}; grep -c '"~.n' calls"#));
        assert_eq!(writes(&format!("{traced} > /dev/null")), "1\n", "{engine}");
        assert_eq!(
            writes(&format!("script -qec '{traced}' /dev/null > screen")),
            "20\n",
            "{engine}"
        );
    }
}

#[test]
fn an_integer_past_the_limit_is_an_error_at_its_line() {
    // Powers of two are quick to make. Each product is past the 512 MiB that dashu can hold.
    for lines in [
        "PRINT POW(POW(2, 1048576), 4094) MULTIPLY BY POW(2, 4194304) IS EQUAL TO 0",
        "PRINT POW(POW(2, 1048576), 3584) MULTIPLY BY POW(2, 600000000) IS EQUAL TO 0",
    ] {
        let Some(sandbox) = sandbox() else { return };
        let program = format!("START WITH 1.0\nUSE MATH\n{lines}");
        let words = "a.rilol:3: error: out of memory: an integer is past the limit of 455 MiB";
        sandbox.with("a.rilol", program).fails(&format!("{BUILD} a.rilol; ./run a.wasm"), 1, words);
    }
}

/// A program whose function has `count` parameters of three types, and passes them all on to itself.
fn with_parameters(count: usize) -> String {
    let names = Vec::from_iter((0..count).map(|index| format!("p{index}")));
    let value = |index: usize| match index % 3 {
        0 => format!("{index}"),
        1 => format!("{index}.5"),
        _ => format!("[{index}]"),
    };
    format!(
        "START WITH 1.0
        DEFINE A FUNCTION NAMED wide. THE FOLLOWING ARGUMENTS ARE ACCEPTED: {all}, n {{
        IF n IS EQUAL TO 0 IS TRUE:\nRETURN [{all}]\nENDIF
        RETURN [wide({later}, {first}, n MINUS 1), {last}]\n}}
        PRINT wide({values}, 3)",
        all = names.join(", "),
        first = names[..3].join(", "),
        later = names[3..].join(", "),
        last = names[count - 1],
        values = Vec::from_iter((0..count).map(value)).join(", "),
    )
}

#[test]
fn a_function_may_have_more_parameters_than_engines_allow() {
    let Some(sandbox) = sandbox_with_wasmtime() else { return };
    for count in [999, 1000, 1200] {
        std::fs::write(sandbox.path("wide.rilol"), with_parameters(count)).unwrap();
        let native = sandbox.ok("esoc run -O0 wide.rilol");
        for flags in ["-O0", "-O2", "--collect-always"] {
            let script = format!("{BUILD} {flags} wide.rilol; ./run wide.wasm");
            assert_eq!(sandbox.ok(&script), native, "{count} {flags}");
        }
        assert_eq!(sandbox.ok(&format!("{WASMTIME} wide.wasm")), native, "{count}");
    }
}

#[test]
fn a_function_that_no_engine_would_load_is_refused() {
    let Some(sandbox) = sandbox() else { return };
    // A long function is cut up by its instructions, and a constant argument is none.
    for (parameters, calls, words) in [
        (50_001, 1, "parameters and locals, which is past WebAssembly's limit of 50000"),
        (2_000, 280, "bytes of code, which is past WebAssembly's limit of 7654321"),
    ] {
        let names = Vec::from_iter((0..parameters).map(|index| format!("p{index}"))).join(", ");
        let call = format!("wide({})\n", vec!["4000000000000000000"; parameters].join(","));
        let program = format!(
            "START WITH 1.0
            DEFINE A FUNCTION NAMED wide. THE FOLLOWING ARGUMENTS ARE ACCEPTED: {names} {{
            {}}}\n{call}",
            call.repeat(calls - 1)
        );
        std::fs::write(sandbox.path("wide.rilol"), program).unwrap();
        let outcome = sandbox.fails(&format!("{BUILD} -O0 wide.rilol"), 1, words);
        assert!(outcome.stderr.contains("wide.rilol:2:"), "{outcome:?}");
        assert!(!sandbox.path("wide.wasm").exists());
    }
}

/// The playground's tests play such a page in a browser.
#[test]
fn a_web_page_holds_its_module_and_takes_any_name_as_text() {
    let Some(sandbox) = sandbox() else { return };
    let page = sandbox.ok("cp hello.omg '<!--\"é.omg'; esoc ./*é.omg --emit html; cat ./*é.html");
    assert!(page.starts_with("<!doctype html>") && page.len() < 50_000, "{page}");
    assert!(page.contains(r#""title":"\u003c!--\"é""#) && !page.contains("<!--"), "{page}");
    assert!(page.contains(r#""module":"AGFzbQ"#) && !page.contains("\nimport "), "{page}");
}
