//! Keeps the registers that calls, and x86-64's divisions, insist on away from long-lived values.
//!
//! The register allocator tries to keep a whole variable in any register that one of its uses needs. When
//! that fails, it cuts the variable's life into pieces, with moves between them even in loops. So such a
//! use gets a copy. A copy takes a cycle, so a dividend that changes in a hot loop gets none.

use cranelift_entity::EntitySet;

use super::layout::Layout;
use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{Binary, Exit, Function, Homes, Op, Value};
use crate::target::Cpu;

#[derive(Default)]
pub struct Isolated {
    /// The values that are copied to or from the registers of calls.
    pub passed: EntitySet<Value>,
    /// The divisions that take a copy of their dividend.
    pub dividends: EntitySet<Value>,
    /// The quotients, found by multiplying, whose copies go round their loop.
    pub quotients: EntitySet<Value>,
}

impl Isolated {
    pub fn of(function: &Function, flow: &Flow, loops: &[Loop], layout: &Layout, cpu: Cpu) -> Self {
        if loops.is_empty() && !function.may_recur() {
            return Self::default();
        }
        let homes = function.homes();
        // No call keeps a float in a register, so only a loop between calls could gain by a copy of one.
        let gains = |&value: &Value| !loops.is_empty() || !function[value].ty.is_float();
        let mut isolated = Self::default();
        isolated.passed.extend(long_lived(function, flow, &homes).iter().filter(gains));
        if cpu != Cpu::X86_64 {
            return isolated;
        }
        let divides = |&value: &Value| function[value].op.is_division();
        for &block in &flow.order {
            if function[block].fallback || layout.cold.contains(block) {
                isolated.dividends.extend(function[block].body.iter().copied().filter(divides));
            }
        }
        for the_loop in loops.iter().filter(|the_loop| the_loop.is_innermost) {
            let is_invariant =
                |&value: &Value| the_loop.is_invariant(function[value].args[0], &homes);
            isolated
                .dividends
                .extend(the_loop.instructions(function).filter(divides).filter(is_invariant));
            let carried =
                the_loop.latches.iter().flat_map(|&latch| function[latch].exit.operands());
            isolated.quotients.extend(carried.copied().filter(|&it| is_quotient(function, it)));
        }
        isolated
    }
}

/// Whether `value` is the upper word of a product, shifted and corrected in the register that it came in.
fn is_quotient(function: &Function, value: Value) -> bool {
    use Binary::*;
    let overwritten = |&value: &Value| match function[value].op {
        Op::Binary(ShiftRight | SignedShiftRight | Subtract) => Some(function[value].args[0]),
        _ => None,
    };
    let mut steps = std::iter::successors(Some(value), overwritten).take(3);
    steps.any(|step| matches!(function[step].op, Op::Binary(MultiplyHigh | SignedMultiplyHigh)))
}

/// The values that are parameters, or are used twice, in another block or by a jump.
fn long_lived(function: &Function, flow: &Flow, homes: &Homes) -> EntitySet<Value> {
    let (mut used, mut long_lived) = (EntitySet::new(), EntitySet::new());
    for &block in &flow.order {
        long_lived.extend(function[block].params.iter().copied());
        if let Exit::Jump(_, args) = &function[block].exit {
            used.extend(args.iter().copied());
        }
        for value in function.operands_in(block) {
            if homes[value].is_some_and(|home| !used.insert(value) || home != block) {
                long_lived.insert(value);
            }
        }
    }
    long_lived
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::flow::Dominators;
    use crate::ir::{Program, loops, parse};

    #[test]
    fn a_call_takes_a_copy_of_a_variable_from_a_loop_but_not_of_a_temporary() {
        let text = r#"fn0 "f" -> Unit {
            start():
                jump head(0)
            head(i: Word):
                next: Word = Add i, 1
                goes_on: Bool = Less next, 100
                branch goes_on, latch, done
            latch():
                jump head(next)
            done():
                @WriteByte i
                double: Word = Add i, i
                @WriteByte double
                return
            }"#;
        let function = &parse::program(text).unwrap().functions[Program::ENTRY];
        let flow = Flow::of(function);
        let loops = loops::find(&flow, &Dominators::of(&flow));
        let isolated = Isolated::of(
            function,
            &flow,
            &loops,
            &Layout::of(function, &flow, &loops),
            Cpu::X86_64,
        );
        let calls = function.instructions().filter(|&it| matches!(function[it].op, Op::Runtime(_)));
        let copied = calls.map(|call| isolated.passed.contains(function[call].args[0]));
        assert_eq!(Vec::from_iter(copied), [true, false]);
    }
}
