//! The passes over one function that every stage uses.

pub mod constants;
pub mod dead_code;
pub mod duplicate;
mod evaluate;
pub mod fold;
pub mod simplify_cfg;
pub mod ssa;
pub mod value_numbering;

use crate::ir::Function;

/// Simplifies what another pass has left behind.
pub fn clean_up(function: &mut Function) {
    simplify_cfg::run(function);
    constants::run(function);
    value_numbering::run(function);
}

/// The same, and up to `rounds` times more. A variable that an inner loop turns out not to change may be
/// one that the loop around it does not change either.
pub fn clean_up_nests(function: &mut Function, rounds: usize) {
    let params =
        |function: &Function| function.blocks.values().map(|it| it.params.len()).sum::<usize>();
    let mut before = params(function);
    clean_up(function);
    for _ in 0..rounds {
        if std::mem::replace(&mut before, params(function)) == before {
            break;
        }
        value_numbering::run(function);
    }
}
