//! Arithmetic whose result is a sized number or a complex one.

use super::Expander;
use super::floats::{PLAIN, machine_op};
use super::numbers::Integers;
use super::representation::{Form, Held};
use crate::abi::tag;
use crate::abi::types::NumberType;
use crate::ir::Interval;
use crate::ir::{Binary, Block, Comparison, Emit, Op, Routine, Type, Unary, Value};
use crate::passes::analysis::infer::{Kinds, Mixture, whole_result};

const DOUBLE: Kinds = Kinds::number(NumberType::DoubleFloat);

/// An operation, with the kinds that its fast path takes for each operand.
pub struct Operation {
    pub routine: Routine,
    pub operands: Vec<(Value, Kinds)>,
    /// The type of its result.
    pub ty: NumberType,
}

impl Expander<'_> {
    fn unboxable_types(&self, values: &[Value]) -> impl DoubleEndedIterator<Item = NumberType> {
        let kinds = values.iter().fold(Kinds::NONE, |all, &value| all | self.facts(value).kinds);
        (kinds & Kinds::UNBOXABLE).number_types()
    }

    /// Whether `call` probably yields a sized or complex number, since its operands have one such type
    /// that all their others are promoted to. Operands of which nothing is known have them all.
    pub(super) fn is_probably_sized(&self, call: Value) -> bool {
        matches!(
            Vec::from_iter(self.unboxable_types(self.args(call)))[..],
            [_] | [NumberType::Float, _]
        )
    }

    /// The likeliest ways for `call` to yield a sized or complex number: one operand is of the
    /// greatest such type that any may have, and the other mixes with that.
    pub(super) fn sized_operations(&self, routine: Routine, call: Value) -> Vec<Operation> {
        let args = self.args(call);
        let Some(ty) = self.unboxable_types(args).rfind(|&ty| ty != NumberType::Float) else {
            return Vec::new();
        };
        let (exactly, lesser) = (Kinds::number(ty), Kinds::up_to(ty) - Kinds::LONG_DOUBLE);
        let has_no_path = match routine {
            Routine::Divide => ty.is_integer(),
            Routine::FloorDivide | Routine::Modulo | Routine::Abs => ty == NumberType::Complex,
            _ => false,
        };
        let may_yield_it = self.all_may_be(args, lesser) && self.facts(call).may_be(exactly);
        if has_no_path || !may_yield_it {
            return Vec::new();
        }
        let leaders = match args.iter().position(|&arg| self.facts(arg).is(exactly)) {
            Some(sure) => vec![sure],
            None => {
                (0..args.len()).filter(|&index| self.facts(args[index]).may_be(exactly)).collect()
            }
        };
        let led_by = |leader| {
            let operand = |(index, &arg)| (arg, if index == leader { exactly } else { lesser });
            Operation { routine, operands: args.iter().enumerate().map(operand).collect(), ty }
        };
        leaders.into_iter().map(led_by).collect()
    }

    /// Whether `call` may yield a `FLOAT` or a `DOUBLE FLOAT`, of operands that have no other size.
    pub(super) fn mixes_floats_with_doubles(&self, routine: Routine, call: Value) -> bool {
        let is_unsized = |&arg: &Value| self.facts(arg).is(PLAIN | DOUBLE | Kinds::NIL);
        self.has_float_path(call)
            && matches!(machine_op(routine), Some(Op::Binary(_) | Op::Unary(_)))
            && self.natural_form(call) == Form::Mixed(Mixture::Sized)
            && self.args(call).iter().all(is_unsized)
    }

    /// Such a call, whose operands are not both small integers. The arithmetic is the same for both types.
    pub(super) fn on_either_float(
        &mut self,
        routine: Routine,
        call: Value,
        otherwise: Block,
    ) -> Held {
        let integers = self.integers_for(routine, self.args(call));
        let (mut floats, mut is_double) = (Vec::new(), self.code.boolean(false));
        for &operand in self.args(call) {
            floats.push(self.require_float(operand, PLAIN | DOUBLE, integers, otherwise));
            let has_size = self.is_number(operand, NumberType::DoubleFloat);
            is_double = self.code.binary(Binary::Or, is_double, has_size);
        }
        let float = self.apply_to_floats(routine, &floats, otherwise);
        self.sized_float(NumberType::DoubleFloat, float, otherwise);
        let [double, plain] = [NumberType::DoubleFloat, NumberType::Float]
            .map(|ty| self.code.word(tag::mixed(ty) as i64));
        Held::Mixed(Mixture::Sized, [float, self.code.select(is_double, double, plain)])
    }

    pub(super) fn on_sized(&mut self, operation: &Operation, otherwise: Block) -> Held {
        match operation.ty {
            NumberType::Complex => self.on_complex(operation, otherwise),
            NumberType::LongerInteger => self.on_wide(operation, otherwise),
            ty if ty.is_integer() => {
                let (integer, range) = self.on_sized_integers(operation, otherwise);
                self.sized_integer(ty, integer, range, otherwise)
            }
            ty => {
                let float = self.on_sized_floats(operation, otherwise);
                if self.cannot_grow(operation) {
                    return Held::number(ty, self.rounded_to(ty, float));
                }
                self.sized_float(ty, float, otherwise)
            }
        }
    }

    /// Whether the result is no larger than an operand of its own type.
    fn cannot_grow(&mut self, &Operation { routine, ref operands, ty }: &Operation) -> bool {
        let is_sized = |index: usize| self.facts(operands[index].0).is(Kinds::number(ty));
        let (left_is_sized, right_is_sized) = (is_sized(0), is_sized(operands.len() - 1));
        let mut size = |index: usize| self.known_float(operands[index].0).map(f64::abs);
        match routine {
            Routine::Negate | Routine::Abs => left_is_sized,
            Routine::Multiply if left_is_sized => size(1).is_some_and(|size| size <= 1.0),
            Routine::Multiply if right_is_sized => size(0).is_some_and(|size| size <= 1.0),
            Routine::Divide if left_is_sized => size(1).is_some_and(|size| size >= 1.0),
            _ => false,
        }
    }

    /// The finite float that `value` always is, or that an integer rounds to.
    pub(super) fn known_float(&mut self, value: Value) -> Option<f64> {
        let Held::Unboxed(NumberType::Float, [float, _]) = self.held(value) else {
            return self.known_integer(value).map(|integer| integer as f64);
        };
        let bits = self.code.function().as_constant(float)?;
        Some(f64::from_bits(bits as u64)).filter(|float| float.is_finite())
    }

    /// The result, and what it may be.
    fn on_sized_integers(&mut self, operation: &Operation, otherwise: Block) -> (Value, Interval) {
        let Operation { routine, ref operands, .. } = *operation;
        let integers = Vec::from_iter(
            operands.iter().map(|&(value, kinds)| self.require_integer(value, kinds, otherwise)),
        );
        let &[a, b] = &integers[..] else {
            return (
                self.sign_change(routine, integers[0], Interval::ALL, otherwise),
                Interval::ALL,
            );
        };
        let [of_a, of_b] = [operands[0], operands[1]]
            .map(|(value, kinds)| self.facts(value).only(kinds).whole_numbers());
        let range = whole_result(routine, of_a, of_b);
        let op = match routine {
            Routine::Add => Binary::CheckedAdd,
            Routine::Subtract => Binary::CheckedSubtract,
            Routine::Multiply => Binary::CheckedMultiply,
            _ => {
                let divisor = self.known_integer(operands[1].0);
                let is_natural = of_a.low() >= 0;
                return (self.division(routine, [a, b], is_natural, divisor, otherwise), range);
            }
        };
        (self.checked(op, [a, b], range, otherwise), range)
    }

    /// The plain integer that `value` always is.
    pub(super) fn known_integer(&self, value: Value) -> Option<i64> {
        Some(self.facts(value)).filter(|facts| facts.is(Kinds::INTEGER))?.range.single()
    }

    /// A machine word in `range` as a sized integer.
    pub(super) fn sized_integer(
        &mut self,
        ty: NumberType,
        integer: Value,
        range: Interval,
        if_outside: Block,
    ) -> Held {
        match (ty, ty.bounds()) {
            (NumberType::LongerInteger, _) => return Held::Unboxed(ty, self.widen(integer)),
            (NumberType::LongInteger, _) | (_, None) => {}
            (_, Some((low, high))) if range.is_within(Interval::new(low, high)) => {}
            (_, Some((low, high))) => {
                let low = if range.low() >= 0 { 0 } else { low };
                self.require_between(integer, [low as i64, high as i64], if_outside)
            }
        }
        Held::number(ty, integer)
    }

    fn on_sized_floats(&mut self, operation: &Operation, otherwise: Block) -> Value {
        let float = |&(value, kinds): &_| {
            self.require_float(value, kinds, Integers::MayBeRounded, otherwise)
        };
        let mut floats = Vec::from_iter(operation.operands.iter().map(float));
        let divides_whole = matches!(operation.routine, Routine::FloorDivide | Routine::Modulo);
        // Where the operands are 32-bit floats, rounding once gives what rounding twice would.
        if operation.ty == NumberType::SingleFloat
            && !divides_whole
            && operation.operands.iter().all(|&(value, kinds)| self.is_single(value, kinds))
        {
            floats
                .iter_mut()
                .for_each(|float| *float = self.code.unary(Unary::FloatToSingle, *float));
        }
        self.apply_to_floats(operation.routine, &floats, otherwise)
    }

    /// Whether a 32-bit float can hold `value` exactly, if it is one of the `kinds`.
    pub(super) fn is_single(&mut self, value: Value, kinds: Kinds) -> bool {
        const EXACT: i64 = 1 << f32::MANTISSA_DIGITS;
        let facts = self.facts(value).only(kinds);
        if facts.is(Kinds::FLOAT) {
            return self.known_float(value).is_some_and(|float| f64::from(float as f32) == float);
        }
        facts.is(Kinds::number(NumberType::SingleFloat) | Kinds::up_to(NumberType::ShortInteger))
            && facts.range.is_within(Interval::new(-EXACT, EXACT))
    }

    fn rounded_to(&mut self, ty: NumberType, float: Value) -> Value {
        match (ty, self.code.type_of(float)) {
            (NumberType::SingleFloat, Type::Float) => self.code.unary(Unary::FloatToSingle, float),
            _ => float,
        }
    }

    /// A machine float of either size as a sized float.
    pub(super) fn sized_float(&mut self, ty: NumberType, float: Value, if_outside: Block) -> Held {
        let float = self.rounded_to(ty, float);
        let (least, _) = ty.bounds().expect("it is a sized type");
        let limit = self.code.constant_like(float, (-least as f64).to_bits() as i64);
        let size = self.code.unary(Unary::FloatAbs, float);
        let fits = self.code.compare(Comparison::FloatLessOrEqual, size, limit);
        self.code.require(fits, if_outside);
        Held::number(ty, float)
    }
}
