//! Checks that whole programs come out as they should, and near misses stay as they are, by reading
//! `--emit ir`. Single passes have their tests in `tests/passes`. Whether the results are right is
//! for `programs` and `generated` to say.

mod support;

use support::{PATIENCE, check_all, esoc, repository, run};

/// The optimised IR of a program whose lines are separated by `;`.
fn ir(language: &str, program: &str) -> String {
    let source = program.replace(';', "\n");
    let outcome =
        run(esoc().args(["-", "--lang", language, "--emit", "ir"]), source.as_bytes(), PATIENCE);
    assert_eq!(outcome.status, Some(0), "{program}: {outcome:?}");
    String::from_utf8(outcome.stdout).unwrap()
}

/// What `--emit kind` prints for a program in `benches`.
fn emitted(benchmark: &str, kind: &str) -> String {
    let program = repository("benches").join(benchmark);
    let outcome = run(esoc().arg(program).args(["--emit", kind]), b"", PATIENCE);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    String::from_utf8(outcome.stdout).unwrap()
}

/// An Omgrofl program with the variables `a` to `e`, which come from the input and are printed.
fn omgrofl(body: &str) -> String {
    let name = |letter: u8| format!("l{}l", "o".repeat(usize::from(letter - b'a') + 1));
    let each =
        |verb: &str| ('a'..='e').map(|letter| format!("{verb} {letter} ; ")).collect::<String>();
    let program = format!("{}{} ; {}", each("stfw"), body.replace(';', " ; "), each("rofl"));
    let words = program.split_whitespace().map(|word| match word.as_bytes() {
        &[letter @ b'a'..=b'e'] => name(letter),
        _ => word.to_owned(),
    });
    ir("omgrofl", &Vec::from_iter(words).join(" "))
}

fn rilolcode(body: &str) -> String {
    ir("rilolcode", &format!("START WITH 1.0;DEFINE n AND SET ITS TYPE TO INTEGER;GET n;{body}"))
}

/// Each block's number, whether it is cold, and its lines.
fn blocks(ir: &str) -> impl Iterator<Item = (u32, bool, &str)> {
    ir.split("\nblock").skip(1).map(|block| {
        let (header, lines) = block.split_once('\n').unwrap();
        (header.split('(').next().unwrap().parse().unwrap(), !header.ends_with("):"), lines)
    })
}

/// The backward jumps, apart from those of a loop that does nothing for ever.
fn loops(ir: &str) -> usize {
    let jumps_back = |&(number, _, lines): &(u32, bool, &str)| {
        let target = lines
            .split_once("jump block")
            .map(|(_, rest)| rest.split('(').next().unwrap().parse::<u32>().unwrap());
        target.is_some_and(|target| {
            target < number || target == number && !lines.trim_start().starts_with("jump")
        })
    };
    blocks(ir).filter(jumps_back).count()
}

/// The code that is not marked as cold.
fn hot(ir: &str) -> String {
    blocks(ir).filter(|(_, cold, _)| !cold).map(|(_, _, lines)| lines).collect()
}

const UNTIL_A_IS_0: &str = "rtfm; wtf a iz liek 0; tldr; brb";

#[test]
fn counting_loops_become_arithmetic() {
    let add_b_to_c = "d iz b; rtfm; wtf d iz liek 0; tldr; brb; lmao c; roflmao d; brb";
    let take_b_from_a = "d iz b; rtfm; wtf d iz liek 0; tldr; brb; roflmao a; roflmao d; brb";
    let loops_of_each_spelling = [
        format!("{UNTIL_A_IS_0}; roflmao a; lmao b; brb"),
        format!("{UNTIL_A_IS_0}; lmao a; roflmao b; roflmao b; brb"),
        "rtfm; lmao b; roflmao a; wtf a iz liek 0; tldr; brb; brb".into(),
        "rtfm; wtf a iz nope uber c; tldr; brb; roflmao a; lmao b; brb".into(),
        "rtfm; wtf a iz uber c; tldr; brb; lmao a; lmao a; lmao a; lmao b; brb".into(),
        "4 a iz 1 2 10; lmao b; brb".into(),
        "4 a iz c 2 d; lmao b; brb".into(),
        // An even step, which may never arrive.
        format!("{UNTIL_A_IS_0}; lmao a; lmao a; lmao b; brb"),
        // The smaller of two.
        format!("{UNTIL_A_IS_0}; wtf b iz liek 0; tldr; brb; roflmao a; roflmao b; lmao c; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; wtf c iz uber 7; lmao b; brb; brb"),
        // A product, a sum of counters, and a power of two.
        format!("{UNTIL_A_IS_0}; roflmao a; {add_b_to_c}; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; lmao b; {add_b_to_c}; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; b iz c; {add_b_to_c}; brb"),
        // Division, by subtracting and by counting round.
        format!("rtfm; wtf b iz uber a; tldr; brb; {take_b_from_a}; lmao c; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; lmao c; wtf c iz liek b; c iz 0; lmao d; brb; brb"),
        // A step that is known only when the program runs.
        format!("rtfm; wtf a iz liek e; tldr; brb; {take_b_from_a}; lmao c; brb"),
        "4 a iz 1 2 e; 4 b iz 1 2 e; 4 c iz 1 2 e; lmao d; brb; brb; brb".into(),
    ];
    check_all(loops_of_each_spelling, |body| {
        let ir = omgrofl(&body);
        if loops(&ir) == 0 { Ok(()) } else { Err(format!("{body}\n{ir}")) }
    });
}

#[test]
fn near_misses_stay_loops() {
    for body in [
        format!("{UNTIL_A_IS_0}; roflmao a; rofl b; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; n00b b; brb"),
        format!("{UNTIL_A_IS_0}; stfw a; lmao b; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; wtf a iz uber b; lmao b; brb; brb"),
        format!("{UNTIL_A_IS_0}; roflmao a; d iz b; b iz c; c iz d; brb"),
    ] {
        assert!(loops(&omgrofl(&body)) > 0, "{body}");
    }
}

#[test]
fn constant_output_is_one_write() {
    let ir = ir(
        "omgrofl",
        "lol iz 70; 4 lool iz 1 2 2; lmao lol; brb; rofl lol; lmao lol; rofl lol; rofl 33",
    );
    assert!(ir.contains("@WriteBytes b\"HI!\", 3") && ir.matches('@').count() == 1, "{ir}");
}

#[test]
fn a_scanned_lolz_number_stays_in_a_register() {
    // b0 = scan_string; while b0 > 0 { b0 = b0 - 1; print "a" }
    let ir = ir("lolz", "ozozlozlz lollzllollzozlooloozz ozozlzlzllzozloololzz lozozloolzozz z");
    let in_loop = ir.split_once("\nblock1(").unwrap().1;
    assert!(loops(&ir) > 0 && !hot(&format!("\nblock1({in_loop}")).contains('@'), "{ir}");
}

#[test]
fn a_counter_with_small_bounds_needs_no_checks() {
    let ir = rilolcode(
        "LOOP THE CODES FOR (i IN RANGE(1, 1000)) TIMES;PRINT i MULTIPLY BY i MODULO 7;ENDLOOP",
    );
    assert!(
        !ir.contains("Checked") && !ir.contains("@Multiply") && !ir.contains("Remainder"),
        "{ir}"
    );
}

#[test]
fn float_attributes_are_unboxed_and_methods_inlined() {
    let ir = rilolcode(
        "DEFINE A CLASS NAMED Ball {;DECLARE AN ATTRIBUTE x;\
         DEFINE A INIT NAMED __init__. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF, x=0.5 {;SET SELF.x TO x;};\
         DEFINE A INIT NAMED move. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF, by {;SET SELF.x TO SELF.x MULTIPLY BY by PLUS 1;};};\
         DEFINE balls AND INITIALIZE IT TO [Ball(), Ball(x=2.0)];\
         LOOP THE CODES FOR n TIMES;balls[n MODULO 2].move(by=0.25);ENDLOOP",
    );
    let hot = hot(&ir);
    assert!(
        hot.contains("Float = Load[Field") && !hot.contains("RotateLeft") && !ir.contains("Call("),
        "{ir}"
    );
    assert_eq!(
        hot.matches("FloatToBits").count(),
        hot.matches("FloatMultiply").count(),
        "one check serves the whole expression: {ir}"
    );
}

#[test]
fn short_elements_take_four_bytes() {
    let has_narrow_elements = |value: &str| {
        let ir = rilolcode(&format!(
            "DEFINE a AND INITIALIZE IT TO [FALSE] MULTIPLY BY n;\
             LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;SET a[i] TO {value};ENDLOOP;PRINT a"
        ));
        hot(&ir).contains(" halves")
    };
    assert!(has_narrow_elements("TRUE") && has_narrow_elements("i MODULO 2147483648"));
    assert!(
        !has_narrow_elements("i MODULO 2147483649") && !has_narrow_elements("i MODULO 3 MINUS 1")
    );
}

#[test]
fn a_column_of_rows_with_one_length_needs_no_load_of_their_heads() {
    let loads_heads = |length: &str| {
        let ir = rilolcode(&format!(
            "DEFINE rows AND INITIALIZE IT TO [];\
             LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;rows.APPEND([i] MULTIPLY BY ({length}));ENDLOOP;\
             PRINT \"made\";LOOP THE CODES FOR (row IN rows) TIMES;PRINT row[3];ENDLOOP"
        ));
        hot(&ir).split_once("made").unwrap().1.contains("Load[Fixed")
    };
    assert!(!loads_heads("n PLUS 1"));
    assert!(loads_heads("n PLUS i"));
}

#[test]
fn the_parts_of_a_record_have_their_own_types() {
    let adds_floats = |index: &str| {
        let ir = rilolcode(&format!(
            "DEFINE rows AND INITIALIZE IT TO [(n, 0.5)] MULTIPLY BY n;\
             LOOP THE CODES FOR (row IN rows) TIMES;PRINT row[{index}] PLUS 1;ENDLOOP"
        ));
        ir.contains("FloatAdd")
    };
    assert!(!adds_floats("0"));
    assert!(adds_floats("1") && adds_floats("n"));
}

#[test]
fn a_short_literal_is_compared_without_a_call() {
    let calls = |literal: &str| {
        let ir = rilolcode(&format!(
            "DEFINE line;LOOP THE CODES FOR n TIMES;INPUT line;\
             PRINT line IS EQUAL TO \"{literal}\";ENDLOOP"
        ));
        ir.contains("@Equal")
    };
    assert!(!calls("") && !calls("stop") && !calls("стоп"));
    assert!(calls(&"long".repeat(9)));
}

#[test]
fn a_number_that_may_be_a_float_or_any_integer_is_not_encoded() {
    let ir = rilolcode(
        "DEFINE x AND INITIALIZE IT TO n;LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;\
         IF i IS EQUAL TO 9 IS TRUE;SET x TO 0.5;ENDIF;SET x TO x MULTIPLY BY x PLUS i;ENDLOOP;PRINT x",
    );
    assert!(hot(&ir).contains("FloatMultiply") && !ir.contains("RotateLeft"), "{ir}");
}

#[test]
fn a_short_list_that_a_short_loop_fills_takes_no_cell() {
    let allocates = |last: &str| {
        let ir = rilolcode(&format!(
            "LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;DEFINE v AND INITIALIZE IT TO [0, 0, 0];\
             LOOP THE CODES FOR (k IN RANGE(0, {last})) TIMES;SET v[k] TO i PLUS k;ENDLOOP;\
             PRINT v[1];ENDLOOP"
        ));
        ir.contains("@Allocate")
    };
    assert!(!allocates("2"));
    assert!(allocates("n"));
}

#[test]
fn a_huge_function_is_split() {
    let ir = ir("omgrofl", &"stfw lol; lmao lol; rofl lol;".repeat(3000));
    assert!(ir.matches("\"main\" ->").count() > 5);
}

#[test]
fn a_loop_that_fills_in_floats_takes_two_at_a_time() {
    let with = |body: &str| over_a_list("0.5", "1, n MINUS 2", body);
    let ir = with("SET a[i] TO (a[i] PLUS a[i PLUS 1]) DIVIDED BY 3");
    assert!(hot(&ir).contains("Vector = FloatDivide"), "{ir}");
    let ir = with("INCREASES sum BY a[i];SET a[i] TO sum");
    assert!(!ir.contains("Vector"), "{ir}");
}

#[test]
fn a_long_formula_is_not_copied_into_each_exit_of_its_loop() {
    let size = |count: usize| {
        let steps = "SET y TO (y MULTIPLY BY 31 PLUS i) MODULO 65536;".repeat(count);
        let exit = |k| format!("IF i PLUS {k} IS EQUAL TO n IS TRUE:;PRINT y PLUS 0;BREAK;ENDIF;");
        let exits = String::from_iter((0..count).map(exit));
        let start =
            "LOOP THE CODES FOR (i IN RANGE(0, 100000)) TIMES:;DEFINE y AND INITIALIZE IT TO i";
        rilolcode(&format!("{start};{steps}{exits}ENDLOOP.")).lines().count()
    };
    let (small, large) = (size(20), size(60));
    assert!(large < 4 * small, "{small} lines, then {large}");
}

/// For each block in which Cranelift is given a copy of a word, whether it has a call.
fn blocks_with_copies(benchmark: &str) -> Vec<bool> {
    let listing = emitted(benchmark, "clif");
    let with_copies = listing.split("\n\n").filter(|block| block.contains("bitcast.i64"));
    with_copies.map(|block| block.contains(" call ")).collect()
}

#[test]
fn only_a_loop_that_is_short_of_registers_copies_what_it_reads() {
    assert!(blocks_with_copies("ztoalc/matrix.ztoalc").contains(&false));
    assert!(!blocks_with_copies("lolz/collatz.lolz").contains(&false));
}

#[test]
fn a_call_takes_a_copy_of_a_variable_from_a_loop() {
    assert!(blocks_with_copies("lolz/collatz.lolz").contains(&true));
}

/// A program with a list `a` of `n` elements that start as `element`, a `sum`, and `body` in a loop.
fn over_a_list(element: &str, range: &str, body: &str) -> String {
    rilolcode(&format!(
        "DEFINE a AND INITIALIZE IT TO [{element}] MULTIPLY BY n;DEFINE sum AND INITIALIZE IT TO 0.0;\
         LOOP THE CODES FOR (i IN RANGE({range})) TIMES;{body};ENDLOOP;PRINT (a, sum)"
    ))
}

#[test]
fn floats_in_a_list_that_starts_as_zeros_take_vectors_too() {
    let ir = over_a_list("0", "0, n MINUS 1", "SET a[i] TO a[i] MULTIPLY BY 0.5 PLUS 1.5");
    assert!(hot(&ir).contains("Vector = FloatMultiply"), "{ir}");
}

#[test]
fn elements_are_moved_and_filled_in_as_vectors() {
    for (element, range, body) in [
        ("1", "0, n MINUS 2", "SET a[i] TO a[i PLUS 1]"),
        ("n", "n MINUS 2, 0, -1", "SET a[i PLUS 1] TO a[i]"),
        ("TRUE", "1, n MINUS 1", "SET a[i] TO FALSE"),
    ] {
        assert!(hot(&over_a_list(element, range, body)).contains("Vector"), "{body}");
    }
    assert!(!over_a_list("0", "0, n MINUS 1", "SET a[i] TO i").contains("Vector"));
}

#[test]
fn elements_that_may_grow_without_bound_are_added_without_a_test() {
    let ir = emitted("ztoalc/floyd.ztoalc", "ir");
    let adds_two_elements = |(_, is_cold, lines): (u32, bool, &str)| {
        let lines = Vec::from_iter(lines.lines());
        let is_element = |line: &str| line.contains("= Load[Items") && line.contains("stride 8");
        let is_sum =
            |run: &[&str]| is_element(run[0]) && is_element(run[1]) && run[2].contains("= Add ");
        !is_cold && lines.windows(3).any(is_sum)
    };
    assert!(blocks(&ir).any(adds_two_elements), "{ir}");
}
