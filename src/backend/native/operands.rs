//! Gives Cranelift each operand in the form that its instruction wants.

use cranelift_codegen::ir::types::{F64X2, I8, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::function::Translator;
use super::symbols::machine_type;
use crate::ir::{Binary, Op, Type, Value};

impl Translator<'_, '_> {
    /// Constants are written afresh at each use, which keeps them out of registers in between.
    pub(super) fn operand(&mut self, value: Value) -> clif::Value {
        let instruction = &self.function[value];
        match (instruction.op, instruction.ty) {
            (Op::Constant(bits), Type::Float) if bits != 0 && self.out.symbols.is_x86() => {
                self.loaded_float(bits)
            }
            (Op::Constant(bits), Type::Float) => {
                self.out.builder.ins().f64const(f64::from_bits(bits as u64))
            }
            (Op::Constant(bits), Type::Single) => {
                self.out.builder.ins().f32const(f64::from_bits(bits as u64) as f32)
            }
            // Its upper bits may be anything, and a negative word can have a shorter encoding.
            (Op::Constant(bits), Type::Byte) => {
                self.out.builder.ins().iconst(I64, i64::from(bits as i8))
            }
            (Op::Constant(bits), ty) => {
                self.out.builder.ins().iconst(machine_type(ty).unwrap_or(I64), bits)
            }
            (Op::State, _) => self.out.address_of(self.out.symbols.state),
            (Op::Data(id), _) => {
                let offset = self.out.symbols.constants.offset(id, &self.program.tables);
                let constants = self.out.address_of(self.out.symbols.constants_symbol);
                self.out.builder.ins().iadd_imm_s(constants, offset as i64)
            }
            _ => self
                .copy_of(value)
                .or_else(|| self.reload(value))
                .or(self.values[value])
                .expect("a definition comes before its uses"),
        }
    }

    pub(super) fn operands(&mut self, values: &[Value]) -> Vec<clif::Value> {
        values.iter().map(|&value| self.operand(value)).collect()
    }

    /// As [`Self::operand`], but a byte has only its own bits.
    pub(super) fn exact_operand(&mut self, value: Value) -> clif::Value {
        match (self.function[value].op, self.function[value].ty) {
            (Op::Constant(bits), Type::Byte) => self.out.builder.ins().iconst(I8, bits),
            (_, Type::Byte) => {
                let word = self.operand(value);
                self.out.builder.ins().ireduce(I8, word)
            }
            _ => self.operand(value),
        }
    }

    /// A smaller integer as a word.
    pub(super) fn extended(&mut self, value: Value) -> clif::Value {
        // Loading a byte clears the rest of its register.
        if let (Op::Load(_), Type::Byte) = (self.function[value].op, self.function[value].ty) {
            return self.operand(value);
        }
        let exact = self.exact_operand(value);
        self.out.builder.ins().uextend(I64, exact)
    }

    /// On x86-64 Cranelift would make it in an integer register, where one load will do.
    pub(super) fn loaded_float(&mut self, bits: i64) -> clif::Value {
        let builder = &mut self.out.builder;
        let lanes = u128::from(bits as u64).to_le_bytes();
        let constant = builder.func.dfg.constants.insert(lanes[..].into());
        let vector = builder.ins().vconst(F64X2, constant);
        builder.ins().extractlane(vector, 0)
    }

    pub(super) fn binary_operands(&mut self, op: Binary, value: Value) -> [clif::Value; 2] {
        use Binary::{Add, And, Multiply, Or, ShiftRight, Subtract, Xor};
        let mut operands = [0, 1].map(|index| self.function[value].args[index]);
        if self.swapped.contains(value) {
            operands.reverse();
        }
        match (self.function[value].ty, op) {
            // The upper bits of their operands cannot reach the lowest byte.
            (Type::Byte, Add | Subtract | Multiply | And | Or | Xor) => {}
            (Type::Byte, ShiftRight) => return operands.map(|byte| self.extended(byte)),
            (Type::Byte, _) => unreachable!("no pass writes {op:?} of bytes"),
            _ => {}
        }
        let mut first = self.operand(operands[0]);
        if self.isolated.dividends.contains(value) {
            first = self.out.copy(first);
        }
        [first, self.last_operand(operands[1])]
    }

    /// An operand that the instruction may take straight from memory, as x86-64 does a constant.
    fn last_operand(&mut self, value: Value) -> clif::Value {
        match (self.function[value].op, self.function[value].ty) {
            (Op::Constant(bits), Type::Float) => {
                self.out.builder.ins().f64const(f64::from_bits(bits as u64))
            }
            _ => self.operand(value),
        }
    }
}
