//! Float arithmetic in machine registers.
//!
//! A `FLOAT` can outgrow binary64, and the runtime must then redo the operation. Checking each
//! operation would be slow. But infinities and NaNs survive further arithmetic, and a float that
//! has outgrown binary64 is held as a NaN. So a whole expression is computed unchecked, and the
//! runtime redoes all of it only if the result is not finite.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::Expander;
use super::numbers::{EXACT, Integers};
use super::paths::Slow;
use super::representation::{Form, Held};
use crate::abi::types::{BuiltinType, NumberType};
use crate::ir::Interval;
use crate::ir::{Binary, Block, Comparison, Emit, Op, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Facts, Kinds};

/// The most operations that share one check.
const LARGEST_EXPRESSION: usize = 24;

/// The numbers that a plain `FLOAT` mixes with in an operation that may also yield something else.
pub const PLAIN: Kinds = Kinds::of([Kinds::INTEGER, Kinds::FLOAT]);

/// What does the work of a routine on machine floats.
pub fn machine_op(routine: Routine) -> Option<Op> {
    Some(match routine {
        Routine::Add => Op::Binary(Binary::FloatAdd),
        Routine::Subtract => Op::Binary(Binary::FloatSubtract),
        Routine::Multiply => Op::Binary(Binary::FloatMultiply),
        Routine::Divide => Op::Binary(Binary::FloatDivide),
        Routine::Negate => Op::Unary(Unary::FloatNegate),
        Routine::Abs => Op::Unary(Unary::FloatAbs),
        Routine::Sqrt => Op::Unary(Unary::FloatSqrt),
        Routine::FloorDivide => Op::Runtime(Routine::FloatFloorDivide),
        Routine::Modulo => Op::Runtime(Routine::FloatModulo),
        Routine::Pow => Op::Runtime(Routine::FloatPow),
        Routine::Sin => Op::Runtime(Routine::FloatSin),
        Routine::Cos => Op::Runtime(Routine::FloatCos),
        Routine::Tan => Op::Runtime(Routine::FloatTan),
        Routine::Asin => Op::Runtime(Routine::FloatAsin),
        Routine::Acos => Op::Runtime(Routine::FloatAcos),
        Routine::Atan2 => Op::Runtime(Routine::FloatAtan2),
        Routine::Exp => Op::Runtime(Routine::FloatExp),
        Routine::Log => Op::Runtime(Routine::FloatLog),
        _ => return None,
    })
}

impl<'a> Expander<'a> {
    /// The routine and the operands of a call that may be done on machine floats.
    fn float_op(&self, value: Value) -> Option<(Routine, &'a [Value])> {
        let (Op::Runtime(routine), args) = (self.old[value].op, self.args(value)) else {
            return None;
        };
        if routine == Routine::Cast
            && self.old.as_constant(args[1]) == Some(BuiltinType::FLOAT.code())
        {
            return Some((routine, &args[..1]));
        }
        machine_op(routine).map(|_| (routine, args))
    }

    /// Whether `value` is always a float, and may be computed on machine floats.
    pub(super) fn is_float_operation(&self, value: Value) -> bool {
        let takes_numbers = |(_, operands)| self.all_may_be(operands, Kinds::REAL);
        self.facts(value).is(Kinds::FLOAT) && self.float_op(value).is_some_and(takes_numbers)
    }

    /// Whether `value` may be an integer, but floats would give the same number, and no negative zero.
    fn is_exact_in_floats(&self, value: Value) -> bool {
        let is_exact = |value: Value| {
            let facts = self.facts(value);
            facts.is(PLAIN) && facts.range.is_within(Interval::new(-EXACT, EXACT))
        };
        let is_natural = |&value: &Value| self.facts(value).range.low() >= 0;
        let has_right_sign = match self.float_op(value) {
            Some((Routine::Add | Routine::Subtract | Routine::Abs, _)) => true,
            Some((Routine::Multiply, factors)) => {
                factors[0] == factors[1] || factors.iter().all(is_natural)
            }
            _ => false,
        };
        has_right_sign
            && self.facts(value).may_be(Kinds::FLOAT)
            && self.args(value).iter().copied().chain([value]).all(is_exact)
    }

    /// Whether the values may be compared as machine floats.
    pub(super) fn may_mix_with_float(&self, values: &[Value]) -> bool {
        self.all_may_be(values, Kinds::REAL) && self.any_may_be(values, Kinds::REAL - Kinds::WHOLE)
    }

    /// For an operation that may also yield something else.
    pub(super) fn has_float_path(&self, call: Value) -> bool {
        let mixes = |(_, operands)| {
            self.all_may_be(operands, PLAIN) && self.any_may_be(operands, Kinds::FLOAT)
        };
        self.float_op(call).is_some_and(mixes)
    }

    /// Whether the numbers in `block` that may be floats probably are. Integers that are added up
    /// beside a float for infinity are the other case.
    pub(super) fn computes_with_floats(&self, block: Block) -> bool {
        let is_sign =
            |&value: &Value| self.is_float_operation(value) || self.facts(value).suits_nan_boxing();
        self.old[block].body.iter().any(is_sign)
    }

    /// Finds the operations that can be merged into the expression of their only user, because
    /// nothing between the two can fail or have an effect.
    pub(super) fn defer_float_operations(&mut self, block: Block, uses: &SecondaryMap<Value, u32>) {
        let old = self.old;
        let mut waiting_sizes = FxHashMap::<Value, usize>::default();
        let (mut line, mut merges) = (None, Vec::new());
        for &value in &old[block].body {
            let is_float_operation =
                self.is_float_operation(value) || self.is_exact_in_floats(value);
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
                    merges.push((*arg, value));
                    size += more;
                }
            }
            if uses[value] == 1 {
                waiting_sizes.insert(value, size);
            } else {
                waiting_sizes.clear();
            }
        }
        // Only a float can be at the root of an expression.
        for (operand, user) in merges.into_iter().rev() {
            if self.deferred.contains(user) || self.is_float_operation(user) {
                self.deferred.insert(operand);
            }
        }
    }

    pub(super) fn float_expression(&mut self, root: Value) -> Held {
        self.path(root, Form::FLOAT, Slow::MaySucceed, |this, slow| {
            let result = this.unchecked(root, Kinds::REAL, slow);
            this.require_finite(result, slow);
            Held::float(result)
        })
    }

    /// The result of an operation whose operands are not both small integers.
    pub(super) fn mixed_float_path(&mut self, call: Value, form: Form, otherwise: Block) -> Held {
        let result = self.unchecked(call, PLAIN, otherwise);
        if form == Form::TAGGED {
            return self.encode_float(result, otherwise).into();
        }
        self.require_finite(result, otherwise);
        Held::float(result)
    }

    /// Dividing two integers rounds only once. Dividing a float by a power of two is exact, so there the
    /// dividend may be rounded instead.
    pub(super) fn integers_for(&self, routine: Routine, operands: &[Value]) -> Integers {
        let is_power_of_two = |divisor: i64| divisor.unsigned_abs().is_power_of_two();
        let rounds_twice = routine == Routine::Divide
            && self.all_may_be(operands, Kinds::WHOLE)
            && !self.known_integer(operands[1]).is_some_and(is_power_of_two);
        match rounds_twice {
            true => Integers::MustBeExact,
            false => Integers::MayBeRounded,
        }
    }

    fn unchecked(&mut self, value: Value, kinds: Kinds, otherwise: Block) -> Value {
        let (routine, operands) = self.float_op(value).expect("it is a float operation");
        let divides = routine == Routine::Divide;
        let integers = self.integers_for(routine, operands);
        let float = |&operand: &Value| match self.deferred.contains(operand) {
            true => self.unchecked(operand, kinds, otherwise),
            false => self.require_float(operand, kinds, integers, otherwise),
        };
        let floats = Vec::from_iter(operands.iter().map(float));
        if divides && self.deferred.contains(operands[1]) {
            // Dividing by an infinity would hide it.
            self.require_finite(floats[1], otherwise);
        }
        if self.is_square(value) {
            return self.code.binary(Binary::FloatMultiply, floats[0], floats[0]);
        }
        let is_modulus = |divisor: &Facts| {
            divisor.is(Kinds::INTEGER) && divisor.range.is_within(Interval::new(1, EXACT))
        };
        if routine == Routine::Modulo && is_modulus(self.facts(operands[1])) {
            let [modulus] = self.require_small([operands[1]], otherwise);
            let modulus = self.untag_integer(modulus);
            return self.modulo_integer(floats[0], modulus, otherwise);
        }
        self.apply_to_floats(routine, &floats, otherwise)
    }

    /// `Modulo` of a machine float by a positive machine word. Below 2^53, the float's whole part can be
    /// divided as an integer, and taking a multiple away is exact.
    fn modulo_integer(&mut self, float: Value, modulus: Value, otherwise: Block) -> Value {
        self.require_size_below(float, EXACT as f64, otherwise);
        let code = &mut self.code;
        let whole = code.unary(Unary::FloatToWord, float);
        let quotient = code.binary(Binary::Divide, whole, modulus);
        let multiple = code.multiply(quotient, modulus);
        let [multiple, modulus] = [multiple, modulus].map(|it| code.unary(Unary::WordToFloat, it));
        let rest = code.binary(Binary::FloatSubtract, float, multiple);
        let zero = code.constant(Type::Float, 0);
        let is_negative = code.compare(Comparison::FloatLess, rest, zero);
        // Adding zero drops the sign of a zero.
        let correction = code.select(is_negative, modulus, zero);
        code.binary(Binary::FloatAdd, rest, correction)
    }

    /// Takes machine floats of the new function. A cast leaves its one as it is.
    pub(super) fn apply_to_floats(
        &mut self,
        routine: Routine,
        floats: &[Value],
        otherwise: Block,
    ) -> Value {
        let Some(op) = machine_op(routine) else { return floats[0] };
        if let Op::Runtime(_) = op {
            // These may give a finite result for operands that are not.
            floats.iter().for_each(|&float| self.require_finite(float, otherwise));
        }
        self.code.emit(op, floats)
    }

    /// `float` is of the new function.
    pub(super) fn require_finite(&mut self, float: Value, otherwise: Block) {
        self.require_size_below(float, f64::INFINITY, otherwise);
    }

    pub(super) fn require_size_below(&mut self, float: Value, limit: f64, otherwise: Block) {
        let size = self.code.unary(Unary::FloatAbs, float);
        let is_below = self.code.compare_with(Comparison::FloatLess, size, limit.to_bits() as i64);
        self.code.require(is_below, otherwise);
    }

    pub(super) fn compare_floats(
        &mut self,
        comparison: Comparison,
        operands: [Value; 2],
        otherwise: Block,
    ) -> Value {
        let [a, b] = operands.map(|operand| {
            let float = self.require_float(operand, Kinds::REAL, Integers::MustBeExact, otherwise);
            if self.is_float_operation(operand) {
                self.require_finite(float, otherwise); // Free, where its own such test has passed.
            }
            float
        });
        let may_be_nan = |operand| {
            self.known_float(operand).is_none()
                && !self.is_float_operation(operand)
                && matches!(
                    self.held(operand),
                    Held::Unboxed(NumberType::Float, _) | Held::Mixed(..) | Held::NanBoxed(_)
                )
        };
        if operands.into_iter().any(may_be_nan) {
            let is_ordered = self.code.compare(Comparison::FloatOrdered, a, b);
            self.code.require(is_ordered, otherwise);
        }
        let are_singles = self.any_may_be(&operands, Kinds::number(NumberType::SingleFloat))
            && operands.into_iter().all(|operand| self.is_single(operand, Kinds::REAL));
        let [a, b] = [a, b].map(|float| match are_singles {
            true => self.code.unary(Unary::FloatToSingle, float),
            false => float,
        });
        self.code.compare(comparison, a, b)
    }
}
