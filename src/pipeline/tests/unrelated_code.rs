//! That a part of a program is optimised as well among other code as it is alone.

use super::optimised::{Code, has_loop};
use super::sources::{omgrofl, rilolcode};
use crate::ir::{AliasClass, Binary, Comparison, Function, Op, Role, Type};

/// It comes last in its program, and is the first to name `heat`.
const FLOAT_KERNEL: &str = "DEFINE heat AND INITIALIZE IT TO [0.5] MULTIPLY BY n;\
    LOOP THE CODES FOR (i IN RANGE(1, n MINUS 1)) TIMES;\
    SET heat[i] TO heat[i MINUS 1] MULTIPLY BY 0.25 PLUS heat[i];ENDLOOP;PRINT heat";

fn repeated(count: usize, lines: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| lines(index) + ";").collect()
}

fn has_unboxed_elements(code: &Code) -> bool {
    code.loads(|class, ty| matches!((class, ty), (AliasClass::Items(_), Type::Float)))
        && !code.encodes_floats()
}

fn assert_kernel_is_unboxed_after(other_code: &str) {
    let ir = rilolcode(&format!("{other_code}{FLOAT_KERNEL}"));
    let kernel = ir.hot_from("heat");
    assert!(kernel.computes(Binary::FloatMultiply) && has_unboxed_elements(&kernel));
}

fn lists(count: usize) -> String {
    repeated(count, |k| format!("DEFINE list{k} AND INITIALIZE IT TO [\"text\", n];PRINT list{k}"))
}

fn classes(count: usize) -> String {
    repeated(count, |k| {
        format!(
            "DEFINE A CLASS NAMED Class{k} {{;DECLARE AN ATTRIBUTE part{k} AND INITIALIZE IT TO \"text\";}};\
             PRINT Class{k}()"
        )
    })
}

#[test]
fn a_float_kernel_is_unboxed_alone() {
    assert_kernel_is_unboxed_after("");
}

#[test]
fn a_float_kernel_is_unboxed_among_many_lists_and_classes() {
    assert_kernel_is_unboxed_after(&(lists(300) + &classes(200)));
}

#[test]
fn a_method_is_inlined_among_many_classes() {
    let ir = rilolcode(&format!(
        "{}DEFINE A CLASS NAMED Ball {{;DECLARE AN ATTRIBUTE x AND INITIALIZE IT TO 0.5;\
         DEFINE A INIT NAMED move. THE FOLLOWING ARGUMENTS ARE ACCEPTED: SELF {{;\
         SET SELF.x TO SELF.x MULTIPLY BY 0.25 PLUS 1;}};}};\
         DEFINE balls AND INITIALIZE IT TO [Ball(), Ball()];\
         LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;balls[i MODULO 2].move();ENDLOOP;PRINT balls[0].x",
        classes(200)
    ));
    let kernel = ir.hot_from("Ball");
    assert!(kernel.loads(|class, ty| matches!((class, ty), (AliasClass::Field(_), Type::Float))));
    assert!(!kernel.encodes_floats() && !kernel.calls_a_function());
}

#[test]
fn a_counting_loop_is_closed_after_thousands_of_lines() {
    let count_down = "rtfm; wtf a iz liek 0; tldr; brb; roflmao a; lmao b; brb";
    // Its own loops can all be closed too, so that none may be left.
    let other_code = repeated(500, |_| format!("stfw a; {count_down}; rofl b"));
    let product = "stfw c; stfw e; 4 d iz 1 2 e; a iz c";
    let ir = omgrofl(&format!("{other_code} {product}; {count_down}; brb"));
    // The entry's own loop only calls the pieces in turn, and a loop that was cut would go through it.
    let pieces = Vec::from_iter(ir.program.functions.values().filter(|it| it.role != Role::Entry));
    assert!(pieces.len() > 1, "the program must be large enough to be split");
    assert!(pieces.iter().all(|it| it.role == Role::Piece { repeats: false } && !has_loop(it)));
}

#[test]
fn a_helper_that_also_sorts_strings_leaves_floats_unboxed() {
    // A Shell sort, whose passes are written out so that it is too large to inline.
    let passes = [1750, 701, 301, 132, 57, 23, 10, 4, 1].map(|gap| {
        format!(
            "LOOP THE CODES FOR (i IN RANGE({gap}, items.LENGTH MINUS 1)) TIMES;\
             DEFINE item AND INITIALIZE IT TO items[i];DEFINE j AND INITIALIZE IT TO i;\
             LOOP THE CODES UNTIL j IS LESS THAN {gap} IS TRUE;\
             IF item IS LESS THAN items[j MINUS {gap}] IS NOT TRUE;BREAK;ENDIF;\
             SET items[j] TO items[j MINUS {gap}];DECREASES j BY {gap};ENDLOOP;\
             SET items[j] TO item;ENDLOOP;"
        )
    });
    let ir = rilolcode(&format!(
        "DEFINE A FUNCTION NAMED sort. THE FOLLOWING ARGUMENTS ARE ACCEPTED: items {{;{}}};\
         DEFINE words AND INITIALIZE IT TO [\"pear\", \"fig\"] MULTIPLY BY n;\
         sort(words);PRINT words;words.APPEND(\"lime\");sort(words);PRINT words;\
         {FLOAT_KERNEL};sort(heat);PRINT heat;SET heat[0] TO 9.5;sort(heat);PRINT heat",
        passes.concat()
    ));
    let kernel = ir.hot_from("heat");
    assert!(kernel.calls_a_function(), "the helper must be too large to inline");
    assert!(has_unboxed_elements(&kernel), "the caller's floats are boxed");
    let compares_floats = |function: &Function| {
        let mut code = function.instructions().map(|value| function[value].op);
        function.name == "sort" && code.any(|op| op == Op::Compare(Comparison::FloatLess))
    };
    assert!(
        ir.program.functions.values().any(compares_floats),
        "no copy of the helper compares floats"
    );
}
