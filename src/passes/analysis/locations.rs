//! Alias analysis: whether two loads or stores go to the same place.

use crate::ir::{AliasClass, Function, Op, Type, Value};

/// A place in memory, in a form that is equal for equal addresses as often as it can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Location {
    pub class: AliasClass,
    /// The address, and the part of an index that is not constant. A global has neither.
    pub base: [Option<Value>; 2],
    offset: i64,
    /// At most how many it has.
    bytes: u8,
    pub ty: Type,
}

impl Location {
    /// Where `value` loads from or stores to, if that is memory which generated code keeps track of.
    pub fn of(function: &Function, value: Value) -> Option<Self> {
        let instruction = &function[value];
        let ty = stored(function, value).map_or(instruction.ty, |stored| function[stored].ty);
        let access = match instruction.op {
            Op::LoadGlobal(global) | Op::StoreGlobal(global) => {
                return Some(Self {
                    class: AliasClass::Global(global),
                    base: [None; 2],
                    offset: 0,
                    bytes: 8,
                    ty,
                });
            }
            Op::Load(access) | Op::Store(access) => access,
            _ => return None,
        };
        if access.class.is_immutable() || access.class == AliasClass::Shared {
            return None;
        }
        let (index, constant) = match access.is_indexed().then(|| instruction.args[1]) {
            None => (None, 0),
            Some(index) if let Some(constant) = function.as_constant(index) => (None, constant),
            Some(index) => {
                let (operand, constant) = function.split_constant(index);
                (Some(operand), constant)
            }
        };
        let offset =
            constant.wrapping_mul((access.stride() / 2).into()).wrapping_add(access.offset.into());
        let (base, bytes) = (
            [Some(instruction.args[0]), index],
            if access.is_half_word() { access.stride() } else { 8 },
        );
        Some(Self { class: access.class, base, offset, bytes, ty })
    }

    pub fn may_alias(self, other: Self) -> bool {
        self.class == other.class
            && (self.base != other.base || self.offset.abs_diff(other.offset) < self.bytes.into())
    }
}

/// The value that an instruction stores, if it is a store.
pub fn stored(function: &Function, value: Value) -> Option<Value> {
    let is_store = matches!(function[value].op, Op::Store(_) | Op::StoreGlobal(_));
    function[value].args.last().copied().filter(|_| is_store)
}
