//! A polynomial in the induction variables cannot overflow, if it does not when each of its linear parts
//! is given its greatest size, and all its terms are added up.
//!
//! ```text
//! do { guard (i - k) * i fits; ... } while i <= n
//!     =>    guard max(|first - k|, |n - k|) * max(|first|, |n|) fits; do { ... } while i <= n
//! ```

use rustc_hash::FxHashMap;

use super::{Predicator, Span};
use crate::ir::{Binary, Block, Emit, Op, Unary, Value};
use crate::passes::machine::loops::preheader::Guard;

/// How many operations may lie between an induction variable and a guard.
const DEPTH: u32 = 8;

/// For some of the loop's values, a word from before it that none of them exceeds in size.
type Sizes = FxHashMap<Value, Value>;

impl Predicator<'_, '_, '_> {
    /// The guards against overflow that are not linear. A loop with a way out other than its `test` has
    /// none, since it may be made to leave long before the values that would overflow.
    pub(super) fn polynomial_guards(&self, test: Block) -> Vec<(Block, Guard)> {
        let (function, each) = (&*self.before.function, self.context.each);
        if each.exits(function).any(|(from, to)| from != test && !function[to].cold) {
            return Vec::new();
        }
        let polynomial_guard = |&block: &Block| {
            let guard = Guard::of(function, block).filter(|guard| !guard.wanted)?;
            let condition = &function[guard.condition];
            let fits = condition.op == Op::Unary(Unary::Overflowed)
                && self.context.runs_every_time(block)
                && self.linear_guard(block).is_none()
                && self.is_polynomial(condition.args[0], DEPTH);
            fits.then_some((block, guard))
        };
        each.blocks.iter().filter_map(polynomial_guard).collect()
    }

    fn is_polynomial(&self, value: Value, depth: u32) -> bool {
        let function = &*self.before.function;
        if self.context.is_invariant(value) || self.variables.contains_key(&value) {
            return true;
        }
        let (Op::Binary(op), &[left, right], 1..) =
            (function[value].op, &function[value].args[..], depth)
        else {
            return false;
        };
        let is_allowed = match op.unchecked() {
            Binary::Add | Binary::Subtract | Binary::Multiply => true,
            Binary::ShiftLeft => function.as_constant(right) == Some(1),
            Binary::SignedShiftRight => function.as_constant(right).is_some(),
            _ => false,
        };
        is_allowed && [left, right].iter().all(|&operand| self.is_polynomial(operand, depth - 1))
    }

    pub(super) fn bound_polynomials(&mut self, guards: &[(Block, Guard)], span: &Span) {
        let mut sizes = Sizes::default();
        for &(block, guard) in guards {
            // Finding its size tests that it fits.
            self.size_of(self.before.function[guard.condition].args[0], span, &mut sizes);
            guard.remove(self.before.function, block);
        }
    }

    fn size_of(&mut self, value: Value, span: &Span, sizes: &mut Sizes) -> Value {
        if let Some(&size) = sizes.get(&value) {
            return size;
        }
        let instruction = self.before.function[value].clone();
        let size = match (instruction.op, &instruction.args[..]) {
            (Op::Binary(op), &[left, right]) if !self.is_linear(value, DEPTH) => {
                let [a, b] = [left, right].map(|operand| self.size_of(operand, span, sizes));
                match op.unchecked() {
                    Binary::Multiply => self.checked(Binary::CheckedMultiply, a, b),
                    Binary::ShiftLeft => self.checked(Binary::CheckedAdd, a, a),
                    Binary::SignedShiftRight => {
                        let rounded_down = self.before.binary(op, a, right);
                        self.one_more(rounded_down)
                    }
                    _ => self.checked(Binary::CheckedAdd, a, b),
                }
            }
            _ => {
                let [first, last] = self.ends_of(value, span).map(|end| self.without_sign(end));
                let either = self.before.binary(Binary::Or, first, last);
                self.one_more(either)
            }
        };
        sizes.insert(value, size);
        size
    }

    /// The size of `word`, less one if it is negative.
    fn without_sign(&mut self, word: Value) -> Value {
        let sign = self.before.binary_with(Binary::SignedShiftRight, word, 63);
        self.before.binary(Binary::Xor, word, sign)
    }

    fn one_more(&mut self, word: Value) -> Value {
        let one = self.before.word(1);
        self.checked(Binary::CheckedAdd, word, one)
    }
}
