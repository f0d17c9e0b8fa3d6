//! For tests: makes the program stop at once if a proof's claim or a loaded word's range is false.
//!
//! ```text
//! list = Refine(Kind(List, List)) x    =>    if x is no list { trap }; list = Refine(...) x
//! ```

use crate::ir::{Binary, Builder, Comparison, Emit, Function, Op};

pub fn run(function: &mut Function) {
    let blocks = function.blocks.keys();
    let mut code = Builder::new(function.take());
    let trap = code.cold_block();
    for block in blocks {
        let data = &mut code.function()[block];
        let (body, exit) = (std::mem::take(&mut data.body), std::mem::take(&mut data.exit));
        code.enter(block);
        for value in body {
            let function = code.function();
            let (instruction, range) =
                (function[value].clone(), function.ranges.get(&value).copied());
            code.append(value);
            match (instruction.op, range) {
                (Op::Refine(claim), _) if claim.is_testable() => {
                    claim.test(&mut code, instruction.args[0], |code, holds| {
                        code.require(holds, trap)
                    })
                }
                (Op::Load(_), Some(range)) => {
                    let (low, odd) = (
                        code.word(range.low()),
                        code.binary_with(Binary::And, value, range.even.into()),
                    );
                    let (high, zero) = (code.word(range.high()), code.word(0));
                    for (less, greater) in [(value, low), (high, value), (zero, odd)] {
                        let is_outside = code.compare(Comparison::Less, less, greater);
                        code.leave_if(is_outside, trap);
                    }
                }
                _ => {}
            }
        }
        code.exit(exit);
    }
    *function = code.finish();
}
