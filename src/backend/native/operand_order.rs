//! Chooses which operand an instruction overwrites, where either would do. Most of x86-64's
//! instructions overwrite one, which must first be copied if it is still wanted.
//!
//! ```text
//! loop { sum = step ^ sum }    =>    loop { sum = sum ^ step }
//! ```

use std::cell::LazyCell;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use crate::ir::loops::Loop;
use crate::ir::{Binary, Comparison, Function, Op, Value};
use crate::target::Cpu;

/// How good an operand is to overwrite, worst first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// As the other operand, it needs no register.
    IsConstant,
    LivesOn,
    Dies,
    /// A loop's variable, whose next value is best made in the same register.
    IsReplaced,
}

/// The instructions in inner loops that do better with their last two operands the other way round.
pub fn swapped(function: &Function, loops: &[Loop], cpu: Cpu) -> EntitySet<Value> {
    if cpu != Cpu::X86_64 {
        return EntitySet::new();
    }
    let (homes, mut swapped) = (LazyCell::new(|| function.homes()), EntitySet::new());
    for the_loop in loops.iter().filter(|the_loop| the_loop.is_innermost) {
        let mut used_later = FxHashSet::default();
        for &block in the_loop.blocks.iter().rev() {
            let exit = &function[block].exit;
            used_later.extend(exit.operands());
            // Looking one block past the loop's exits finds most of what outlives it.
            for &outside in exit.successors().iter().filter(|&&next| !the_loop.contains(next)) {
                used_later.extend(function.operands_in(outside));
            }
            for &value in function[block].body.iter().rev() {
                let fate = |operand: Value| match function[operand].op {
                    Op::Constant(_) => Fate::IsConstant,
                    _ if used_later.contains(&operand)
                        || the_loop.is_invariant(operand, &homes) =>
                    {
                        Fate::LivesOn
                    }
                    Op::Parameter => Fate::IsReplaced,
                    _ => Fate::Dies,
                };
                if choice(function, value).is_some_and(|[now, other]| fate(other) > fate(now)) {
                    swapped.insert(value);
                }
                used_later.extend(&function[value].args);
            }
        }
    }
    swapped
}

/// The operand that `value` overwrites as it stands, and the one that it could instead.
fn choice(function: &Function, value: Value) -> Option<[Value; 2]> {
    use Binary::*;
    use Comparison::{Below, Equal, Less};
    match (function[value].op, &function[value].args[..]) {
        (
            Op::Binary(
                CheckedAdd | Multiply | CheckedMultiply | And | Or | Xor | FloatAdd | FloatMultiply,
            ),
            &[left, right],
        ) => Some([left, right]),
        (Op::Select, &[condition, if_true, if_false]) => {
            let is_easily_negated =
                matches!(function[condition].op, Op::Compare(Equal | Below | Less));
            is_easily_negated.then_some([if_false, if_true])
        }
        _ => None,
    }
}
