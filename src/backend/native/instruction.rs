//! Translates single instructions to Cranelift's IR.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, F64X2, I8, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::function::Translator;
use super::symbols::machine_type;
use crate::backend::data::global_offset;
use crate::ir::{Binary, Instruction, Mark, Op, Type, Unary, Value};

impl Translator<'_, '_> {
    pub(super) fn instruction(&mut self, value: Value) -> Option<clif::Value> {
        let instruction = &self.function[value];
        let args = &instruction.args;
        let Some(ty) = machine_type(instruction.ty) else {
            self.effect(instruction);
            return None;
        };
        Some(match instruction.op {
            Op::Unary(Unary::Overflowed) => self.overflows[&args[0]],
            Op::Unary(Unary::Not) => self.opposite(args[0]),
            Op::Unary(Unary::Extend) => self.extended(args[0]),
            Op::Unary(Unary::Truncate) => self.operand(args[0]),
            Op::Unary(Unary::Reciprocal) => self.reciprocal(args[0]),
            Op::Unary(op) => self.unary(op, args[0]),
            Op::Binary(op) => self.binary(op, value),
            Op::Compare(comparison) => self.comparison(comparison, args),
            Op::Select => self.select(value),
            Op::LoadGlobal(global) if instruction.ty == Type::Byte => {
                let byte = self.out.load_state(I8, global_offset(global));
                self.out.builder.ins().uextend(ty, byte)
            }
            Op::LoadGlobal(global) => self.out.load_state(ty, global_offset(global)),
            op => unreachable!("{op:?} is not a machine instruction"),
        })
    }

    /// An instruction that yields nothing.
    fn effect(&mut self, instruction: &Instruction) {
        match instruction.op {
            Op::StoreGlobal(global) => {
                let stored = self.exact_operand(instruction.args[0]);
                self.out.store_state(global_offset(global), stored)
            }
            Op::Mark(Mark::Statement(_)) => {
                // Any instruction would do, so long as every statement has one to stop at.
                self.stored = None;
                self.store_position(instruction.at);
            }
            Op::Mark(Mark::Assigned(name)) => {
                let assigned = self.exact_operand(instruction.args[0]);
                self.keep_copy(name, assigned)
            }
            Op::Mark(Mark::Outcome(_)) | Op::Clobber(_) => {}
            op => unreachable!("{op:?} is not a machine instruction"),
        }
    }

    fn unary(&mut self, op: Unary, operand: Value) -> clif::Value {
        let operand = self.operand(operand);
        let needs_mask =
            self.out.symbols.is_x86() && self.out.builder.func.dfg.value_type(operand) == F64;
        let ins = self.out.builder.ins();
        match op {
            Unary::FloatNegate if needs_mask => {
                let sign = self.loaded_float(i64::MIN);
                self.out.builder.ins().bxor(sign, operand)
            }
            Unary::FloatAbs if needs_mask => {
                let all_but_sign = self.loaded_float(i64::MAX);
                self.out.builder.ins().band(all_but_sign, operand)
            }
            Unary::SingleToBits => {
                let bits = ins.bitcast(I32, MemFlagsData::new(), operand);
                self.out.builder.ins().uextend(I64, bits)
            }
            Unary::CountOnes => ins.popcnt(operand),
            Unary::LeadingZeros => ins.clz(operand),
            Unary::FloatNegate => ins.fneg(operand),
            Unary::FloatAbs => ins.fabs(operand),
            Unary::FloatSqrt => ins.sqrt(operand),
            Unary::FloatToSingle => ins.fdemote(F32, operand),
            Unary::SingleToFloat => ins.fpromote(F64, operand),
            Unary::WordToFloat => ins.fcvt_from_sint(F64, operand),
            Unary::FloatToWord => ins.fcvt_to_sint_sat(I64, operand),
            Unary::FloatToBits => ins.bitcast(I64, MemFlagsData::new(), operand),
            Unary::BitsToFloat => ins.bitcast(F64, MemFlagsData::new(), operand),
            Unary::Splat => ins.splat(F64X2, operand),
            Unary::Not
            | Unary::Overflowed
            | Unary::Extend
            | Unary::Truncate
            | Unary::Reciprocal => {
                unreachable!("{op:?} takes its operand in another form")
            }
        }
    }

    fn reciprocal(&mut self, byte: Value) -> clif::Value {
        let index = self.extended(byte);
        let table = self.out.symbols.constants.reciprocals();
        let constants = self.out.address_of(self.out.symbols.constants_symbol);
        let builder = &mut self.out.builder;
        let offset = builder.ins().ishl_imm_u(index, 2);
        let address = builder.ins().iadd(constants, offset);
        builder.ins().uload32(MemFlagsData::trusted(), address, table as i32)
    }

    fn binary(&mut self, op: Binary, value: Value) -> clif::Value {
        let [a, b] = self.binary_operands(op, value);
        let is_x86 = self.out.symbols.is_x86();
        let ins = self.out.builder.ins();
        match op {
            Binary::Add => ins.iadd(a, b),
            Binary::Subtract => ins.isub(a, b),
            Binary::Multiply => ins.imul(a, b),
            Binary::CheckedAdd | Binary::CheckedSubtract | Binary::CheckedMultiply => {
                let (result, overflowed) = self.checked(op, a, b);
                self.overflows.insert(value, overflowed);
                result
            }
            Binary::MultiplyHigh => ins.umulhi(a, b),
            Binary::SignedMultiplyHigh => ins.smulhi(a, b),
            Binary::Divide => ins.sdiv(a, b),
            Binary::Remainder if is_x86 => self.remainder_on_x86(a, b),
            Binary::Remainder => ins.srem(a, b),
            Binary::NaturalDivide => ins.udiv(a, b),
            Binary::NaturalRemainder => ins.urem(a, b),
            Binary::And => ins.band(a, b),
            Binary::Or => ins.bor(a, b),
            Binary::Xor => ins.bxor(a, b),
            Binary::ShiftLeft => ins.ishl(a, b),
            Binary::ShiftRight => ins.ushr(a, b),
            Binary::SignedShiftRight => ins.sshr(a, b),
            Binary::RotateLeft => ins.rotl(a, b),
            Binary::FloatAdd => ins.fadd(a, b),
            Binary::FloatSubtract => ins.fsub(a, b),
            Binary::FloatMultiply => ins.fmul(a, b),
            Binary::FloatDivide => ins.fdiv(a, b),
        }
    }

    /// Cranelift's signed remainder jumps over a case for -1 each time. The unsigned one runs straight.
    fn remainder_on_x86(&mut self, a: clif::Value, b: clif::Value) -> clif::Value {
        let builder = &mut self.out.builder;
        let [signed, unsigned, done] = [(); 3].map(|()| builder.create_block());
        let is_negative = builder.ins().icmp_imm_s(IntCC::SignedLessThan, a, 0);
        builder.ins().brif(is_negative, signed, &[], unsigned, &[]);
        builder.set_cold_block(signed);
        for block in [signed, unsigned] {
            builder.switch_to_block(block);
            let rest =
                if block == signed { builder.ins().srem(a, b) } else { builder.ins().urem(a, b) };
            builder.ins().jump(done, &[rest.into()]);
        }
        builder.switch_to_block(done);
        builder.append_block_param(done, I64)
    }

    /// The result, and whether it overflowed.
    fn checked(
        &mut self,
        op: Binary,
        a: clif::Value,
        b: clif::Value,
    ) -> (clif::Value, clif::Value) {
        let has_flags = !self.out.symbols.is_riscv();
        let builder = &mut self.out.builder;
        match op {
            Binary::CheckedAdd if has_flags => builder.ins().sadd_overflow(a, b),
            Binary::CheckedSubtract if has_flags => builder.ins().ssub_overflow(a, b),
            _ if has_flags => builder.ins().smul_overflow(a, b),
            Binary::CheckedMultiply => {
                let (low, high) = (builder.ins().imul(a, b), builder.ins().smulhi(a, b));
                let sign = builder.ins().sshr_imm_u(low, 63);
                (low, builder.ins().icmp(IntCC::NotEqual, high, sign))
            }
            _ => {
                // Unless it overflows, the result falls exactly when `b` should make it fall.
                let (result, lowering) = match op {
                    Binary::CheckedAdd => (builder.ins().iadd(a, b), IntCC::SignedLessThan),
                    _ => (builder.ins().isub(a, b), IntCC::SignedGreaterThan),
                };
                let fell = builder.ins().icmp(IntCC::SignedLessThan, result, a);
                let should_fall = builder.ins().icmp_imm_s(lowering, b, 0);
                (result, builder.ins().bxor(fell, should_fall))
            }
        }
    }
}
