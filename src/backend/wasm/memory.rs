//! Translates loads and stores.

use wasm_encoder::MemArg;

use super::STATE;
use super::translator::{Translator, at};
use crate::backend::data::global_offset;
use crate::ir::{Access, Global, Type, Value};

impl Translator<'_, '_> {
    pub(super) fn access(&mut self, value: Value, access: Access) {
        let args = &self.function[value].args;
        self.push_address(args[0]);
        if access.is_indexed() {
            self.push_address(args[1]);
            // An index is doubled already.
            self.out().i32_const(access.stride().ilog2() as i32 - 1).i32_shl().i32_add();
        }
        // An instruction's own offset does not wrap, so the address before it must not be negative.
        let offset = u32::try_from(access.offset).ok().filter(|&offset| offset <= STATE);
        if offset.is_none() {
            self.out().i32_const(access.offset).i32_add();
        }
        let place = at(offset.unwrap_or(0));
        match self.function[value].ty {
            _ if !access.is_half_word() => self.load_or_store(value, place),
            Type::Unit => {
                self.push(args[args.len() - 1]);
                self.out().i64_store32(place);
            }
            _ => _ = self.out().i64_load32_u(place),
        }
    }

    pub(super) fn global(&mut self, value: Value, global: Global) {
        self.out().i32_const(0);
        self.load_or_store(value, at(STATE + global_offset(global) as u32));
    }

    fn push_address(&mut self, word: Value) {
        if let Some(constant) = self.constant_word(word) {
            self.out().i32_const(constant as i32);
        } else {
            self.push(word);
            self.out().i32_wrap_i64();
        }
    }

    fn load_or_store(&mut self, value: Value, place: MemArg) {
        let instruction = &self.function[value];
        match instruction.ty {
            Type::Unit => {
                let stored = instruction.args[instruction.args.len() - 1];
                self.push(stored);
                self.store(self.function[stored].ty, place);
            }
            ty => self.load(ty, place),
        }
    }

    pub(super) fn load(&mut self, ty: Type, place: MemArg) {
        match ty {
            Type::Unit => self.out().drop(),
            Type::Bool | Type::Byte => self.out().i32_load8_u(place),
            Type::HalfWord => self.out().i32_load(place),
            Type::Word | Type::Dyn => self.out().i64_load(place),
            Type::Float => self.out().f64_load(place),
            Type::Single => self.out().f32_load(place),
            Type::Vector => unreachable!("{}", super::NO_VECTORS),
        };
    }

    pub(super) fn store(&mut self, ty: Type, place: MemArg) {
        match ty {
            Type::Unit => self.out().drop(),
            Type::Bool | Type::Byte => self.out().i32_store8(place),
            Type::HalfWord => self.out().i32_store(place),
            Type::Word | Type::Dyn => self.out().i64_store(place),
            Type::Float => self.out().f64_store(place),
            Type::Single => self.out().f32_store(place),
            Type::Vector => unreachable!("{}", super::NO_VECTORS),
        };
    }
}
