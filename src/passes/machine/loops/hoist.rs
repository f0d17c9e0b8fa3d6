//! Loop-invariant code motion: moves computations, loads and guards to just before a loop that does
//! not change them.
//!
//! ```text
//! loop { guard i < a.length; x = x + a[i] * b }
//!     =>    guard i < a.length; t = a[i] * b; loop { x = x + t }
//! ```

use cranelift_entity::EntitySet;

use super::preheader::{Guard, Preheader};
use super::{Context, for_each_loop};
use crate::ir::{AliasClass, Binary, Block, Comparison, Exit, Function, Op, Type, Unary, Value};
use crate::passes::analysis::effects::{AliasSet, Effects};

pub fn run(function: &mut Function, effects: &Effects) {
    for_each_loop(function, |before, context| {
        let (function, each) = (&*before.function, context.each);
        let written = effects.written_in(function, &each.blocks);
        let mut compared = EntitySet::new();
        let is_test = |&value: &Value| function[value].ty == Type::Bool;
        compared.extend(
            each.instructions(function)
                .filter(is_test)
                .flat_map(|test| &function[test].args)
                .copied(),
        );
        let mut hoister = Hoister {
            before,
            context,
            written,
            compared,
            decided: Decided::Nothing,
            merged: EntitySet::new(),
        };
        each.blocks.iter().for_each(|&block| hoister.block(block));
    });
}

/// What branches that stay in the loop, though their conditions are invariant, may decide.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Decided {
    Nothing,
    /// Whether a block runs that some iterations skip.
    ConditionalBlocks,
    AllThatFollows,
}

struct Hoister<'a, 'f, 'c> {
    before: &'a mut Preheader<'f>,
    context: &'a mut Context<'c>,
    written: AliasSet,
    /// The values that the loop compares with others, which may be how it knows that they are cells.
    compared: EntitySet<Value>,
    decided: Decided,
    /// The values that depend on which way such a branch went. A test of one says as much about
    /// invariant values as that branch did.
    merged: EntitySet<Value>,
}

impl Hoister<'_, '_, '_> {
    fn block(&mut self, block: Block) {
        self.note_merged(block);
        let data = &self.before.function[block];
        let guard = Guard::of(self.before.function, block)
            .filter(|guard| !self.context.each.contains(guard.side_exit));
        // A guard that some iterations skip may be one that would fail.
        let may_guard = self.before.can_guard() && self.context.runs_every_time(block);
        if !data.cold && !data.fallback {
            for value in std::mem::take(&mut self.before.function[block].body) {
                let invariant = self.before.function[value]
                    .args
                    .iter()
                    .all(|&arg| self.context.is_invariant(arg));
                let mut home = block;
                if invariant && self.can_move(value, block, may_guard && guard.is_some()) {
                    self.before.guard_access(value);
                    home = self.before.block;
                }
                self.before.function[home].body.push(value);
                self.context.homes[value] = Some(home);
            }
        }
        let Exit::Branch(condition, targets) = self.before.function[block].exit else { return };
        match guard.filter(|_| may_guard) {
            Some(guard) if self.context.is_invariant(condition) => {
                self.before.guard(condition, guard.wanted);
                guard.remove(self.before.function, block);
            }
            Some(guard) if !self.merged.contains(condition) => self.test_tags_on_entry(guard),
            _ if self.before.function.as_constant(condition).is_some() => {}
            _ if self.context.is_invariant(condition) || self.merged.contains(condition) => {
                let stays = targets.iter().all(|&target| self.context.each.contains(target));
                let decided =
                    if stays { Decided::ConditionalBlocks } else { Decided::AllThatFollows };
                self.decided = if decided > self.decided { decided } else { self.decided };
            }
            _ => {}
        }
    }

    fn note_merged(&mut self, block: Block) {
        if self.decided == Decided::Nothing {
            return;
        }
        let function = &*self.before.function;
        self.merged.extend(function[block].params.iter().copied());
        for &value in &function[block].body {
            if function[value].args.iter().any(|&arg| self.merged.contains(arg)) {
                self.merged.insert(value);
            }
        }
    }

    fn can_move(&self, value: Value, block: Block, with_guard: bool) -> bool {
        let (instruction, runs_every_time) =
            (&self.before.function[value], self.context.runs_every_time(block));
        let is_undecided = self.decided == Decided::Nothing
            || self.decided == Decided::ConditionalBlocks && runs_every_time;
        let is_known_cell = || is_undecided && !self.compared.contains(instruction.args[0]);
        match instruction.op {
            Op::Unary(Unary::Pin) => is_known_cell(),
            Op::LoadGlobal(global) => !self.written.contains(AliasClass::Global(global)),
            Op::Load(access) => match access.class {
                class if self.written.contains(class) => false,
                // The address of an element is made safe by guards.
                AliasClass::Items(_) => self.before.can_guard() && runs_every_time && is_undecided,
                AliasClass::Fixed | AliasClass::Shape(_) | AliasClass::Field(_) => is_known_cell(),
                _ => false,
            },
            // Without its guard, the overflow flag would take a register and still be tested in the loop.
            Op::Binary(op) if op.is_checked() => with_guard,
            Op::Unary(Unary::Overflowed) => true,
            op => op.is_speculable(),
        }
    }

    /// If a guard wants small integers, tests those that are invariant, and the first values of those
    /// that the loop carries. Range analysis can then often show the rest by induction.
    fn test_tags_on_entry(&mut self, guard: Guard) {
        let function = &*self.before.function;
        let operand = |value: Value, op: Op, constant: i64| {
            let instruction = &function[value];
            (instruction.op == op && function.as_constant(instruction.args[1]) == Some(constant))
                .then(|| instruction.args[0])
        };
        let tag =
            operand(guard.condition, Op::Compare(Comparison::Equal), 0).filter(|_| guard.wanted);
        let Some(tested) = tag.and_then(|tag| operand(tag, Op::Binary(Binary::And), 1)) else {
            return;
        };
        let words = match function[tested].op {
            Op::Binary(Binary::Or) => function[tested].args.to_vec(),
            _ => vec![tested],
        };
        for word in words {
            let params = &self.before.function[self.context.each.header()].params;
            let first = params
                .iter()
                .position(|&param| param == word)
                .map_or(word, |index| self.before.initial(index));
            if self.context.is_invariant(first) {
                self.before.guard_small(first);
            }
        }
    }
}
