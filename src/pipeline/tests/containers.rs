//! How containers hold their elements, and what using one costs.

use super::optimised::is_hot;
use super::sources::{rilolcode, ztoalc};
use crate::ir::{Access, AliasClass, Binary, Function, Op, Routine, Value};

#[test]
fn short_elements_take_four_bytes() {
    let has_half_words = |value: &str| {
        let ir = rilolcode(&format!(
            "DEFINE a AND INITIALIZE IT TO [FALSE] MULTIPLY BY n;\
             LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;SET a[i] TO {value};ENDLOOP;PRINT a"
        ));
        ir.hot().accesses(Access::is_half_word)
    };
    assert!(has_half_words("TRUE") && has_half_words("i MODULO 2147483648"));
    assert!(!has_half_words("i MODULO 2147483649") && !has_half_words("i MODULO 3 MINUS 1"));
}

#[test]
fn a_column_of_rows_with_one_length_needs_no_load_of_their_heads() {
    let loads_heads = |length: &str| {
        let ir = rilolcode(&format!(
            "DEFINE rows AND INITIALIZE IT TO [];\
             LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;rows.APPEND([i] MULTIPLY BY ({length}));ENDLOOP;\
             LOOP THE CODES FOR (row IN rows) TIMES;PRINT row[3];ENDLOOP"
        ));
        ir.hot_from("row IN rows").loads(|class, _| class == AliasClass::Fixed)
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
        ir.all().computes(Binary::FloatAdd)
    };
    assert!(!adds_floats("0"));
    assert!(adds_floats("1") && adds_floats("n"));
}

#[test]
fn a_short_list_that_a_short_loop_fills_takes_no_cell() {
    let allocates = |last: &str| {
        let ir = rilolcode(&format!(
            "LOOP THE CODES FOR (i IN RANGE(1, n)) TIMES;DEFINE v AND INITIALIZE IT TO [0, 0, 0];\
             LOOP THE CODES FOR (k IN RANGE(0, {last})) TIMES;SET v[k] TO i PLUS k;ENDLOOP;\
             PRINT v[1];ENDLOOP"
        ));
        ir.all().calls(Routine::Allocate)
    };
    assert!(!allocates("2"));
    assert!(allocates("n"));
}

#[test]
fn elements_that_may_grow_without_bound_are_added_without_a_test() {
    let ir = ztoalc(
        "n = input;a = [n];b = [n];a[0] = input;b[0] = input;again:;i = n;next:;i -= 1;\
         sum = a[i];sum += b[i];a[i] = sum;goto next if i;goto again if input;print a[0]",
    );
    let adds_two_elements = |function: &Function| {
        let is_element =
            |&value: &Value| matches!(function[value].op, Op::Load(access) if access.stride() == 8);
        let hot = function.blocks.keys().filter(|&block| is_hot(function, block));
        let mut code = hot.flat_map(|block| &function[block].body).map(|&value| &function[value]);
        code.any(|it| it.op == Op::Binary(Binary::Add) && it.args.iter().all(is_element))
    };
    assert!(ir.program.functions.values().any(adds_two_elements), "{ir}");
}
