//! Translates comparisons, their opposites, and selects.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64X2, I32};
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::function::Translator;
use crate::ir::{Comparison, Op, Type, Unary, Value};

const BOTH_LANES: i64 = 0b11;

impl Translator<'_, '_> {
    pub(super) fn comparison(&mut self, comparison: Comparison, operands: &[Value]) -> clif::Value {
        self.compare(Condition::of(comparison), operands)
    }

    pub(super) fn select(&mut self, value: Value) -> clif::Value {
        let mut args = self.function[value].args.clone();
        let condition = if self.swapped.contains(value) {
            args.swap(1, 2);
            self.opposite(args[0])
        } else {
            self.operand(args[0])
        };
        let arms = self.operands(&args[1..]);
        self.out.builder.ins().select(condition, arms[0], arms[1])
    }

    fn compare(&mut self, condition: Condition, operands: &[Value]) -> clif::Value {
        let [a, b] = [0, 1].map(|index| self.exact_operand(operands[index]));
        let builder = &mut self.out.builder;
        match condition {
            Condition::Integer(code) => builder.ins().icmp(code, a, b),
            Condition::Float(code) if builder.func.dfg.value_type(a) == F64X2 => {
                let passed = self.lanes_that_pass(code, a, b);
                self.out.builder.ins().icmp_imm_u(IntCC::Equal, passed, BOTH_LANES)
            }
            Condition::Float(code) => builder.ins().fcmp(code, a, b),
        }
    }

    /// A bit for each lane.
    fn lanes_that_pass(&mut self, code: FloatCC, a: clif::Value, b: clif::Value) -> clif::Value {
        let masks = self.out.builder.ins().fcmp(code, a, b);
        self.out.builder.ins().vhigh_bits(I32, masks)
    }

    /// The negation of a `Bool`, in a form that a branch or a select can absorb.
    pub(super) fn opposite(&mut self, condition: Value) -> clif::Value {
        let instruction = &self.function[condition];
        if instruction.op == Op::Unary(Unary::Not) {
            return self.operand(instruction.args[0]);
        }
        let Op::Compare(comparison) = instruction.op else {
            let condition = self.operand(condition);
            return self.out.builder.ins().icmp_imm_u(IntCC::Equal, condition, 0);
        };
        let opposite = match Condition::of(comparison) {
            Condition::Integer(code) => Condition::Integer(code.complement()),
            Condition::Float(code) if self.function[instruction.args[0]].ty == Type::Vector => {
                let [a, b] = [0, 1].map(|index| self.operand(instruction.args[index]));
                let passed = self.lanes_that_pass(code, a, b);
                return self.out.builder.ins().icmp_imm_u(IntCC::NotEqual, passed, BOTH_LANES);
            }
            Condition::Float(code) => Condition::Float(code.complement()),
        };
        self.compare(opposite, &instruction.args)
    }
}

enum Condition {
    Integer(IntCC),
    Float(FloatCC),
}

impl Condition {
    fn of(comparison: Comparison) -> Self {
        match comparison {
            Comparison::Equal => Self::Integer(IntCC::Equal),
            Comparison::Below => Self::Integer(IntCC::UnsignedLessThan),
            Comparison::Less => Self::Integer(IntCC::SignedLessThan),
            Comparison::FloatEqual => Self::Float(FloatCC::Equal),
            Comparison::FloatLess => Self::Float(FloatCC::LessThan),
            Comparison::FloatLessOrEqual => Self::Float(FloatCC::LessThanOrEqual),
            Comparison::FloatOrdered => Self::Float(FloatCC::Ordered),
        }
    }
}
