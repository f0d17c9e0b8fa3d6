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
mod kinds;
mod places;
mod routines;

use std::collections::VecDeque;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use classes::Classes;
pub use facts::{Facts, Mixture, Site};
pub use kinds::Kinds;
pub use places::Place;
pub use routines::whole_result;

use super::set::Set;
use crate::abi::layout::CellKind;
use crate::ir::{
    Block, Data, Dynamic, Exit, FunctionId, Instruction, Interval, Op, Program, Test, Type, Value,
};
use places::{Subscript, Summary};

/// How often a range may grow before it is widened.
const WIDENING_DELAY: u8 = 2;
/// How many visits of functions may be under way at once.
const MOST_NESTED_VISITS: usize = 50;

#[derive(Clone, Default)]
pub struct FunctionFacts {
    values: SecondaryMap<Value, Facts>,
    /// How often each parameter of a loop has grown.
    changes: SecondaryMap<Value, u8>,
    reached: EntitySet<Block>,
}

impl FunctionFacts {
    pub fn of(&self, value: Value) -> &Facts {
        &self.values[value]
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
    pub classes: Classes,
    /// The instruction that makes each site's containers.
    pub makers: PrimaryMap<Site, (FunctionId, Value)>,
    /// A union-find forest. Once inference has ended, facts name only its roots.
    merged_into: SecondaryMap<Site, Option<Site>>,
}

impl Inferred {
    pub fn at(&self, place: Place) -> &Facts {
        self.places.get(&place).map_or(const { &Facts::NOTHING }, |summary| &summary.facts)
    }

    pub fn items(&self, container: &Facts) -> Facts {
        Facts::join_all(container.sites().map(|site| self.at(Place::Items(site))))
    }

    /// The site that stands for `site` in facts. That is itself, unless it was merged.
    pub fn representative(&self, site: Site) -> Site {
        self.merged_into[site].map_or(site, |parent| self.representative(parent))
    }

    fn representatives(&self, container: &Facts) -> Set<Site> {
        match container.sites().any(|site| self.merged_into[site].is_some()) {
            true => container.sites().map(|site| self.representative(site)).collect(),
            false => container.sites.clone(),
        }
    }

    fn forget_merged_sites(&mut self) {
        let mut functions = std::mem::take(&mut self.functions);
        let mut places = std::mem::take(&mut self.places);
        let values = functions.values_mut().flat_map(|known| known.values.values_mut());
        for facts in values.chain(places.values_mut().map(|summary| &mut summary.facts)) {
            facts.sites = self.representatives(facts);
        }
        (self.functions, self.places) = (functions, places);
    }
}

pub fn run(program: &Program) -> Inferred {
    let mut solver = Solver {
        program,
        inferred: Inferred { classes: Classes::of(&program.tables), ..Inferred::default() },
        pending: VecDeque::new(),
        queued: SecondaryMap::new(),
        called: EntitySet::new(),
        sites: FxHashMap::default(),
        newly_merged: Vec::new(),
        current: Program::ENTRY,
        depth: 0,
    };
    solver.enqueue(Program::ENTRY);
    while let Some(id) = solver.pending.pop_front() {
        solver.queued[id] = false;
        solver.visit(id);
        while let Some(site) = solver.newly_merged.pop() {
            solver.finish_merging(site);
        }
    }
    solver.inferred.forget_merged_sites();
    solver.inferred
}

struct Solver<'a> {
    program: &'a Program,
    inferred: Inferred,
    pending: VecDeque<FunctionId>,
    queued: SecondaryMap<FunctionId, bool>,
    called: EntitySet<FunctionId>,
    sites: FxHashMap<(FunctionId, Value), Site>,
    newly_merged: Vec<Site>,
    current: FunctionId,
    /// How many visits are under way.
    depth: usize,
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

    fn call(&mut self, callee: FunctionId, args: &[&Facts]) -> Facts {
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
                text if text.short_string().is_some() => Facts::of(Kinds::SHORT_STRING),
                _ => Facts::of(Kinds::STRING_CELL),
            },
            (_, ty) => machine_value(ty),
        }
    }

    /// Says whether the facts at a loop's header changed.
    fn block(&mut self, block: Block, known: &mut FunctionFacts) -> bool {
        let function = &self.program.functions[self.current];
        for &value in &function[block].body {
            let facts = self.instruction(value, known);
            self.join_into(&mut known.values[value], &facts, false);
            if known.never_finishes(&function[value], value) {
                return false;
            }
        }
        match function[block].exit {
            Exit::Jump(target, ref args) => {
                let is_backward = target <= block;
                let mut changed = known.reached.insert(target);
                for (&param, &arg) in function[target].params.iter().zip(args) {
                    let (more, changes) = (known.of(arg).clone(), &mut known.changes[param]);
                    let widen = is_backward && *changes >= WIDENING_DELAY;
                    let grew = self.join_into(&mut known.values[param], &more, widen);
                    *changes = changes.saturating_add(u8::from(grew && is_backward));
                    changed |= grew;
                }
                return changed && is_backward;
            }
            Exit::Branch(condition, targets) | Exit::Guard(condition, targets, _) => {
                for (target, outcome) in targets.into_iter().zip([1, 0]) {
                    if known.of(condition).range.single() != Some(1 - outcome) {
                        known.reached.insert(target);
                    }
                }
            }
            Exit::Return(ref results) => {
                if results.is_empty() {
                    self.write(Place::Result(self.current, 0), &machine_value(Type::Unit));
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
        let args: SmallVec<[&Facts; 4]> =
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
            Op::Dynamic(Dynamic::Pi { operand, outcome }) => {
                let condition = &function[instruction.args[1]];
                let mut operands: SmallVec<[&Facts; 2]> =
                    condition.args.iter().map(|&arg| known.of(arg)).collect();
                operands[usize::from(operand)] = args[0];
                let index = operand.into();
                let facts = conditions::refine(
                    condition.op,
                    &operands,
                    index,
                    outcome,
                    &self.inferred.classes,
                );
                let limit = conditions::excluded(condition.op, &operands, index, outcome);
                let extrapolated = |limit| facts.range.extrapolated(known.of(value).range, limit);
                return facts.with_range(limit.map_or(facts.range, extrapolated));
            }
            Op::Dynamic(op) => return self.dynamic(op, value, &args),
            _ => {}
        }
        machine_value(instruction.ty)
    }

    fn dynamic(&mut self, op: Dynamic, value: Value, args: &[&Facts]) -> Facts {
        let function = &self.program.functions[self.current];
        match op {
            Dynamic::Box => match function[function[value].args[0]].ty {
                Type::Bool => Facts::of(Kinds::BOOLEAN),
                Type::Float => Facts::of(Kinds::FLOAT),
                _ => Facts::integer(Interval::new(i32::MIN, i32::MAX)),
            },
            Dynamic::Is(test) => {
                if let Test::HasField(member) = test {
                    // The test finds the attribute as an access would.
                    self.fields(args[0], member);
                }
                conditions::outcomes(Op::Dynamic(op), args, &self.inferred.classes)
            }
            Dynamic::NewSequence(kind) => {
                let kinds = if kind == CellKind::List { Kinds::LIST } else { Kinds::TUPLE };
                let (sequence, mut all) =
                    (self.made(value, kinds, &Facts::NOTHING), Facts::NOTHING);
                args.iter().for_each(|item| _ = self.join_into(&mut all, item, false));
                // All at once, or a long literal's range would be widened.
                self.write_all(&sequence, Place::Items, &all);
                for (index, &item) in (0..).zip(args) {
                    self.write_items(&sequence, Some(Subscript::Natural(index)), item);
                }
                sequence
            }
            Dynamic::NewObject(class) => {
                let members = &self.program.tables.classes[class].fields;
                for (&member, initial) in members.iter().zip(args) {
                    self.write(
                        self.inferred.classes.place(class, member),
                        &initial.without(Kinds::UNSET),
                    );
                }
                Facts::object(class)
            }
            Dynamic::GetField(member) => {
                Facts::join_all(self.fields(args[0], member).into_iter().map(|it| self.read(it)))
            }
            Dynamic::SetField(member) => {
                for place in self.fields(args[0], member) {
                    self.write(place, args[1]);
                }
                machine_value(Type::Unit)
            }
            Dynamic::Pi { .. } => args[0].clone(),
        }
    }
}

/// Nothing is inferred about these, except that they exist.
fn machine_value(ty: Type) -> Facts {
    if ty == Type::Bool { Facts::condition(true, true) } else { Facts::of(Kinds::INTEGER) }
}
