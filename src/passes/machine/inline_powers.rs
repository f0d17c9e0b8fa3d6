//! Writes out exponentiation by squaring where a loop would call the runtime for it.
//!
//! ```text
//! p = @WrappingPower b, e    =>    p = 1; loop { if e is odd { p = p * b }; e = e / 2; b = b * b }
//! ```

use rustc_hash::FxHashMap;

use crate::ir::{
    Binary, Block, Builder, Comparison, Emit, Function, Op, Routine, Type, Value, loops,
};

/// Says whether anything changed.
pub fn run(function: &mut Function) -> bool {
    if !function.instructions().any(|value| is_power(function, value)) {
        return false;
    }
    let hot = loops::of(function).into_iter().filter(|the_loop| the_loop.is_innermost);
    let mut blocks = Vec::from_iter(hot.flat_map(|the_loop| the_loop.blocks));
    blocks.retain(|&block| !function[block].cold && !function[block].fallback);
    let (mut code, mut results) = (Builder::new(function.take()), FxHashMap::default());
    for block in blocks {
        inline_in(&mut code, block, &mut results);
    }
    *function = code.finish();
    function.replace_uses(&results);
    !results.is_empty()
}

fn is_power(function: &Function, value: Value) -> bool {
    function[value].op == Op::Runtime(Routine::WrappingPower)
}

fn inline_in(code: &mut Builder, block: Block, results: &mut FxHashMap<Value, Value>) {
    let data = &mut code.function()[block];
    let (body, exit) = (std::mem::take(&mut data.body), std::mem::take(&mut data.exit));
    code.enter(block);
    for value in body {
        code.at = code.function()[value].at;
        if is_power(code.function(), value) {
            results.insert(value, power(code, value));
        } else {
            code.append(value);
        }
    }
    code.exit(exit);
}

fn power(code: &mut Builder, call: Value) -> Value {
    let [base, exponent] = [0, 1].map(|index| code.function()[call].args[index]);
    let (negative, top, done) = (code.cold_block(), code.block(), code.block());
    let is_negative = code.compare_with(Comparison::Less, exponent, 0);
    code.leave_if(is_negative, negative);
    let one = code.word(1);
    code.jump(top, &[one, base, exponent]);

    code.enter(negative);
    let result = code.runtime(Routine::WrappingPower, &[base, exponent]);
    code.jump(done, &[result]);

    code.enter(top);
    let [power, base, bits] = [(); 3].map(|()| code.param(top, Type::Word));
    let lowest = code.binary_with(Binary::And, bits, 1);
    let is_even = code.compare_with(Comparison::Equal, lowest, 0);
    let factor = code.select(is_even, one, base);
    let (power, square) = (code.multiply(power, factor), code.multiply(base, base));
    let rest = code.binary_with(Binary::ShiftRight, bits, 1);
    let (is_last, last) = (code.compare_with(Comparison::Equal, rest, 0), code.block());
    code.leave_if(is_last, last);
    code.jump(top, &[power, square, rest]);
    code.enter(last);
    code.jump(done, &[power]);

    code.enter(done);
    code.param(done, Type::Word)
}
