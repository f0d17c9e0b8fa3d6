//! Numbers, text and attributes that need no runtime and no encoding.

use super::optimised::is_hot;
use super::sources::{program, rilolcode};
use crate::ir::{AliasClass, Binary, Data, Op, Routine, Type};

#[test]
fn constant_output_is_one_write() {
    let ir = program(
        "test.omg",
        "lol iz 70; 4 lool iz 1 2 2; lmao lol; brb; rofl lol; lmao lol; rofl lol; rofl 33",
    );
    let mut calls = ir.all().0;
    calls.retain(|it| matches!(it.op, Op::Runtime(_)));
    let [write] = calls[..] else { panic!("{ir}") };
    assert_eq!(write.op, Op::Runtime(Routine::WriteBytes));
    let main = &ir.program.functions[crate::ir::Program::ENTRY];
    let Op::Data(bytes) = main[write.args[0]].op else { panic!("{ir}") };
    assert_eq!(ir.program.tables.data(bytes), &Data::Bytes(b"HI!".into()));
    assert_eq!(main.as_constant(write.args[1]), Some(3));
}

#[test]
fn a_scanned_lolz_number_stays_in_a_register() {
    // b0 = scan_string; while b0 > 0 { b0 = b0 - 1; print "a" }
    let ir = program(
        "test.lolz",
        "ozozlozlz lollzllollzozlooloozz ozozlzlzllzozloololzz lozozloolzozz z",
    );
    let after_scan =
        ir.code_in(|function, block| block != function.entry() && is_hot(function, block));
    assert!(ir.has_loop() && !after_scan.calls_the_runtime(), "{ir}");
}

#[test]
fn a_counter_with_small_bounds_needs_no_checks() {
    let ir = rilolcode(
        "LOOP THE CODES FOR (i IN RANGE(1, 1000)) TIMES;PRINT i MULTIPLY BY i MODULO 7;ENDLOOP",
    );
    let code = ir.all();
    assert!(!code.any(|it| matches!(it.op, Op::Binary(op) if op.is_checked())), "{ir}");
    assert!(!code.calls(Routine::Multiply) && !code.any(|it| it.op.is_division()), "{ir}");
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
    let hot = ir.hot();
    assert!(
        hot.loads(|class, ty| matches!((class, ty), (AliasClass::Field(_), Type::Float))),
        "{ir}"
    );
    assert!(!hot.encodes_floats() && !ir.all().calls_a_function(), "{ir}");
    assert_eq!(
        hot.checks_of_floats(),
        hot.count(Op::Binary(Binary::FloatMultiply)),
        "one check serves the whole expression: {ir}"
    );
}

#[test]
fn a_short_literal_is_compared_without_a_call() {
    let calls = |literal: &str| {
        let ir = rilolcode(&format!(
            "DEFINE line;LOOP THE CODES FOR n TIMES;INPUT line;\
             PRINT line IS EQUAL TO \"{literal}\";ENDLOOP"
        ));
        ir.all().calls(Routine::Equal)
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
    assert!(ir.hot().computes(Binary::FloatMultiply) && !ir.all().encodes_floats(), "{ir}");
}
