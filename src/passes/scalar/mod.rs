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
