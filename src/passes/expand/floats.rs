//! Float arithmetic in machine registers.
//!
//! A `FLOAT` can outgrow binary64, and the runtime must then redo the operation. Checking each
//! operation would be slow. But infinities and NaNs survive further arithmetic, and a float that
//! has outgrown binary64 is held as a NaN. So a whole expression is computed unchecked, and the
//! runtime redoes all of it only if the result is not finite.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Expander;
use super::paths::Slow;
use crate::abi::types::BuiltinType;
use crate::ir::{Binary, Block, Comparison, Emit, Op, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Kinds, Range};

/// The most operations that share one check.
const LARGEST_EXPRESSION: usize = 24;
/// Every integer up to this size is exactly a float.
const EXACT: i64 = 1 << 53;

#[derive(Clone, Copy)]
enum FloatOp {
    Binary(Binary),
    Unary(Unary),
    Cast,
}

/// What an integer operand must be like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Integers {
    MayBeRounded,
    MustBeExact,
}

impl<'a> Expander<'a> {
    fn float_op(&self, value: Value) -> Option<(FloatOp, &'a [Value])> {
        let (Op::Runtime(routine), args) = (self.old[value].op, self.args(value)) else {
            return None;
        };
        let op = match routine {
            Routine::Add => FloatOp::Binary(Binary::FloatAdd),
            Routine::Subtract => FloatOp::Binary(Binary::FloatSubtract),
            Routine::Multiply => FloatOp::Binary(Binary::FloatMultiply),
            Routine::Divide => FloatOp::Binary(Binary::FloatDivide),
            Routine::Negate => FloatOp::Unary(Unary::FloatNegate),
            Routine::Abs => FloatOp::Unary(Unary::FloatAbs),
            Routine::Sqrt => FloatOp::Unary(Unary::FloatSqrt),
            Routine::Cast if self.old.as_constant(args[1]) == Some(BuiltinType::FLOAT.code()) => {
                return Some((FloatOp::Cast, &args[..1]));
            }
            _ => return None,
        };
        Some((op, args))
    }

    /// Whether `value` comes of an operation that machines have, and is always a float.
    pub(super) fn is_float_operation(&self, value: Value) -> bool {
        let takes_numbers =
            |(_, operands)| self.all_may_be(operands, Kinds::INTEGER | Kinds::FLOAT);
        self.facts(value).is(Kinds::FLOAT) && self.float_op(value).is_some_and(takes_numbers)
    }

    pub(super) fn may_mix_with_float(&self, values: &[Value]) -> bool {
        self.all_may_be(values, Kinds::INTEGER | Kinds::FLOAT)
            && values.iter().any(|&value| self.facts(value).may_be(Kinds::FLOAT))
    }

    /// For an operation that may also yield something else.
    pub(super) fn has_float_path(&self, call: Value) -> bool {
        self.float_op(call).is_some_and(|(_, operands)| self.may_mix_with_float(operands))
    }

    /// Finds the operations that can be merged into the expression of their only user, because
    /// nothing between the two can fail or have an effect.
    pub(super) fn defer_float_operations(&mut self, block: Block, uses: &SecondaryMap<Value, u32>) {
        let old = self.old;
        let mut waiting_sizes = FxHashMap::<Value, usize>::default();
        let mut line = None;
        for &value in &old[block].body {
            let is_float_operation = self.is_float_operation(value);
            if old[value].op.has_effect()
                && (!is_float_operation || line.replace(old[value].at) != Some(old[value].at))
            {
                waiting_sizes.clear();
            }
            if !is_float_operation {
                continue;
            }
            let mut size = 1;
            for arg in &old[value].args {
                if let Some(more) =
                    waiting_sizes.remove(arg).filter(|more| size + more <= LARGEST_EXPRESSION)
                {
                    self.deferred.insert(*arg);
                    size += more;
                }
            }
            if uses[value] == 1 {
                waiting_sizes.insert(value, size);
            } else {
                waiting_sizes.clear();
            }
        }
    }

    pub(super) fn float_expression(&mut self, root: Value) -> Value {
        self.paths(root, Type::Float, Slow::MaySucceed, |this, paths| {
            let result = this.unchecked(root, paths.slow);
            this.require_finite(result, paths.slow);
            this.finish(paths, result);
        })
    }

    /// The tagged result of an operation whose operands are not both small integers.
    pub(super) fn mixed_float_path(&mut self, call: Value, otherwise: Block) -> Value {
        let result = self.unchecked(call, otherwise);
        self.encode_float(result, otherwise)
    }

    fn unchecked(&mut self, value: Value, otherwise: Block) -> Value {
        let (op, operands) = self.float_op(value).expect("it is a float operation");
        let divides = matches!(op, FloatOp::Binary(Binary::FloatDivide));
        // Dividing two integers rounds only once.
        let integers = if divides && self.all_may_be(operands, Kinds::INTEGER) {
            Integers::MustBeExact
        } else {
            Integers::MayBeRounded
        };
        let mut floats = Vec::new();
        for &operand in operands {
            let is_deferred = self.deferred.contains(operand);
            floats.push(if is_deferred {
                self.unchecked(operand, otherwise)
            } else {
                self.require_float(operand, integers, otherwise)
            });
        }
        if divides && self.deferred.contains(operands[1]) {
            // Dividing by an infinity would hide it.
            self.require_finite(floats[1], otherwise);
        }
        match op {
            FloatOp::Binary(op) => self.code.binary(op, floats[0], floats[1]),
            FloatOp::Unary(op) => self.code.unary(op, floats[0]),
            FloatOp::Cast => floats[0],
        }
    }

    /// `float` is of the new function.
    pub(super) fn require_finite(&mut self, float: Value, otherwise: Block) {
        let zero_or_nan = self.code.binary(Binary::FloatSubtract, float, float);
        let is_finite = self.code.compare(Comparison::FloatOrdered, zero_or_nan, zero_or_nan);
        self.code.require(is_finite, otherwise);
    }

    /// A float or a small integer as a machine float, which is a NaN if it is beyond binary64.
    pub(super) fn require_float(
        &mut self,
        value: Value,
        integers: Integers,
        otherwise: Block,
    ) -> Value {
        let (held, facts) = (self.held(value), self.facts(value));
        if self.code.type_of(held) == Type::Float {
            return held;
        }
        if !facts.may_be(Kinds::INTEGER) {
            return self.decode_float(held, otherwise);
        }
        if !facts.may_be(Kinds::FLOAT) {
            return self.integer_as_float(value, integers, otherwise);
        }
        let (not_a_float, done) = (self.code.block(), self.code.block());
        let decoded = self.decode_float(held, not_a_float);
        self.code.jump(done, &[decoded]);
        self.code.enter(not_a_float);
        let converted = self.integer_as_float(value, integers, otherwise);
        self.code.jump(done, &[converted]);
        self.code.enter(done);
        self.code.param(done, Type::Float)
    }

    fn integer_as_float(&mut self, value: Value, integers: Integers, otherwise: Block) -> Value {
        let [word] = self.require_small([value], otherwise);
        let integer = self.untag_integer(word);
        if integers == Integers::MustBeExact
            && !self.facts(value).range.is_within(Range::new(-EXACT, EXACT))
        {
            let shifted = self.code.binary_with(Binary::Add, integer, EXACT);
            let is_exact = self.code.compare_with(Comparison::Below, shifted, 2 * EXACT);
            self.code.require(is_exact, otherwise);
        }
        self.code.unary(Unary::WordToFloat, integer)
    }

    pub(super) fn compare_floats(
        &mut self,
        comparison: Comparison,
        operands: [Value; 2],
        otherwise: Block,
    ) -> Value {
        let [a, b] =
            operands.map(|operand| self.require_float(operand, Integers::MustBeExact, otherwise));
        let held = operands.map(|operand| self.held(operand));
        if held.into_iter().any(|held| self.code.type_of(held) == Type::Float) {
            let is_ordered = self.code.compare(Comparison::FloatOrdered, a, b);
            self.code.require(is_ordered, otherwise);
        }
        self.code.compare(comparison, a, b)
    }
}
