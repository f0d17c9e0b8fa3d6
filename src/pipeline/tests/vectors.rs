//! Which loops take two elements at a time.

use super::optimised::Optimised;
use super::sources::rilolcode;
use crate::ir::Binary;

/// A program with a list `a` of `n` elements that start as `element`, a `sum`, and `body` in a loop.
fn over_a_list(element: &str, range: &str, body: &str) -> Optimised {
    rilolcode(&format!(
        "DEFINE a AND INITIALIZE IT TO [{element}] MULTIPLY BY n;DEFINE sum AND INITIALIZE IT TO 0.0;\
         LOOP THE CODES FOR (i IN RANGE({range})) TIMES;{body};ENDLOOP;PRINT (a, sum)"
    ))
}

#[test]
fn a_loop_that_fills_in_floats_takes_two_at_a_time() {
    let with = |body: &str| over_a_list("0.5", "1, n MINUS 2", body);
    let ir = with("SET a[i] TO (a[i] PLUS a[i PLUS 1]) DIVIDED BY 3");
    assert!(ir.hot().computes_on_vectors(Binary::FloatDivide), "{ir}");
    let ir = with("INCREASES sum BY a[i];SET a[i] TO sum");
    assert!(!ir.all().has_vectors(), "{ir}");
}

#[test]
fn floats_in_a_list_that_starts_as_zeros_take_vectors_too() {
    let ir = over_a_list("0", "0, n MINUS 1", "SET a[i] TO a[i] MULTIPLY BY 0.5 PLUS 1.5");
    assert!(ir.hot().computes_on_vectors(Binary::FloatMultiply), "{ir}");
}

#[test]
fn elements_are_moved_and_filled_in_as_vectors() {
    for (element, range, body) in [
        ("1", "0, n MINUS 2", "SET a[i] TO a[i PLUS 1]"),
        ("n", "n MINUS 2, 0, -1", "SET a[i PLUS 1] TO a[i]"),
        ("TRUE", "1, n MINUS 1", "SET a[i] TO FALSE"),
    ] {
        assert!(over_a_list(element, range, body).hot().has_vectors(), "{body}");
    }
    assert!(!over_a_list("0", "0, n MINUS 1", "SET a[i] TO i").all().has_vectors());
}
