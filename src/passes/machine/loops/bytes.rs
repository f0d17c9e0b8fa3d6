//! Makes bytes of the integers that a loop counts with modulo 256, so that it may get a closed form.
//!
//! ```text
//! loop { x = (x + 3) mod 256 }    =>    guard 0 <= x < 256; b = byte(x); loop { b = b + 3 }
//! ```

use super::for_each_loop;
use crate::abi::tag;
use crate::ir::{
    Binary, Block, Comparison, Emit, Function, Instruction, Op, Position, Type, Unary, Value,
};
use crate::passes::scalar::fold::Folder;

const LIMIT: i64 = tag::small(256) as i64;

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    let mut changed = false;
    for_each_loop(function, |preheader, context| {
        let (function, header) = (&*preheader.function, context.the_loop.header());
        let [latch] = context.the_loop.latches[..] else { return };
        let nexts = function[latch].exit.operands().to_vec();
        if !preheader.can_guard()
            || nexts.is_empty()
            || !nexts.iter().all(|&next| is_byte(function, next))
            || context.the_loop.instructions(function).any(|value| function[value].op.has_effect())
        {
            return;
        }
        for (index, next) in nexts.into_iter().enumerate() {
            let initial = preheader.initial(index);
            preheader.guard_small(initial);
            let fits = preheader.compare_with(Comparison::Below, initial, LIMIT);
            preheader.guard(fits, true);
            let function = &mut *preheader.function;
            for (block, word) in [(preheader.block, initial), (latch, next)] {
                let mut code = Folder::new(function, Position::NOWHERE);
                let integer = code.binary_with(Binary::SignedShiftRight, word, 1);
                let (byte, body) = (code.unary(Unary::Truncate, integer), code.body);
                function[block].body.extend(body);
                function[block].exit.operands_mut()[index] = byte;
            }
            retype(function, header, index);
        }
        changed = true;
    });
    changed
}

/// Whether `word` is a small integer modulo 256.
fn is_byte(function: &Function, word: Value) -> bool {
    let Instruction { op, args, ty: Type::Word, .. } = &function[word] else { return false };
    let constant = args.get(1).and_then(|&arg| function.as_constant(arg));
    match (*op, constant) {
        (Op::Constant(bits), _) => bits & !(LIMIT - 2) == 0,
        (Op::Binary(Binary::And), Some(mask)) => mask == LIMIT - 2,
        (Op::Binary(Binary::ShiftLeft), Some(1)) => {
            function[args[0]].op == Op::Unary(Unary::Extend)
        }
        _ => false,
    }
}

/// Makes a parameter a byte. The old one is computed from it, so its users need no change.
fn retype(function: &mut Function, header: Block, index: usize) {
    let byte = function.add_value(Op::Parameter, &[], Type::Byte, Position::NOWHERE);
    let word = std::mem::replace(&mut function[header].params[index], byte);
    let integer =
        function.add_value(Op::Unary(Unary::Extend), &[byte], Type::Word, Position::NOWHERE);
    function[word].op = Op::Binary(Binary::ShiftLeft);
    function[word].args = [integer, function.constant(Type::Word, 1)][..].into();
    function.ranges.remove(&word);
    function[header].body.splice(0..0, [integer, word]);
}
