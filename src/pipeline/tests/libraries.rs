//! Calls of RiLOLCODE's libraries that leave only machine instructions.

use super::sources::rilolcode;
use crate::ir::{Binary, Op, Routine};

/// Whether the steps of a hash under this mask need the runtime.
fn hash_calls_the_runtime(mask: &str) -> bool {
    let ir = rilolcode(&format!(
        "USE BITS;DEFINE hash AND INITIALIZE IT TO 2166136261;\
         LOOP THE CODES FOR (i IN RANGE(0, 1000)) TIMES;\
         SET hash TO BIT_AND(BIT_XOR(hash, SHIFT_RIGHT(hash, 7) PLUS i) MULTIPLY BY 1099511628211, {mask});\
         ENDLOOP;PRINT hash"
    ));
    // Cold code counts too, since a large integer would be made there.
    ir.all().any(|it| matches!(it.op, Op::Runtime(_)) && it.at.line == 7)
}

#[test]
fn a_masked_hash_stays_in_a_register() {
    assert!(
        !hash_calls_the_runtime("4294967295") && !hash_calls_the_runtime("18446744073709551615")
    );
    assert!(hash_calls_the_runtime("36893488147419103231"));
}

#[test]
fn a_test_of_a_type_makes_no_name_and_narrows_the_value() {
    let ir = |test: &str| {
        rilolcode(&format!(
            "USE STDLIB;LOOP THE CODES FOR (x IN [NIL, \"text\", (1, 2), {{}}] MULTIPLY BY n) TIMES;\
             IF TYPE_OF(x) {test} IS TRUE;PRINT x.LENGTH;ENDIF;ENDLOOP"
        ))
    };
    let narrowed = ir("IS EQUAL TO \"STRING\"");
    let code = narrowed.all();
    assert!(
        ![Routine::TypeOf, Routine::Equal, Routine::Length].iter().any(|&it| code.calls(it)),
        "{narrowed}"
    );
    assert!(ir("IS LESS THAN \"STRING\"").all().calls(Routine::TypeOf));
}

#[test]
fn each_sort_has_its_own_key_inlined() {
    let ir = rilolcode(
        "USE LIST;DEFINE A FUNCTION NAMED half. THE FOLLOWING ARGUMENTS ARE ACCEPTED: x {;RETURN x MULTIPLY BY 0.5;};\
         DEFINE A FUNCTION NAMED last. THE FOLLOWING ARGUMENTS ARE ACCEPTED: x {;RETURN x[-1];};\
         PRINT SORT([2.5, 1.5] MULTIPLY BY n, key=half);PRINT SORT([\"ab\", \"ba\"] MULTIPLY BY n, key=last)",
    );
    let is_key = |name: &str| ["half", "last"].contains(&name);
    assert!(!ir.program.functions.values().any(|it| is_key(&it.name)), "{ir}");
    assert!(ir.hot().computes(Binary::FloatMultiply) && !ir.hot().encodes_floats(), "{ir}");
}

#[test]
fn what_is_not_called_leaves_nothing() {
    let plain = rilolcode("PRINT n").all().0.len();
    assert_eq!(rilolcode("USE LIST;USE STDLIB;USE STDIO;PRINT n").all().0.len(), plain);
}
