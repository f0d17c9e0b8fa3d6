//! RiLOLCODE programs with many classes, callables, names or lists, each of which many places use. They
//! must work, and their code must grow with their length, and not with its square.

mod support;

use support::{MODES, PATIENCE, check_all, compile_text, esoc, run};

/// Gives a program for a count, and what it prints.
type Shape = fn(usize) -> (String, String);

const SHAPES: [Shape; 9] =
    [attributes, bound_methods, values, methods, defaults, interpreted, sums, lists, kinds];

#[test]
fn broad_programs_work() {
    let runs = SHAPES.into_iter().flat_map(|shape| MODES.map(|mode| (shape(40), mode)));
    check_all(runs, |((program, expected), mode)| {
        let outcome = compile_text("broad.rilol", format!("START WITH 1.0\n{program}"), mode)
            .map_or_else(|failure| failure, |executable| executable.run(b""));
        let printed = String::from_utf8_lossy(&outcome.stdout) + &*outcome.stderr;
        // An error's line depends on the program's layout.
        let printed = printed.split(':').filter(|part| part.parse::<u32>().is_err());
        (Vec::from_iter(printed).join(":") == expected)
            .then_some(())
            .ok_or_else(|| format!("{mode:?}\n{program:.600}\n{outcome:?}\nwanted {expected}"))
    });
}

#[test]
fn twice_the_breadth_makes_about_twice_the_code() {
    let runs = SHAPES.map(|shape| (shape, "-O0")).into_iter().chain([(sums as Shape, "-O2")]);
    check_all(runs, |(shape, level)| {
        let [small, large] = [50, 100].map(|count| {
            let source = format!("START WITH 1.0\n{}", shape(count).0);
            let outcome = run(esoc().args(["-", level, "--emit=ir"]), source.as_bytes(), PATIENCE);
            assert_eq!(outcome.status, Some(0), "{outcome:?}");
            outcome.stdout.iter().filter(|&&byte| byte == b'\n').count()
        });
        (large < 3 * small).then_some(()).ok_or(format!("{small}, {large}: {}", shape(1).0))
    });
}

fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

fn function(name: &str, parameters: &str, body: &str) -> String {
    format!(
        "DEFINE A FUNCTION NAMED {name}. THE FOLLOWING ARGUMENTS ARE ACCEPTED: {parameters} {{
        {body}\n}}"
    )
}

/// Defines classes with these bodies, and `all` as an object of each.
fn objects(count: usize, body: impl Fn(usize) -> String) -> String {
    let classes = each(count, |n| format!("DEFINE A CLASS NAMED C{n} {{\n{}\n}}", body(n)));
    format!("{classes}DEFINE all AND INITIALIZE IT TO [{}]\n", each(count, |n| format!("C{n}(),")))
}

fn attributes(count: usize) -> (String, String) {
    let classes = objects(count, |n| {
        let padding = each(n % 3, |pad| format!("DECLARE AN ATTRIBUTE pad{pad}"));
        format!("{padding}DECLARE AN ATTRIBUTE a AND INITIALIZE IT TO {n}.5")
    });
    let uses = each(count, |n| format!("INCREASES all[{n}].a\nPRINT all[{n}].a"));
    let stranger = "DEFINE A CLASS NAMED Other {\n}\nall.APPEND(Other())\nPRINT all[-1].a";
    let error = "broad.rilol: error: <Other object> has no member a\n";
    (classes + &uses + stranger, each(count, |n| format!("{}.5", n + 1)) + error)
}

fn bound_methods(count: usize) -> (String, String) {
    let classes = objects(count, |n| function("m", "SELF", &format!("RETURN {n}")));
    (classes + &each(count, |n| format!("PRINT [all[{n}].m][0]()")), each(count, |n| n.to_string()))
}

/// What each call of [`values`] and [`methods`] prints.
fn keyword_results(count: usize) -> String {
    each(count, |n| format!("[{n}, 7, {{\"k{n}\": 8}}]"))
}

fn values(count: usize) -> (String, String) {
    let functions =
        each(count, |n| function(&format!("f{n}"), "a, **k", &format!("PRINT [{n}, a, k]")));
    let all = format!("DEFINE all AND INITIALIZE IT TO [{}]\n", each(count, |n| format!("f{n},")));
    let calls = each(count, |n| format!("all[{n}](7, k{n}=8)"));
    (functions + &all + &calls, keyword_results(count))
}

fn methods(count: usize) -> (String, String) {
    let classes = objects(count, |n| function("m", "SELF, a, **k", &format!("PRINT [{n}, a, k]")));
    (classes + &each(count, |n| format!("all[{n}].m(7, k{n}=8)")), keyword_results(count))
}

fn defaults(count: usize) -> (String, String) {
    let parameters = Vec::from_iter((0..count).map(|n| format!("a{n}=1"))).join(", ");
    let body = each(count, |n| format!("INCREASES sum BY a{n}"));
    let body = format!("DEFINE sum AND INITIALIZE IT TO 0\n{body}PRINT sum");
    let calls = each(count, |n| format!("f(a{n}={n})"));
    (
        function("f", &parameters, &body) + "\n" + &calls,
        each(count, |n| (count - 1 + n).to_string()),
    )
}

/// Each name is hidden by a local for one block, and is a global's before and after.
fn interpreted(count: usize) -> (String, String) {
    let globals = each(count, |n| format!("DEFINE v{n} AND INITIALIZE IT TO \"outer\""));
    let steps = each(count, |n| {
        format!(
            "DEFINE name{n} AND INITIALIZE IT TO LINK \"v\" AND {n} TOGETHER
            IF TRUE IS TRUE:
                DEFINE v{n} AND INITIALIZE IT TO {n}
                INCREASES INTERPRET name{n}
                PRINT v{n}
            ENDIF
            PRINT INTERPRET name{n}"
        )
    });
    let constant = "DECLARE A CONSTANT c\nSET INTERPRET (\"c\") TO 1\nPRINT c\nSET c TO 2";
    let error = "1\nbroad.rilol: error: the constant `c` has already had its one assignment\n";
    let trace = "  broad.rilol: f was called from the top level\n";
    let program = globals + &function("f", "", &(steps + constant)) + "\nf()";
    (program, each(count, |n| format!("{}\nouter", n + 1)) + error + trace)
}

/// More variables are alive in one loop than there are registers, or than side exits may pass.
fn sums(count: usize) -> (String, String) {
    let count = 3 * count;
    let variables =
        each(count, |n| format!("DEFINE v{n} AND INITIALIZE IT TO {}", ["0", "0.5"][n % 2]));
    let steps = each(count, |n| format!("INCREASES v{n} BY i MULTIPLY BY {n}"));
    let prints = each(count, |n| format!("PRINT v{n}"));
    (
        format!(
            "{variables}LOOP THE CODES FOR (i IN RANGE(1, 10)) TIMES:\n{steps}ENDLOOP.\n{prints}"
        ),
        each(count, |n| format!("{}{}", 55 * n, ["", ".5"][n % 2])),
    )
}

/// So many lists meet in one value that inference takes them for one. What is stored through that value
/// must show under each list's own name.
fn lists(count: usize) -> (String, String) {
    let count = 2 * count;
    let lists = each(count, |n| format!("DEFINE l{n} AND INITIALIZE IT TO [{n}.5, {n}]"));
    let all = format!("DEFINE all AND INITIALIZE IT TO [{}]\n", each(count, |n| format!("l{n},")));
    let change = "LOOP THE CODES FOR (one IN all) TIMES:\nSET one[0] TO \"text\"\none.APPEND(NIL)\nENDLOOP.\n";
    let prints = each(count, |n| format!("PRINT [l{n}[0], l{n}[1], l{n}.LENGTH]"));
    (lists + &all + change + &prints, each(count, |n| format!("[\"text\", {n}, 3]")))
}

/// So many classes meet in one value that inference takes it to have any.
fn kinds(count: usize) -> (String, String) {
    let count = 4 * count;
    let classes =
        objects(count, |n| format!("DECLARE AN ATTRIBUTE a{} AND INITIALIZE IT TO {n}", n % 8));
    let uses = each(8, |n| format!("INCREASES all[{n}].a{n} BY 0.5\nPRINT all[{n}].a{n}"));
    let walk = "LOOP THE CODES FOR (one IN all) TIMES:\nPRINT one.a0\nENDLOOP.";
    let error = "0.5\nbroad.rilol: error: <C1 object> has no member a0\n";
    (classes + &uses + walk, each(8, |n| format!("{n}.5")) + error)
}
