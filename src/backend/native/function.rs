//! Translates a function's control flow to Cranelift's IR.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{self as clif, BlockArg, DebugTag, InstBuilder, TrapCode};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::fixed_registers::Isolated;
use super::layout::Layout;
use super::live_ranges::Splits;
use super::locations::Location;
use super::safepoints::{LiveValues, Safepoints};
use super::spills::{self, Spills};
use super::symbols::machine_type;
use super::writer::Writer;
use super::{Records, operand_order};
use crate::ir::flow::{Dominators, Flow};
use crate::ir::{
    Block, Exit, Function, FunctionId, NameId, Op, Position, Program, Type, Value, loops,
};

pub const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// The stack slots that hold variables for a debugger.
pub type Slots = BTreeMap<NameId, clif::StackSlot>;

pub fn translate(
    program: &Program,
    id: FunctionId,
    safepoints: &Safepoints,
    records: &mut Records,
    out: Writer,
) -> Slots {
    let (function, cpu) = (&program.functions[id], out.symbols.cpu);
    let flow = Flow::of(function);
    let dominators = Dominators::of(&flow);
    let loops = loops::find(&flow, &dominators);
    let layout = Layout::of(function, &flow, &loops);
    let mut translator = Translator {
        program,
        function,
        out,
        records,
        splits: Splits::of(function, &flow, &loops, &layout, cpu),
        isolated: Isolated::of(function, &flow, &loops, &layout, cpu),
        swapped: operand_order::swapped(function, &loops, cpu),
        layout,
        roots: safepoints.roots(id, function, &flow),
        spills: spills::choose(function, &flow),
        callers_record: None,
        record: None,
        copies: FxHashMap::default(),
        preheader: None,
        blocks: SecondaryMap::new(),
        values: SecondaryMap::new(),
        overflows: FxHashMap::default(),
        carried: carried_values(function, &flow),
        stack_checked: EntitySet::new(),
        results: Vec::new(),
        stored: None,
        slots: Slots::new(),
    };
    for &block in &flow.order {
        if translator.splits.copying_floats.contains(block)
            || translator.roots.polls.contains_key(&block)
            || !is_bare_edge(function, &flow, &translator.layout, block)
        {
            translator.declare(block);
        }
    }
    if let Some(entry) = translator.blocks[function.entry()].filter(|_| safepoints.takes_record(id))
    {
        translator.callers_record =
            Some(translator.out.builder.append_block_param(entry, clif::types::I64));
    }
    for &block in &flow.order {
        if dominators.parent(block).is_some_and(|parent| translator.stack_checked.contains(parent))
        {
            translator.stack_checked.insert(block);
        }
        translator.block(block);
    }
    translator.out.finish();
    translator.slots
}

fn carried_values(function: &Function, flow: &Flow) -> EntitySet<Value> {
    let mut carried = EntitySet::new();
    for &block in &flow.order {
        if let Exit::Jump(target, args) = &function[block].exit
            && !flow.comes_before(block, *target)
        {
            carried.extend(args.iter().copied());
        }
    }
    carried
}

/// Whether `block` only passes a branch's arguments, which Cranelift's branches do themselves. A
/// cold one stays, or Cranelift would put the moves for its arguments among the hot code.
fn is_bare_edge(function: &Function, flow: &Flow, layout: &Layout, block: Block) -> bool {
    let follows_branch = flow
        .only_predecessor(block)
        .is_some_and(|from| matches!(function[from].exit, Exit::Branch(..)));
    let data = &function[block];
    follows_branch
        && data.body.is_empty()
        && matches!(data.exit, Exit::Jump(..))
        && !layout.cold.contains(block)
}

pub struct Translator<'a, 'w> {
    pub program: &'a Program,
    pub function: &'a Function,
    pub out: Writer<'w>,
    pub records: &'a mut Records,
    pub layout: Layout,
    pub roots: LiveValues,
    /// The address of the record of the caller's roots, unless nothing calls this function.
    pub callers_record: Option<clif::Value>,
    /// Where this function's record goes, once it needs one.
    pub record: Option<clif::StackSlot>,
    pub spills: Spills,
    splits: Splits,
    pub isolated: Isolated,
    /// The instructions that take their last two operands the other way round.
    pub swapped: EntitySet<Value>,
    /// The copies that each preheader made for its loop.
    copies: FxHashMap<(Block, Value), clif::Value>,
    /// The one whose copies the current block uses.
    preheader: Option<Block>,
    /// A bare edge has no block of its own.
    blocks: SecondaryMap<Block, Option<clif::Block>>,
    pub values: SecondaryMap<Value, Option<clif::Value>>,
    /// The flag that came with each checked operation.
    pub overflows: FxHashMap<Value, clif::Value>,
    /// What goes round a loop. An address that used the value before it would keep both alive.
    pub carried: EntitySet<Value>,
    /// The blocks by whose end the room on the stack has been checked.
    pub stack_checked: EntitySet<Block>,
    /// The results of the last call of one of the program's functions.
    pub results: Vec<clif::Value>,
    /// The position that was last stored for the runtime, if it is known to be there still.
    pub stored: Option<Position>,
    pub slots: Slots,
}

impl Translator<'_, '_> {
    fn declare(&mut self, block: Block) {
        let new = self.out.builder.create_block();
        self.blocks[block] = Some(new);
        if self.layout.cold.contains(block) {
            self.out.builder.set_cold_block(new);
        }
        for &param in &self.function[block].params {
            self.values[param] = machine_type(self.function[param].ty)
                .map(|ty| self.out.builder.append_block_param(new, ty));
        }
    }

    fn block(&mut self, block: Block) {
        let (function, Some(new)) = (self.function, self.blocks[block]) else { return };
        self.out.builder.switch_to_block(new);
        self.locate(Position::NOWHERE, None, block);
        self.stored = None;
        self.preheader = self.splits.preheaders[block];
        if block == function.entry() {
            for &param in function.params() {
                self.values[param] = self.values[param].map(|it| self.isolate(param, it));
            }
            self.start_copies();
        }
        function[block].params.iter().for_each(|&param| self.spill(param));
        let mut marked = Position::NOWHERE;
        for &value in &function[block].body {
            let at = function[value].at;
            self.locate(at, None, block);
            if self.records.marks_lines && at != Position::NOWHERE && at != marked {
                self.mark_line(at);
                marked = at;
            }
            self.values[value] = match function[value].op {
                Op::Load(access) | Op::Store(access) => self.access(value, access),
                Op::Call(callee) => {
                    self.call(value, callee, block);
                    self.result(value, 0)
                }
                Op::Result(index) => self.result(value, index.into()),
                Op::Runtime(routine) => self.routine(value, routine, block),
                _ => self.instruction(value),
            };
            self.spill(value);
        }
        match function[block].exit {
            Exit::Jump(..) => {
                self.poll(block);
                let (target, args) = self.jump_from(block);
                self.out.builder.ins().jump(target, &args);
            }
            Exit::Branch(condition, mut targets) => {
                // Cranelift lays out a branch's second target next.
                let condition = if self.layout.prefers_first(function, condition, targets) {
                    targets.reverse();
                    self.opposite(condition)
                } else {
                    self.operand(condition)
                };
                let [yes, no] = targets.map(|target| {
                    self.blocks[target]
                        .map_or_else(|| self.jump_from(target), |new| (new, Vec::new()))
                });
                self.out.builder.ins().brif(condition, yes.0, &yes.1, no.0, &no.1);
            }
            Exit::Return(ref results) => {
                let results = self.operands(results);
                self.out.builder.ins().return_(&results);
            }
            Exit::Guard(..) => unreachable!("the last stage has no guards"),
            Exit::Unreachable => _ = self.out.builder.ins().trap(UNREACHABLE),
        }
    }

    /// The target and the arguments of the jump that ends `block`.
    fn jump_from(&mut self, block: Block) -> (clif::Block, Vec<BlockArg>) {
        for value in std::mem::take(&mut self.splits.copied[block]) {
            let original = self.operand(value);
            self.copies.insert((block, value), self.out.copy(original));
        }
        let (function, exit) = (self.function, &self.function[block].exit);
        let target = self.blocks[exit.successors()[0]].expect("a jump's target is declared");
        let copies_floats = self.splits.copying_floats.contains(block);
        let pass = |&value: &Value| {
            let arg = self.operand(value);
            let is_copied = copies_floats && function[value].ty == Type::Float
                || self.isolated.quotients.contains(value);
            BlockArg::Value(if is_copied { self.out.copy(arg) } else { arg })
        };
        (target, exit.operands().iter().map(pass).collect())
    }

    /// The current loop's own copy of `value`, if it has one.
    pub fn copy_of(&self, value: Value) -> Option<clif::Value> {
        self.copies.get(&(self.preheader?, value)).copied()
    }

    pub fn locate(&mut self, at: Position, call_site: Option<u32>, block: Block) {
        let location = Location { at, call_site, inner_loop: self.layout.inner_loops[block] };
        self.out.builder.set_srcloc(self.records.locations.number(location));
    }

    fn mark_line(&mut self, at: Position) {
        let number =
            self.records.locations.number(Location { at, call_site: None, inner_loop: None });
        let mark = self.out.builder.ins().sequence_point();
        self.out.builder.func.debug_tags.set(mark, [DebugTag::User(number.bits())]);
    }
}
