//! RiLOLCODE programs and values that are too deep or too long to keep as files, or to collect at
//! every allocation.

mod support;

use support::{Outcome, check_all, compile_text};

/// Starts each program. Reading `x` keeps the optimiser from working everything out.
const PRELUDE: &str = "START WITH 1.0
DEFINE x AND INITIALIZE IT TO 0
GET x
DEFINE A FUNCTION NAMED next. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {
    RETURN n PLUS 1
}
";

/// Runs each program with `x` at 1, at both levels of optimisation.
fn check_programs<Expected: Sync>(
    programs: &[(String, Expected)],
    accepts: impl Fn(&Outcome, &Expected) -> bool + Sync,
) {
    let runs = programs.iter().flat_map(|program| [(program, "-O0"), (program, "-O2")]);
    check_all(runs, |((body, expected), level)| {
        let outcome = compile_text("big.rilol", format!("{PRELUDE}{body}\n"), &[level])
            .map_or_else(|failure| failure, |executable| executable.run(b"1\n"));
        let start: String = body.chars().take(300).collect();
        let complaint = || format!("{level} {start}\ngave {:.500}", format!("{outcome:?}"));
        accepts(&outcome, expected).then_some(()).ok_or_else(complaint)
    });
}

fn prints(outcome: &Outcome, line: &&str) -> bool {
    outcome.status == Some(0) && outcome.stdout == format!("{line}\n").as_bytes()
}

/// A program for each way to nest, with what it prints at a depth of 9,000.
fn nested(depth: usize) -> Vec<(String, &'static str)> {
    let wrap = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    let print = |open, close| format!("PRINT {}", wrap(open, "x", close));
    vec![
        (print("(", ")"), "1"),
        (print("-(", ")"), "1"),
        (print("NOT ", ""), "TRUE"),
        (print("BOTH x AND (", ")"), "TRUE"),
        (print("(x PLUS ", ")"), "9001"),
        (print("next(", ")"), "9001"),
        (print("[", "]") + ".LENGTH", "1"),
        (
            format!(
                "DEFINE o AND INITIALIZE IT TO [x]\no.APPEND(o)\nPRINT {}",
                wrap("", "o", "[x]")
            ),
            "[1, [...]]",
        ),
        (wrap("IF x IS TRUE:\n", "PRINT x\n", "ENDIF\n"), "1"),
        (wrap("LOOP THE CODES FOR x TIMES:\n", "PRINT x\n", "ENDLOOP.\n"), "1"),
    ]
}

#[test]
fn deep_nesting_compiles() {
    check_programs(&nested(9_000), prints);
}

#[test]
fn deeper_nesting_is_refused_once() {
    check_programs(&nested(10_001), |outcome, _| {
        let errors: Vec<_> = outcome.stderr.lines().filter(|it| it.starts_with("error")).collect();
        outcome.status == Some(1) && matches!(errors[..], [error] if error.contains("10000 levels"))
    });
}

#[test]
fn length_is_not_nesting() {
    let arms: String =
        (2..=12_000).rev().map(|n| format!("OTHERWISE IF x IS EQUAL TO {n} IS TRUE:\n")).collect();
    let programs = [
        (format!("PRINT x{}", " PLUS x".repeat(20_000)), "20001"),
        (format!("PRINT [{}].LENGTH", "x, ".repeat(20_000)), "20000"),
        (format!("PRINT f\"{}\".LENGTH", "{x},".repeat(20_000)), "40000"),
        (format!("IF x IS NOT TRUE:\n{arms}OTHERWISE:\nPRINT x\nENDIF"), "1"),
    ];
    check_programs(&programs, prints);
}

/// Makes `a` and `b` two equal values, each wrapped in `layer` so many times, and prints
/// `question`.
fn layered(layers: usize, layer: &str, question: &str) -> String {
    let (a, b) = (layer.replace('_', "a"), layer.replace('_', "b"));
    format!(
        "DEFINE a AND INITIALIZE IT TO x\nDEFINE b AND INITIALIZE IT TO x
        LOOP THE CODES FOR {layers} TIMES:\nSET a TO {a}\nSET b TO {b}\nENDLOOP.
        PRINT {question}"
    )
}

#[test]
fn deep_values_give_an_answer_or_an_error() {
    const LAYERS: usize = 3_000_000;
    let programs = [
        (layered(LAYERS, "[_]", "a IS EQUAL TO b"), "TRUE"),
        (layered(LAYERS, "(_,)", "a IS LESS THAN b"), "FALSE"),
        (layered(LAYERS / 4, "{0: _}", "[a].CONTAINS(b)"), "TRUE"),
        (layered(LAYERS, "(_,)", "{a: 7}[b]"), "7"),
        (layered(LAYERS, "[_]", "f\"{a}\".LENGTH"), "6000001"),
    ];
    check_programs(&programs, |outcome, answer| {
        let fails_at_the_question = outcome.stderr.starts_with("big.rilol:13: error: ");
        prints(outcome, answer) || (outcome.status == Some(1) && fails_at_the_question)
    });
}

#[test]
fn moderately_deep_values_give_an_answer() {
    let programs = [
        (layered(10_000, "[_]", "[a IS EQUAL TO b, a IS LESS THAN b]"), "[TRUE, FALSE]"),
        (layered(10_000, "(_,)", "[{a: 7}[b], f\"{a}\".LENGTH]"), "[7, 30001]"),
    ];
    check_programs(&programs, prints);
}

#[test]
fn every_kind_of_call_recurses_100_000_deep() {
    let program = |call: &str| {
        let text = format!(
            "DEFINE A CLASS NAMED Stairs {{
                DEFINE A INIT NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF, n, **more {{
                    DEFINE kept AND INITIALIZE IT TO [n]
                    IF n IS EQUAL TO x IS TRUE:\nRETURN n\nENDIF
                    RETURN {call} PLUS kept[0]
                }}
            }}
            PRINT Stairs().down(100000)"
        );
        (text, "5000050000")
    };
    let calls = ["SELF.down(n MINUS 1)", "[SELF.down][0](**{\"n\": n MINUS 1, \"other\": 0})"];
    check_programs(&calls.map(program), prints);
}

#[test]
fn a_function_with_a_large_frame_recurses_100_000_deep() {
    let each = |line: fn(usize) -> String| (0..400).map(line).collect::<String>();
    let text = format!(
        "DEFINE A FUNCTION NAMED down. THE FOLLOWING ARGUMENTS ARE ACCEPTED: n {{
            IF n IS EQUAL TO 0 IS TRUE:\nRETURN 0\nENDIF
            {}RETURN down(n MINUS 1){}
        }}
        PRINT down(100000)",
        each(|index| format!("DEFINE v{index} AND INITIALIZE IT TO x PLUS {index}\n")),
        each(|index| format!(" PLUS v{index}")),
    );
    check_programs(&[(text, "8020000000")], prints);
}

/// A backward jump makes one piece run twice, and make an array of another length each time.
#[test]
fn a_piece_may_be_called_twice_without_a_loop() {
    let [a, b, c] = [260, 433, 1300].map(|lines| "z += input\n".repeat(lines));
    let readable = format!(
        "z = 0\nn = input\nn -= 48\ni = n\n{a}a = [n]\ngoto far if z\nback:\nb = [n]\n{b}\
         fill:\ni -= 1\na[i] = 65\nprint a[i]\ngoto fill if i\ngoto end\nfar:\n{c}n = 1\ngoto back\nend:\n"
    );
    let assemble = ["assemble", "-", "--lang", "ztoalc"];
    let program =
        support::run(support::esoc().args(assemble), readable.as_bytes(), support::PATIENCE).stdout;
    let outcome = support::compile_text("twice.ztoalc", program, &["-O2"]).unwrap().run(b"5");
    assert_eq!((outcome.status, &outcome.stdout[..]), (Some(0), &b"AAAAA"[..]));
}
