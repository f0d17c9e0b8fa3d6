//! Removes the code that inference shows can never run.
//!
//! ```text
//! if p is a Point { A } else { B }    =>    A,  where p is always a Point
//! ```

use crate::ir::{Exit, Program, Value};
use crate::passes::analysis::infer::Inferred;

pub fn run(program: &mut Program, inferred: &Inferred) {
    for (id, function) in &mut program.functions {
        let known = &inferred.functions[id];
        for block in function.blocks.keys() {
            let data = &mut function.blocks[block];
            let ends_it = |&value: &Value| known.never_finishes(&function.values[value], value);
            if !known.reaches(block) {
                data.body.clear();
                data.exit = Exit::Unreachable;
            } else if let Some(last) = data.body.iter().position(ends_it) {
                data.body.truncate(last + 1);
                data.exit = Exit::Unreachable;
            } else if let Exit::Branch(condition, [if_true, if_false]) = data.exit
                && let Some(bit) = known.of(condition).range.single()
            {
                data.exit = Exit::jump(if bit == 1 { if_true } else { if_false });
            }
        }
    }
}
