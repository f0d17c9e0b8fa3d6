//! That the code stays in proportion to the program.

use super::sources::{program, rilolcode};
use crate::ir::{Function, Role};

#[test]
fn a_huge_function_is_split() {
    let ir = program("test.omg", &"stfw lol; lmao lol; rofl lol;".repeat(3000));
    let is_piece = |function: &&Function| matches!(function.role, Role::Piece { .. });
    assert!(ir.program.functions.values().filter(is_piece).count() >= 5);
}

#[test]
fn a_long_formula_is_not_copied_into_each_exit_of_its_loop() {
    let size = |count: usize| -> usize {
        let steps = "SET y TO (y MULTIPLY BY 31 PLUS i) MODULO 65536;".repeat(count);
        let exit = |k| format!("IF i PLUS {k} IS EQUAL TO n IS TRUE:;PRINT y PLUS 0;BREAK;ENDIF;");
        let exits = String::from_iter((0..count).map(exit));
        let start =
            "LOOP THE CODES FOR (i IN RANGE(0, 100000)) TIMES:;DEFINE y AND INITIALIZE IT TO i";
        let ir = rilolcode(&format!("{start};{steps}{exits}ENDLOOP."));
        ir.program.functions.values().map(Function::size).sum()
    };
    let (small, large) = (size(20), size(60));
    assert!(large < 4 * small, "{small} instructions, then {large}");
}
