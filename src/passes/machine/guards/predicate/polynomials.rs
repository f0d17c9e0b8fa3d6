//! A polynomial in the induction variables cannot overflow, if it does not when each of its linear parts
//! is given its greatest size, and all its terms are added up.
//!
//! ```text
//! do { guard (i - k) * i fits; ... } while i <= n
//!     =>    guard max(|first - k|, |n - k|) * max(|first|, |n|) fits; do { ... } while i <= n
//! ```

use rustc_hash::FxHashMap;

use super::{Predicator, Span};
use crate::ir::Guard;
use crate::ir::{Binary, Block, Emit, Op, Unary, Value};

/// For some of the loop's values, a word from before it that none of them exceeds in size.
type Sizes = FxHashMap<Value, Value>;

impl Predicator<'_, '_, '_> {
    /// The guards against overflow that are not linear. A loop with a way out other than its `test` has
    /// none, since it may be made to leave long before the values that would overflow.
    pub(super) fn polynomial_guards(&self, test: Block) -> Vec<(Block, Guard)> {
        let (function, the_loop) = (&*self.preheader.function, self.context.the_loop);
        if the_loop.exits(function).any(|(from, to)| from != test && !function[to].cold) {
            return Vec::new();
        }
        let polynomial_guard = |&block: &Block| {
            let guard = function[block].exit.guard().filter(|guard| !guard.wanted)?;
            let condition = &function[guard.condition];
            let fits = condition.op == Op::Unary(Unary::Overflowed)
                && self.context.runs_every_time(block)
                && self.linear_guard(block).is_none()
                && self.induction.evolution(condition.args[0]).is_some();
            fits.then_some((block, guard))
        };
        the_loop.blocks.iter().filter_map(polynomial_guard).collect()
    }

    pub(super) fn bound_polynomials(&mut self, guards: &[(Block, Guard)], span: &Span) {
        let mut sizes = Sizes::default();
        for &(block, guard) in guards {
            self.guard_size(self.preheader.function[guard.condition].args[0], span, &mut sizes);
            self.preheader.function.decide(block, guard.wanted);
        }
    }

    /// A word that `value` never exceeds in size, with guards that it does not overflow.
    fn guard_size(&mut self, value: Value, span: &Span, sizes: &mut Sizes) -> Value {
        if let Some(&size) = sizes.get(&value) {
            return size;
        }
        let instruction = self.preheader.function[value].clone();
        let size = match (instruction.op, &instruction.args[..]) {
            (Op::Binary(op), &[left, right]) if !self.induction.is_linear(value) => {
                let [a, b] = [left, right].map(|operand| self.guard_size(operand, span, sizes));
                match op.unchecked() {
                    Binary::Multiply => self.checked(Binary::CheckedMultiply, a, b),
                    Binary::ShiftLeft => self.checked(Binary::CheckedAdd, a, a),
                    Binary::SignedShiftRight => {
                        let rounded_down = self.preheader.binary(op, a, right);
                        self.one_more(rounded_down)
                    }
                    _ => self.checked(Binary::CheckedAdd, a, b),
                }
            }
            _ => {
                let [first, last] = self.guard_ends(value, span).map(|end| self.without_sign(end));
                let either = self.preheader.binary(Binary::Or, first, last);
                self.one_more(either)
            }
        };
        sizes.insert(value, size);
        size
    }

    /// The size of `word`, less one if it is negative.
    fn without_sign(&mut self, word: Value) -> Value {
        let sign = self.preheader.binary_with(Binary::SignedShiftRight, word, 63);
        self.preheader.binary(Binary::Xor, word, sign)
    }

    fn one_more(&mut self, word: Value) -> Value {
        let one = self.preheader.word(1);
        self.checked(Binary::CheckedAdd, word, one)
    }
}
