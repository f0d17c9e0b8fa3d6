//! Type and range inference: a whole-program abstract interpretation that finds what each dynamic
//! value may be.
//!
//! [`Facts`] are the abstract values. They start at nothing and grow to a fixed point. Within a
//! function they follow the control flow. Between functions they are joined in a [`Place`]: a
//! parameter, a result, a global, an attribute of a class, or the elements of the containers that
//! one instruction, their allocation site, makes. Elements with a constant index or key are also
//! followed one by one, since programs use containers as records.

mod classes;
mod conditions;
mod facts;
mod range;
mod routines;

use std::collections::{BTreeSet, VecDeque};

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use classes::Classes;
pub use facts::{Facts, Kinds, Mixture, SET_BITS, members};
pub use range::Range;
pub use routines::whole_result;

use crate::abi::layout::CellKind;
use crate::ir::{
    Block, ClassId, Data, DataId, Dynamic, Exit, FunctionId, Global, Instruction, Member, Op,
    Program, Type, Value,
};

/// How often a range may grow before it is widened.
const WIDENING_DELAY: u8 = 2;
/// How many visits of functions may be under way at once.
const MOST_NESTED_VISITS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    Parameter(FunctionId, usize),
    Result(FunctionId, usize),
    Global(Global),
    Field(ClassId, Member),
    /// An attribute that many classes have, in all of them at once.
    MegamorphicField(Member),
    /// The elements of a site's lists and tuples, and the values of its dictionaries.
    Items(u8),
    /// Those of them that were put under this constant.
    ItemsAt(u8, Subscript),
    /// The rest of them, which may be under any.
    ItemsAnywhere(u8),
    Keys(u8),
}

/// A constant index or key. Two different ones never give the same element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subscript {
    Natural(u64),
    Text(DataId),
}

#[derive(Default)]
struct Summary {
    facts: Facts,
    changes: u8,
    readers: BTreeSet<FunctionId>,
}

#[derive(Clone, Default)]
pub struct FunctionFacts {
    values: SecondaryMap<Value, Facts>,
    /// How often each parameter of a loop has grown.
    changes: SecondaryMap<Value, u8>,
    reached: EntitySet<Block>,
}

impl FunctionFacts {
    pub fn of(&self, value: Value) -> Facts {
        self.values[value]
    }

    pub fn reaches(&self, block: Block) -> bool {
        self.reached.contains(block)
    }

    /// Whether control never gets past `value`. A global may be loaded before it holds anything.
    pub fn never_finishes(&self, instruction: &Instruction, value: Value) -> bool {
        self.of(value).is_nothing()
            && matches!(instruction.op, Op::Call(_) | Op::Runtime(_) | Op::Dynamic(_))
    }
}

#[derive(Default)]
pub struct Inferred {
    pub functions: SecondaryMap<FunctionId, FunctionFacts>,
    places: FxHashMap<Place, Summary>,
    /// The instructions that make containers, in the order in which they got their sites.
    makers: Vec<(FunctionId, Value)>,
}

impl Inferred {
    pub fn at(&self, place: Place) -> Facts {
        self.places.get(&place).map_or(Facts::NOTHING, |summary| summary.facts)
    }

    /// The instruction that makes a site's containers, unless several share the site.
    pub fn only_maker(&self, site: usize) -> Option<(FunctionId, Value)> {
        self.makers.get(site).copied().filter(|_| site + SET_BITS >= self.makers.len())
    }

    pub fn items(&self, container: Facts) -> Facts {
        members(container.sites)
            .map(|site| self.at(Place::Items(site)))
            .fold(Facts::NOTHING, Facts::join)
    }
}

pub fn run(program: &Program) -> Inferred {
    let mut solver = Solver {
        program,
        classes: Classes::of(&program.tables),
        inferred: Inferred::default(),
        pending: VecDeque::new(),
        queued: SecondaryMap::new(),
        called: EntitySet::new(),
        sites: FxHashMap::default(),
        current: Program::ENTRY,
        depth: 0,
    };
    solver.enqueue(Program::ENTRY);
    while let Some(id) = solver.pending.pop_front() {
        solver.queued[id] = false;
        solver.visit(id);
    }
    solver.inferred
}

struct Solver<'a> {
    program: &'a Program,
    classes: Classes,
    inferred: Inferred,
    pending: VecDeque<FunctionId>,
    queued: SecondaryMap<FunctionId, bool>,
    called: EntitySet<FunctionId>,
    sites: FxHashMap<(FunctionId, Value), u8>,
    current: FunctionId,
    /// How many visits are under way.
    depth: usize,
}

/// Joins `more` into `facts`, and says whether that changed them.
fn join_into(facts: &mut Facts, more: Facts, widen: bool) -> bool {
    let mut joined = facts.join(more);
    if widen {
        joined.range = joined.range.widened_from(facts.range);
    }
    std::mem::replace(facts, joined) != joined
}

impl Solver<'_> {
    fn enqueue(&mut self, id: FunctionId) {
        if !std::mem::replace(&mut self.queued[id], true) {
            self.pending.push_back(id);
        }
    }

    fn visit(&mut self, id: FunctionId) {
        let outer = std::mem::replace(&mut self.current, id);
        let mut known = std::mem::take(&mut self.inferred.functions[id]);
        self.depth += 1;
        self.function(&mut known);
        self.depth -= 1;
        self.inferred.functions[id] = known;
        self.current = outer;
    }

    fn call(&mut self, callee: FunctionId, args: &[Facts]) -> Facts {
        for (index, &arg) in args.iter().enumerate() {
            self.write(Place::Parameter(callee, index), arg);
        }
        // A new callee is visited at once. If it were queued, its caller would be analysed again
        // for each such callee.
        match self.called.insert(callee) {
            true if self.depth < MOST_NESTED_VISITS => self.visit(callee),
            true => self.enqueue(callee),
            false => {}
        }
        self.read(Place::Result(callee, 0))
    }

    fn read(&mut self, place: Place) -> Facts {
        let summary = self.inferred.places.entry(place).or_default();
        summary.readers.insert(self.current);
        summary.facts
    }

    fn write(&mut self, place: Place, more: Facts) {
        let summary = self.inferred.places.entry(place).or_default();
        if join_into(&mut summary.facts, more, summary.changes > WIDENING_DELAY) {
            summary.changes = summary.changes.saturating_add(1);
            // Each reader adds itself to the list again when it is next visited.
            for reader in std::mem::take(&mut summary.readers) {
                self.enqueue(reader);
            }
        }
    }

    fn read_all(&mut self, container: Facts, place: impl Fn(u8) -> Place) -> Facts {
        members(container.sites)
            .map(|site| self.read(place(site)))
            .fold(Facts::NOTHING, Facts::join)
    }

    fn write_all(&mut self, container: Facts, place: impl Fn(u8) -> Place, more: Facts) {
        members(container.sites).for_each(|site| self.write(place(site), more));
    }

    /// The constant that `access` has as its index or key, if it is one.
    fn subscript(&self, access: Value) -> Option<Subscript> {
        let function = &self.program.functions[self.current];
        match function[function[access].args[1]].op {
            Op::Constant(word @ 0..) if word & 1 == 0 => Some(Subscript::Natural(word as u64 / 2)),
            Op::Data(id) if let Data::Text(_) = self.program.tables.data(id) => {
                Some(Subscript::Text(id))
            }
            _ => None,
        }
    }

    fn read_items(&mut self, container: Facts, subscript: Option<Subscript>) -> Facts {
        let Some(subscript) = subscript else { return self.read_all(container, Place::Items) };
        self.read_all(container, |site| Place::ItemsAt(site, subscript))
            .join(self.read_all(container, Place::ItemsAnywhere))
    }

    fn write_items(&mut self, container: Facts, subscript: Option<Subscript>, more: Facts) {
        let place =
            |site| subscript.map_or(Place::ItemsAnywhere(site), |it| Place::ItemsAt(site, it));
        self.write_all(container, place, more);
        self.write_all(container, Place::Items, more);
    }

    /// A container that the instruction `maker` makes.
    fn made(&mut self, maker: Value, kinds: Kinds, items: Facts) -> Facts {
        if kinds == Kinds::NONE {
            return Facts::NOTHING;
        }
        let (makers, maker) = (&mut self.inferred.makers, (self.current, maker));
        let site = *self.sites.entry(maker).or_insert_with(|| {
            makers.push(maker);
            ((makers.len() - 1) % SET_BITS) as u8
        });
        let container = Facts { sites: 1 << site, ..Facts::of(kinds) };
        self.write_items(container, None, items);
        container
    }

    fn function(&mut self, known: &mut FunctionFacts) {
        let function = &self.program.functions[self.current];
        if known.reached.insert(function.entry()) {
            for (value, instruction) in &function.values {
                if instruction.op.is_floating() {
                    known.values[value] = self.floating(instruction);
                }
            }
        }
        for (index, &param) in function.params().iter().enumerate() {
            known.values[param] = self.read(Place::Parameter(self.current, index));
        }
        // Blocks are numbered in reverse postorder, so only a backward jump calls for another
        // sweep.
        let mut again = true;
        while std::mem::take(&mut again) {
            for block in function.blocks.keys() {
                again |= known.reaches(block) && self.block(block, known);
            }
        }
    }

    fn floating(&self, instruction: &Instruction) -> Facts {
        match (instruction.op, instruction.ty) {
            (Op::Constant(bits), Type::Dyn) => Facts::of_word(bits as u64),
            (Op::Constant(bits), Type::Bool) => Facts::condition(bits != 0, bits == 0),
            (Op::Data(data), Type::Dyn) => match self.program.tables.data(data) {
                Data::Object(class) => Facts::object(*class),
                _ => Facts::of(Kinds::STRING),
            },
            (_, ty) => machine_value(ty),
        }
    }

    /// Says whether the facts at a loop's header changed.
    fn block(&mut self, block: Block, known: &mut FunctionFacts) -> bool {
        let function = &self.program.functions[self.current];
        for &value in &function[block].body {
            let facts = self.instruction(value, known);
            join_into(&mut known.values[value], facts, false);
            if known.never_finishes(&function[value], value) {
                return false;
            }
        }
        match function[block].exit {
            Exit::Jump(target, ref args) => {
                let is_backward = target <= block;
                let mut changed = known.reached.insert(target);
                for (&param, &arg) in function[target].params.iter().zip(args) {
                    let (more, changes) = (known.of(arg), &mut known.changes[param]);
                    let grew = join_into(
                        &mut known.values[param],
                        more,
                        is_backward && *changes >= WIDENING_DELAY,
                    );
                    *changes = changes.saturating_add(u8::from(grew && is_backward));
                    changed |= grew;
                }
                return changed && is_backward;
            }
            Exit::Branch(condition, targets) => {
                for (target, outcome) in targets.into_iter().zip([1, 0]) {
                    if known.of(condition).range.single() != Some(1 - outcome) {
                        known.reached.insert(target);
                    }
                }
            }
            Exit::Return(ref results) => {
                if results.is_empty() {
                    self.write(Place::Result(self.current, 0), machine_value(Type::Unit));
                }
                for (index, &result) in results.iter().enumerate() {
                    self.write(Place::Result(self.current, index), known.of(result));
                }
            }
            Exit::Unreachable => {}
        }
        false
    }

    fn instruction(&mut self, value: Value, known: &FunctionFacts) -> Facts {
        let function = &self.program.functions[self.current];
        let instruction = &function[value];
        let args: SmallVec<[Facts; 4]> =
            instruction.args.iter().map(|&arg| known.of(arg)).collect();
        match instruction.op {
            Op::LoadGlobal(global) => return self.read(Place::Global(global)),
            Op::StoreGlobal(global) => self.write(Place::Global(global), args[0]),
            Op::Call(callee) => return self.call(callee, &args),
            Op::Result(index) if let Op::Call(callee) = function[instruction.args[0]].op => {
                return self.read(Place::Result(callee, index.into()));
            }
            Op::Select => return args[1].join(args[2]),
            Op::Runtime(routine) => return self.routine(routine, value, &args),
            Op::Dynamic(Dynamic::Narrow { operand, outcome }) => {
                let condition = &function[instruction.args[1]];
                let mut operands: SmallVec<[Facts; 2]> =
                    condition.args.iter().map(|&arg| known.of(arg)).collect();
                operands[usize::from(operand)] = args[0];
                let index = operand.into();
                let facts =
                    conditions::narrow(condition.op, &operands, index, outcome, &self.classes);
                let limit = conditions::excluded(condition.op, &operands, index, outcome);
                return limit.map_or(facts, |limit| {
                    facts.with_range(facts.range.extrapolated(known.of(value).range, limit))
                });
            }
            Op::Dynamic(op) => return self.dynamic(op, value, &args),
            _ => {}
        }
        machine_value(instruction.ty)
    }

    fn dynamic(&mut self, op: Dynamic, value: Value, args: &[Facts]) -> Facts {
        let function = &self.program.functions[self.current];
        match op {
            Dynamic::Box => match function[function[value].args[0]].ty {
                Type::Bool => Facts::of(Kinds::BOOLEAN),
                Type::Float => Facts::of(Kinds::FLOAT),
                _ => Facts::integer(Range::new(i32::MIN, i32::MAX)),
            },
            Dynamic::Is(_) => conditions::outcomes(Op::Dynamic(op), args, &self.classes),
            Dynamic::NewSequence(kind) => {
                let kinds = if kind == CellKind::List { Kinds::LIST } else { Kinds::TUPLE };
                let all = args.iter().copied().fold(Facts::NOTHING, Facts::join);
                let sequence = self.made(value, kinds, Facts::NOTHING);
                // All at once, or a long literal's range would be widened.
                self.write_all(sequence, Place::Items, all);
                for (index, &item) in (0..).zip(args) {
                    self.write_items(sequence, Some(Subscript::Natural(index)), item);
                }
                sequence
            }
            Dynamic::NewObject(class) => {
                let members = &self.program.tables.classes[class].fields;
                for (&member, initial) in members.iter().zip(args) {
                    self.write(self.classes.place(class, member), initial.without(Kinds::UNSET));
                }
                Facts::object(class)
            }
            Dynamic::GetField(member) => {
                let places = self.classes.places(args[0], member);
                places.into_iter().map(|place| self.read(place)).fold(Facts::NOTHING, Facts::join)
            }
            Dynamic::SetField(member) => {
                for place in self.classes.places(args[0], member) {
                    self.write(place, args[1]);
                }
                machine_value(Type::Unit)
            }
            Dynamic::Narrow { .. } => args[0],
        }
    }
}

/// Nothing is inferred about these, except that they exist.
fn machine_value(ty: Type) -> Facts {
    if ty == Type::Bool { Facts::condition(true, true) } else { Facts::of(Kinds::INTEGER) }
}
