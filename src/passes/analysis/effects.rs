//! Which alias classes an instruction, a loop or a whole function may read and write.

use cranelift_entity::SecondaryMap;

use super::set::Set;
use crate::ir::call_graph::callees_first;
use crate::ir::{AliasClass, Effect, Function, FunctionId, Op, Program, Type, Value};

/// Code that uses more globals than this, or more classes of the heap, is taken to use them all.
const MOST_LISTED: usize = 256;

/// A set of the classes that can change: globals, attributes, shapes and elements.
#[derive(Clone, Default, PartialEq)]
pub struct AliasSet {
    globals: Set<AliasClass>,
    heap: Set<AliasClass>,
}

impl AliasSet {
    const GLOBALS: Self = Self { globals: Set::All, heap: Set::Empty };

    fn of(class: AliasClass) -> Self {
        use AliasClass::*;
        match class {
            Fixed | Characters | Shared => Self::default(),
            Global(_) => Self { globals: Set::One(class), heap: Set::Empty },
            Bits | Field(_) | Shape(_) | Items(_) => {
                Self { globals: Set::Empty, heap: Set::One(class) }
            }
        }
    }

    pub fn contains(&self, class: AliasClass) -> bool {
        let one = Self::of(class);
        one != Self::default() && self.includes(&one)
    }

    fn includes(&self, other: &Self) -> bool {
        self.globals.includes(&other.globals) && self.heap.includes(&other.heap)
    }

    /// Says whether it grew.
    pub fn add(&mut self, more: &Self) -> bool {
        let grows = !self.includes(more);
        if grows {
            self.globals = self.globals.union(&more.globals).capped(MOST_LISTED);
            self.heap = self.heap.union(&more.heap).capped(MOST_LISTED);
        }
        grows
    }
}

/// What each function does to memory, with all that it calls.
#[derive(Default)]
pub struct Effects {
    writes: SecondaryMap<FunctionId, AliasSet>,
    /// What is read or written.
    touches: SecondaryMap<FunctionId, AliasSet>,
}

impl Effects {
    pub fn of(program: &Program) -> Self {
        let mut this = Self::default();
        let order = callees_first(program);
        let mut callers = SecondaryMap::<FunctionId, Vec<FunctionId>>::new();
        for &id in &order {
            let function = &program.functions[id];
            for value in function.instructions() {
                this.add(id, function[value].op);
            }
            function.callees().for_each(|callee| callers[callee].push(id));
        }
        // Around a cycle, a caller was summed up before its callee.
        let mut pending = Vec::from_iter(order.into_iter().rev());
        while let Some(callee) = pending.pop() {
            pending.extend(callers[callee].iter().filter(|&&it| this.add(it, Op::Call(callee))));
        }
        this
    }

    /// Notes that a function does `op`, and says whether that is news.
    fn add(&mut self, id: FunctionId, op: Op) -> bool {
        let (writes, touches) = (self.writes(op), self.touches(op));
        self.writes[id].add(&writes) | self.touches[id].add(&touches)
    }

    /// What a routine writes in the heap is said by the `Clobber`s after it, which its row decides.
    pub fn writes(&self, op: Op) -> AliasSet {
        match op {
            Op::Store(access) => AliasSet::of(access.class),
            Op::Clobber(class) => AliasSet::of(class),
            Op::StoreGlobal(global) => AliasSet::of(AliasClass::Global(global)),
            Op::Runtime(routine) if routine.effect() == Effect::Globals => AliasSet::GLOBALS,
            Op::Call(callee) => self.writes[callee].clone(),
            _ => AliasSet::default(),
        }
    }

    /// What `op` reads or writes. A routine may look at anything that its arguments lead to.
    pub fn touches(&self, op: Op) -> AliasSet {
        match op {
            Op::Load(access) => AliasSet::of(access.class),
            Op::LoadGlobal(global) => AliasSet::of(AliasClass::Global(global)),
            Op::Runtime(routine)
                if routine.effect() != Effect::Pure
                    && routine.parameters().contains(&Type::Dyn) =>
            {
                AliasSet { heap: Set::All, ..self.writes(op) }
            }
            Op::Call(callee) => self.touches[callee].clone(),
            _ => self.writes(op),
        }
    }

    pub fn written_by(&self, function: &Function, code: impl Iterator<Item = Value>) -> AliasSet {
        let mut written = AliasSet::default();
        code.for_each(|value| _ = written.add(&self.writes(function[value].op)));
        written
    }
}
