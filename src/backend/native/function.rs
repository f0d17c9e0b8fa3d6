//! Translates a function's control flow and calls to Cranelift's IR.

use std::collections::BTreeMap;
use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{self as clif, BlockArg, DebugTag, InstBuilder, TrapCode};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::Records;
use super::layout::Layout;
use super::live_ranges::Splits;
use super::locations::Location;
use super::symbols::machine_type;
use super::writer::Writer;
use crate::abi::State;
use crate::ir::flow::{Dominators, Flow};
use crate::ir::{
    Block, Exit, Function, FunctionId, NameId, Op, Position, Program, Role, Routine, Value, loops,
};

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// The stack slots that hold variables for a debugger.
pub type Slots = BTreeMap<NameId, clif::StackSlot>;

pub fn translate(
    program: &Program,
    function: &Function,
    records: &mut Records,
    out: Writer,
) -> Slots {
    let flow = Flow::of(function);
    let dominators = Dominators::of(&flow);
    let loops = loops::find(&flow, &dominators);
    let layout = Layout::of(function, &flow, &loops);
    let mut translator = Translator {
        program,
        function,
        out,
        records,
        splits: Splits::of(function, &flow, &loops, &layout),
        layout,
        copies: FxHashMap::default(),
        preheader: None,
        blocks: SecondaryMap::new(),
        values: SecondaryMap::new(),
        overflows: FxHashMap::default(),
        carried: carried_values(function, &flow),
        stack_checked: EntitySet::new(),
        stored: None,
        slots: Slots::new(),
    };
    for &block in &flow.order {
        if translator.splits.borders.contains(block)
            || !is_bare_edge(function, &flow, &translator.layout, block)
        {
            translator.declare(block);
        }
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
    records: &'a mut Records,
    layout: Layout,
    splits: Splits,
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
    stack_checked: EntitySet<Block>,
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
            self.start_copies();
        }
        let mut marked = Position::NOWHERE;
        for &value in &function[block].body {
            let at = function[value].at;
            self.locate(at, None, block);
            if self.records.marks_lines && at != Position::NOWHERE && at != marked {
                self.mark_line(at);
                marked = at;
            }
            if let Op::Load(access) | Op::Store(access) = function[value].op {
                self.values[value] = self.access(value, access);
                continue;
            }
            let args = self.operands(&function[value].args);
            self.values[value] = match function[value].op {
                Op::Call(callee) => self.call(callee, &args, at, block),
                Op::Runtime(routine) => self.routine(routine, &args, at, block),
                _ => self.instruction(value, &args),
            };
        }
        match function[block].exit {
            Exit::Jump(..) => {
                let (target, args) = self.jump_from(block);
                self.out.builder.ins().jump(target, &args);
            }
            Exit::Branch(condition, mut targets) => {
                // Cranelift lays out a branch's second target next.
                let condition = if self.layout.prefers_first(targets) {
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
            Exit::Unreachable => _ = self.out.builder.ins().trap(UNREACHABLE),
        }
    }

    /// The target and the arguments of the jump that ends `block`.
    fn jump_from(&mut self, block: Block) -> (clif::Block, Vec<BlockArg>) {
        for value in std::mem::take(&mut self.splits.copied[block]) {
            // Cranelift has no instruction that only copies.
            let original = self.operand(value);
            self.copies.insert((block, value), self.out.builder.ins().bor(original, original));
        }
        let exit = &self.function[block].exit;
        let target = self.blocks[exit.successors()[0]].expect("a jump's target is declared");
        let args = self.operands(exit.operands());
        let copies_floats = self.splits.borders.contains(block) && self.out.symbols.is_x86();
        let pass = |arg: clif::Value| {
            let builder = &mut self.out.builder;
            if !copies_floats || builder.func.dfg.value_type(arg) != F64 {
                return BlockArg::Value(arg);
            }
            // Unlike arithmetic, this need not overwrite its operand.
            let both_lanes = builder.ins().splat(F64X2, arg);
            BlockArg::Value(builder.ins().extractlane(both_lanes, 0))
        };
        (target, args.into_iter().map(pass).collect())
    }

    /// The current loop's own copy of `value`, if it has one.
    pub fn copy_of(&self, value: Value) -> Option<clif::Value> {
        self.copies.get(&(self.preheader?, value)).copied()
    }

    fn operands(&mut self, values: &[Value]) -> Vec<clif::Value> {
        values.iter().map(|&value| self.operand(value)).collect()
    }

    fn locate(&mut self, at: Position, call_site: Option<u32>, block: Block) {
        let location = Location { at, call_site, inner_loop: self.layout.inner_loops[block] };
        self.out.builder.set_srcloc(self.records.locations.number(location));
    }

    fn mark_line(&mut self, at: Position) {
        let number =
            self.records.locations.number(Location { at, call_site: None, inner_loop: None });
        let mark = self.out.builder.ins().sequence_point();
        self.out.builder.func.debug_tags.set(mark, [DebugTag::User(number.bits())]);
    }

    fn site(&mut self, at: Position) -> u32 {
        self.records.sites.number(at, self.function, &self.program.tables)
    }

    /// Tells the runtime which line to report if there is an error, and where to find its callers.
    pub fn store_position(&mut self, at: Position) {
        let before = self.stored.replace(at);
        if before != Some(at) {
            let site = i64::from(self.site(at));
            let site = self.out.builder.ins().iconst(I64, site);
            self.out.store_state(offset_of!(State, site), site);
        }
        if before.is_none() && self.function.role != Role::Entry {
            let frame = self.out.builder.ins().get_frame_pointer(I64);
            self.out.store_state(offset_of!(State, frame), frame);
        }
    }

    fn call(
        &mut self,
        callee: FunctionId,
        args: &[clif::Value],
        at: Position,
        block: Block,
    ) -> Option<clif::Value> {
        if self.function.role != Role::Entry && self.stack_checked.insert(block) {
            self.check_stack(at, self.layout.cold.contains(block));
        }
        let site = self.site(self.program.functions[callee].traced_call(at));
        self.locate(at, Some(site), block);
        self.stored = None;
        self.out.call(self.out.symbols.function(callee), args)
    }

    fn check_stack(&mut self, at: Position, is_cold: bool) {
        let limit = self.out.load_state(I64, offset_of!(State, stack_limit));
        let builder = &mut self.out.builder;
        let (overflow, fine) = (builder.create_block(), builder.create_block());
        let pointer = builder.ins().get_stack_pointer(I64);
        let is_exhausted = builder.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
        builder.ins().brif(is_exhausted, overflow, &[], fine, &[]);
        builder.set_cold_block(overflow);
        if is_cold {
            builder.set_cold_block(fine);
        }
        builder.switch_to_block(overflow);
        self.store_position(at);
        self.out.call_routine(Routine::StackOverflow, &[]);
        self.out.builder.ins().trap(UNREACHABLE);
        self.out.builder.switch_to_block(fine);
    }

    fn routine(
        &mut self,
        routine: Routine,
        args: &[clif::Value],
        at: Position,
        block: Block,
    ) -> Option<clif::Value> {
        if routine.may_blame_a_line() {
            self.store_position(at);
        }
        if self.layout.slow_paths.contains(block) {
            self.out.call_preserving_registers(routine, args)
        } else {
            self.out.call_routine(routine, args)
        }
    }
}
