//! Loop-invariant code motion: moves computations whose operands a loop does not change to just
//! before it.
//!
//! ```text
//! loop { x = x + a * b }    =>    t = a * b; loop { x = x + t }
//! ```

use crate::ir::loops::Loop;
use crate::ir::{Binary, Function, Op, Type, Unary, Value};

pub fn run(function: &mut Function, loops: &[Loop]) {
    let mut homes = function.homes();
    for each in loops {
        let [before] = each.entries[..] else { continue };
        let has_effects = each
            .blocks
            .iter()
            .flat_map(|&block| &function[block].body)
            .any(|&value| function[value].op.has_effect());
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
                let home = if is_worth_moving(function, value, has_effects) && !varies {
                    before
                } else {
                    block
                };
                function[home].body.push(value);
                homes[value] = Some(home);
            }
        }
    }
}

fn is_worth_moving(function: &Function, value: Value, loop_has_effects: bool) -> bool {
    use Binary::{Add, CheckedAdd, CheckedMultiply, CheckedSubtract};
    let instruction = &function[value];
    match instruction.op {
        // The overflow flag would take a register, and still be tested in the loop.
        Op::Binary(CheckedAdd | CheckedSubtract | CheckedMultiply)
        | Op::Unary(Unary::Overflowed) => false,
        // Adding a constant costs less than a register does. But a loop without effects may have a
        // closed form, and finding that needs the sum outside.
        Op::Binary(Add)
            if instruction.ty == Type::Word
                && function.as_constant(instruction.args[1]).is_some() =>
        {
            !loop_has_effects
        }
        op => op.is_speculable(),
    }
}
