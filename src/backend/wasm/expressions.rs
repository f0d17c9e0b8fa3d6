//! Puts values on the operand stack: constants, locals, and trees of arithmetic and comparisons.

use wasm_encoder::{Encode, Instruction as I, InstructionSink, ValType};

use super::translator::{Translator, at};
use super::{Module, STATE, value_type};
use crate::ir::{Binary, Comparison, Op, Routine, Type, Unary, Value};

impl Translator<'_, '_> {
    pub(super) fn push(&mut self, value: Value) {
        let (op, ty) = (self.function[value].op, self.function[value].ty);
        match (op, value_type(ty)) {
            (_, None) => {}
            (Op::Constant(bits), _) if ty == Type::Float => {
                _ = self.out().f64_const(f64::from_bits(bits as u64).into())
            }
            (Op::Constant(bits), _) if ty == Type::Single => {
                _ = self.out().f32_const((f64::from_bits(bits as u64) as f32).into())
            }
            (Op::Constant(bits), Some(ValType::I32)) => _ = self.out().i32_const(bits as i32),
            _ if let Some(word) = self.constant_word(value) => _ = self.out().i64_const(word),
            _ if self.trees.is_inner(value) => self.compute(value),
            _ => {
                let local = self.locals.of(value);
                self.out().local_get(local);
            }
        }
    }

    /// The bits of a word that belongs to no block.
    pub(super) fn constant_word(&mut self, value: Value) -> Option<i64> {
        let Module { program, linker, constants, .. } = &mut *self.module;
        match self.function[value].op {
            Op::Constant(bits) => Some(bits),
            Op::State => Some(STATE.into()),
            Op::Data(id) => Some(
                i64::from(linker.constants_start()) + constants.offset(id, &program.tables) as i64,
            ),
            _ => None,
        }
    }

    /// Does an instruction that can be part of a tree, and leaves its result on the operand stack.
    pub(super) fn compute(&mut self, value: Value) {
        let instruction = &self.function[value];
        let args = &instruction.args[..];
        match instruction.op {
            Op::Unary(op) => self.unary(op, args[0]),
            Op::Binary(op) => self.binary(op, args[0], args[1]),
            Op::Compare(comparison) => self.compare(comparison, args[0], args[1]),
            Op::Select => {
                [args[1], args[2], args[0]].into_iter().for_each(|arg| self.push(arg));
                self.out().select();
            }
            Op::Runtime(routine) => self.bare_routine(routine, args),
            op => unreachable!("{op:?} is not a machine instruction"),
        }
    }

    /// Only the call, which is all that a pure routine needs.
    pub(super) fn bare_routine(&mut self, routine: Routine, args: &[Value]) {
        args.iter().for_each(|&arg| self.push(arg));
        let index = self.module.linker.index_of(routine.symbol());
        self.out().call(index);
    }

    fn write(&mut self, instruction: I) {
        instruction.encode(&mut self.code);
    }

    /// Writes the first instruction for a word or a `Float`, and the second for anything smaller.
    fn write_for(&mut self, ty: Type, [large, small]: [I; 2]) {
        self.write(if matches!(ty, Type::Word | Type::Dyn | Type::Float) { large } else { small });
    }

    fn unary(&mut self, op: Unary, operand: Value) {
        if op == Unary::Overflowed {
            return self.overflowed(operand);
        }
        self.push(operand);
        let ty = self.function[operand].ty;
        match op {
            Unary::Not => self.write(I::I32Eqz),
            Unary::Extend => self.write(I::I64ExtendI32U),
            Unary::Truncate => _ = self.out().i32_wrap_i64().i32_const(0xff).i32_and(),
            Unary::Reciprocal => {
                let table = self.module.linker.constants_start()
                    + self.module.constants.reciprocals() as u32;
                self.out().i32_const(2).i32_shl().i64_load32_u(at(table));
            }
            Unary::CountOnes => self.write(I::I64Popcnt),
            Unary::LeadingZeros => self.write(I::I64Clz),
            Unary::FloatNegate => self.write_for(ty, [I::F64Neg, I::F32Neg]),
            Unary::FloatAbs => self.write_for(ty, [I::F64Abs, I::F32Abs]),
            Unary::FloatSqrt => self.write_for(ty, [I::F64Sqrt, I::F32Sqrt]),
            Unary::FloatToSingle => self.write(I::F32DemoteF64),
            Unary::SingleToFloat => self.write(I::F64PromoteF32),
            Unary::WordToFloat => self.write(I::F64ConvertI64S),
            Unary::FloatToWord => self.write_for(ty, [I::I64TruncSatF64S, I::I64TruncSatF32S]),
            Unary::FloatToBits => self.write(I::I64ReinterpretF64),
            Unary::SingleToBits => {
                self.write(I::I32ReinterpretF32);
                self.write(I::I64ExtendI32U);
            }
            Unary::BitsToFloat => self.write(I::F64ReinterpretI64),
            Unary::Splat => unreachable!("{}", super::NO_VECTORS),
            Unary::Overflowed => unreachable!("it looks at how its operand was made"),
        }
    }

    fn overflowed(&mut self, result: Value) {
        let (Op::Binary(op), &[a, b]) = (self.function[result].op, &self.function[result].args[..])
        else {
            unreachable!("only arithmetic overflows")
        };
        if op.unchecked() == Binary::Multiply {
            // A product that wrapped is at least 2^64 from the true one, which rounding cannot hide.
            for (operand, then) in [(a, None), (b, Some(I::F64Mul)), (result, Some(I::F64Sub))] {
                self.push(operand);
                self.write(I::F64ConvertI64S);
                then.into_iter().for_each(|instruction| self.write(instruction));
            }
            self.out().f64_abs().f64_const((i64::MAX as f64).into()).f64_gt();
            return;
        }
        // A sum overflows if its sign differs from those of both terms.
        let (sum, terms) =
            if op.unchecked() == Binary::Add { (result, [a, b]) } else { (a, [result, b]) };
        for term in terms {
            self.push(sum);
            self.push(term);
            self.write(I::I64Xor);
        }
        self.out().i64_and().i64_const(0).i64_lt_s();
    }

    fn binary(&mut self, op: Binary, left: Value, right: Value) {
        use Binary::*;
        self.push(left);
        self.push(right);
        let instructions = match op {
            MultiplyHigh | SignedMultiplyHigh => {
                return self.multiply_high(op == SignedMultiplyHigh);
            }
            Add | CheckedAdd => [I::I64Add, I::I32Add],
            Subtract | CheckedSubtract => [I::I64Sub, I::I32Sub],
            Multiply | CheckedMultiply => [I::I64Mul, I::I32Mul],
            Divide => [I::I64DivS, I::I32DivS],
            Remainder => [I::I64RemS, I::I32RemS],
            NaturalDivide => [I::I64DivU, I::I32DivU],
            NaturalRemainder => [I::I64RemU, I::I32RemU],
            And => [I::I64And, I::I32And],
            Or => [I::I64Or, I::I32Or],
            Xor => [I::I64Xor, I::I32Xor],
            ShiftLeft => [I::I64Shl, I::I32Shl],
            ShiftRight => [I::I64ShrU, I::I32ShrU],
            SignedShiftRight => [I::I64ShrS, I::I32ShrS],
            RotateLeft => [I::I64Rotl, I::I32Rotl],
            FloatAdd => [I::F64Add, I::F32Add],
            FloatSubtract => [I::F64Sub, I::F32Sub],
            FloatMultiply => [I::F64Mul, I::F32Mul],
            FloatDivide => [I::F64Div, I::F32Div],
        };
        let ty = self.function[left].ty;
        self.write_for(ty, instructions);
        if matches!(ty, Type::Bool | Type::Byte)
            && matches!(op, Add | Subtract | Multiply | ShiftLeft)
        {
            self.out().i32_const(ty.wrap(-1) as i32).i32_and();
        }
    }

    /// The upper word of the product of the two on the operand stack, by long multiplication of halves.
    fn multiply_high(&mut self, is_signed: bool) {
        const LOW: i64 = 0xffff_ffff;
        let ([a, b, middle], mut out) = (self.scratch, self.out());
        let low =
            |out: &mut InstructionSink, local| _ = out.local_get(local).i64_const(LOW).i64_and();
        let high =
            |out: &mut InstructionSink, local| _ = out.local_get(local).i64_const(32).i64_shr_u();
        out.local_set(b).local_set(a);

        low(&mut out, a);
        low(&mut out, b);
        out.i64_mul().i64_const(32).i64_shr_u();
        high(&mut out, a);
        low(&mut out, b);
        out.i64_mul().i64_add().local_set(middle);

        low(&mut out, a);
        high(&mut out, b);
        out.i64_mul();
        low(&mut out, middle);
        out.i64_add().i64_const(32).i64_shr_u();
        high(&mut out, middle);
        high(&mut out, a);
        high(&mut out, b);
        out.i64_mul().i64_add().i64_add();

        // Read as unsigned, a negative factor is 2^64 too large.
        for (factor, other) in [(a, b), (b, a)].into_iter().filter(|_| is_signed) {
            out.local_get(factor).i64_const(63).i64_shr_s().local_get(other).i64_and().i64_sub();
        }
    }

    fn compare(&mut self, comparison: Comparison, left: Value, right: Value) {
        let ty = self.function[left].ty;
        self.push(left);
        self.push(right);
        let instructions = match comparison {
            Comparison::Equal => [I::I64Eq, I::I32Eq],
            Comparison::Below => [I::I64LtU, I::I32LtU],
            Comparison::Less => [I::I64LtS, I::I32LtS],
            Comparison::FloatEqual => [I::F64Eq, I::F32Eq],
            Comparison::FloatLess => [I::F64Lt, I::F32Lt],
            Comparison::FloatLessOrEqual => [I::F64Le, I::F32Le],
            Comparison::FloatOrdered => {
                // The lesser of two is a NaN if either is, and then it is not even at most infinity.
                self.write_for(ty, [I::F64Min, I::F32Min]);
                self.write_for(
                    ty,
                    [I::F64Const(f64::INFINITY.into()), I::F32Const(f32::INFINITY.into())],
                );
                [I::F64Le, I::F32Le]
            }
        };
        self.write_for(ty, instructions);
    }
}
