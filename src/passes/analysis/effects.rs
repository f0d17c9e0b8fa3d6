//! Which alias classes an instruction, a loop or a whole function may read and write.

use std::ops::BitOrAssign;

use cranelift_entity::{EntityRef, SecondaryMap};

use super::call_graph::callees_first;
use crate::ir::{AliasClass, Block, Effect, Function, FunctionId, Op, Program, Routine, Type};

/// A set of the classes that can change: globals, attributes, shapes and elements. Some share a bit.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct AliasSet([u128; 4]);

impl AliasSet {
    const GLOBALS: Self = Self([!0, 0, 0, 0]);
    const HEAP: Self = Self([0, !0, !0, !0]);

    fn of(class: AliasClass) -> Self {
        let (family, index) = match class {
            AliasClass::Fixed | AliasClass::Characters | AliasClass::Shared => {
                return Self::default();
            }
            AliasClass::Global(global) => (0, global.index()),
            AliasClass::Bits => (1, 0),
            AliasClass::Field(member) => (1, member.index() + 1),
            AliasClass::Shape(group) => (2, group.index()),
            AliasClass::Items(group) => (3, group.index()),
        };
        let mut set = Self::default();
        set.0[family] = 1_u128.rotate_left(index as u32);
        set
    }

    pub fn contains(self, class: AliasClass) -> bool {
        self.0.iter().zip(Self::of(class).0).any(|(all, one)| all & one != 0)
    }
}

impl BitOrAssign for AliasSet {
    fn bitor_assign(&mut self, more: Self) {
        self.0.iter_mut().zip(more.0).for_each(|(bits, more)| *bits |= more);
    }
}

/// What each function does to memory, with all that it calls.
pub struct Effects {
    writes: SecondaryMap<FunctionId, AliasSet>,
    /// What is read or written.
    touches: SecondaryMap<FunctionId, AliasSet>,
}

impl Effects {
    pub fn of(program: &Program) -> Self {
        let mut this = Self { writes: SecondaryMap::new(), touches: SecondaryMap::new() };
        let order = callees_first(program);
        let mut callers = SecondaryMap::<FunctionId, Vec<FunctionId>>::new();
        for &id in &order {
            let function = &program.functions[id];
            for value in function.instructions() {
                let op = function[value].op;
                let (writes, touches) = (this.writes(op), this.touches(op));
                this.writes[id] |= writes;
                this.touches[id] |= touches;
                if let Op::Call(callee) = op {
                    callers[callee].push(id);
                }
            }
        }
        // Around a cycle, a caller was summed up before its callee.
        let mut pending = Vec::from_iter(order.into_iter().rev());
        while let Some(callee) = pending.pop() {
            let (writes, touches) = (this.writes[callee], this.touches[callee]);
            for &caller in &callers[callee] {
                let before = (this.writes[caller], this.touches[caller]);
                this.writes[caller] |= writes;
                this.touches[caller] |= touches;
                pending.extend(
                    (before != (this.writes[caller], this.touches[caller])).then_some(caller),
                );
            }
        }
        this
    }

    /// A routine writes only what the `Clobber`s after it say.
    pub fn writes(&self, op: Op) -> AliasSet {
        match op {
            Op::Store(access) => AliasSet::of(access.class),
            Op::Clobber(class) => AliasSet::of(class),
            Op::StoreGlobal(global) => AliasSet::of(AliasClass::Global(global)),
            Op::Runtime(Routine::RestoreGlobals) => AliasSet::GLOBALS,
            Op::Call(callee) => self.writes[callee],
            _ => AliasSet::default(),
        }
    }

    /// What `op` reads or writes. A routine may look at anything that its arguments lead to.
    pub fn touches(&self, op: Op) -> AliasSet {
        match op {
            Op::Load(access) => AliasSet::of(access.class),
            Op::LoadGlobal(global) => AliasSet::of(AliasClass::Global(global)),
            Op::Runtime(Routine::SaveGlobals) => AliasSet::GLOBALS,
            Op::Runtime(routine)
                if routine.effect() != Effect::Pure
                    && routine.parameters().contains(&Type::Dyn) =>
            {
                AliasSet::HEAP
            }
            Op::Call(callee) => self.touches[callee],
            _ => self.writes(op),
        }
    }

    pub fn written_in(&self, function: &Function, blocks: &[Block]) -> AliasSet {
        let mut written = AliasSet::default();
        for &value in blocks.iter().flat_map(|&block| &function[block].body) {
            written |= self.writes(function[value].op);
        }
        written
    }
}
