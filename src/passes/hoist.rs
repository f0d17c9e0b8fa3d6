//! Moves computations whose operands a loop does not change to just before it.
//!
//! ```text
//! loop { x = x + a * b }    =>    t = a * b; loop { x = x + t }
//! ```

use crate::ir::Function;
use crate::ir::loops::Loop;

pub fn run(function: &mut Function, loops: &[Loop]) {
    let mut homes = function.homes();
    for each in loops {
        let [before] = each.entries[..] else { continue };
        for &block in &each.blocks {
            if function[block].cold {
                continue;
            }
            for value in std::mem::take(&mut function[block].body) {
                let instruction = &function[value];
                let varies = instruction
                    .args
                    .iter()
                    .any(|&arg| homes[arg].is_some_and(|home| each.contains(home)));
                let home = if instruction.op.is_speculable() && !varies { before } else { block };
                function[home].body.push(value);
                homes[value] = Some(home);
            }
        }
    }
}
