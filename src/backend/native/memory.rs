//! Translates loads and stores, in forms that machines' addressing modes absorb.

use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::function::Translator;
use super::symbols::machine_type;
use crate::ir::{Access, Binary, Op, Type, Value};

/// Output is copied a word at a time to any address, so nothing is said of alignment.
const VALID_MEMORY: MemFlagsData = MemFlagsData::new().with_notrap();

impl Translator<'_, '_> {
    pub(super) fn access(&mut self, value: Value, access: Access) -> Option<clif::Value> {
        let instruction = &self.function[value];
        let mut address = self.operand(instruction.args[0]);
        let mut offset = access.offset;
        let near = |index: Value| i16::try_from(self.function.as_constant(index)?).ok();
        if let Some(index) = access.is_indexed().then(|| near(instruction.args[1])).flatten() {
            offset += i32::from(index) * i32::from(access.stride()) / 2;
        } else if access.is_indexed() {
            let (distance, more) = self.distance(instruction.args[1], access.stride());
            address = self.out.builder.ins().iadd(address, distance);
            offset += more;
        }
        let element = instruction.args.get(3).copied().unwrap_or(value);
        let is_half_word = access.is_half_word() && self.function[element].ty != Type::Vector;
        if let Some(ty) = machine_type(instruction.ty) {
            let ins = self.out.builder.ins();
            return Some(match instruction.ty {
                Type::Byte => ins.uload8(ty, VALID_MEMORY, address, offset),
                _ if is_half_word => ins.uload32(VALID_MEMORY, address, offset),
                _ => ins.load(ty, VALID_MEMORY, address, offset),
            });
        }
        let stored = self.exact_operand(instruction.args[instruction.args.len() - 1]);
        let ins = self.out.builder.ins();
        match is_half_word {
            true => ins.istore32(VALID_MEMORY, stored, address, offset),
            false => ins.store(VALID_MEMORY, stored, address, offset),
        };
        None
    }

    /// How far an element is from the first: a part to compute, and a constant.
    fn distance(&mut self, index: Value, stride: u8) -> (clif::Value, i32) {
        let function = self.function;
        // An index is doubled already.
        let mut shift = i64::from(stride.ilog2()) - 1;
        let (mut scaled, constant) = match function.split_constant(index) {
            _ if self.carried.contains(index) => (index, 0),
            (operand, constant) if let Ok(near) = i16::try_from(constant) => (operand, near),
            _ => (index, 0),
        };
        let constant = i32::from(constant) << shift;
        if let (Op::Binary(Binary::ShiftLeft), &[operand, more]) =
            (function[scaled].op, &function[scaled].args[..])
            && function.as_constant(more) == Some(1)
        {
            (scaled, shift) = (operand, shift + 1);
        }
        let scaled = self.operand(scaled);
        let ins = self.out.builder.ins();
        (if shift == 0 { scaled } else { ins.ishl_imm_u(scaled, shift) }, constant)
    }
}
