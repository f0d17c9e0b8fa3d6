//! Removes the code that inference shows can never run.
//!
//! ```text
//! if p is a Point { A } else { B }    =>    A,  where p is always a Point
//! ```

use super::infer::Inferred;
use crate::ir::{Exit, Program};

pub fn run(program: &mut Program, inferred: &Inferred) {
    for (id, function) in &mut program.functions {
        let known = &inferred.functions[id];
        for block in function.blocks.keys() {
            let data = &mut function.blocks[block];
            let last = data
                .body
                .iter()
                .position(|&value| known.never_finishes(&function.values[value], value));
            if !known.reaches(block) || last.is_some() {
                data.body
                    .truncate(last.filter(|_| known.reaches(block)).map_or(0, |last| last + 1));
                data.exit = Exit::Unreachable;
            } else if let Exit::Branch(condition, [if_true, if_false]) = data.exit
                && let Some(bit) = known.of(condition).range.single()
            {
                data.exit = Exit::jump(if bit == 1 { if_true } else { if_false });
            }
        }
    }
}
