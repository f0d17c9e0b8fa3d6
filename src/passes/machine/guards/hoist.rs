//! Loop-invariant code motion: moves computations, loads and guards to just before a loop that does
//! not change them.
//!
//! ```text
//! loop { guard i < a.length; x = x + a[i] * b }
//!     =>    guard i < a.length; t = a[i] * b; loop { x = x + t }
//! ```
//!
//! A load moves once its operands have. If it relies on a test, one of them is its [proof](crate::ir::Claim), which
//! moves only behind new guards for its claim. Invariant choices become selects there too, and the first
//! values of small integers are tested there.

use crate::ir::Guard;
use crate::ir::{
    AliasClass, Binary, Block, Comparison, Emit, Exit, Function, Op, Operands, Unary, Value,
};
use crate::passes::analysis::effects::{AliasSet, Effects};
use crate::passes::machine::loops::preheader::Preheader;
use crate::passes::machine::loops::{Context, for_each_loop};

pub fn run(function: &mut Function, effects: &Effects) {
    for_each_loop(function, |preheader, context| {
        let (function, the_loop) = (&*preheader.function, context.the_loop);
        let written = effects.written_by(function, the_loop.instructions(function));
        let mut hoister = Hoister { preheader, context, written };
        the_loop.blocks.iter().for_each(|&block| hoister.block(block));
    });
}

struct Hoister<'a, 'f, 'c> {
    preheader: &'a mut Preheader<'f>,
    context: &'a mut Context<'c>,
    written: AliasSet,
}

impl Hoister<'_, '_, '_> {
    fn block(&mut self, block: Block) {
        let data = &self.preheader.function[block];
        let guard = self.preheader.function[block]
            .exit
            .guard()
            .filter(|guard| !self.context.the_loop.contains(guard.side_exit));
        // A guard that some iterations skip may be one that would fail.
        let may_guard = self.preheader.can_guard() && self.context.runs_every_time(block);
        if !data.cold && !data.fallback {
            for value in std::mem::take(&mut self.preheader.function[block].body) {
                let mut home = block;
                if self.can_move(value, may_guard, guard) {
                    self.preheader.guard_use(value);
                    home = self.preheader.block;
                }
                self.preheader.function[home].body.push(value);
                self.context.homes[value] = Some(home);
            }
        }
        let Some((condition, targets)) = self.preheader.function[block].exit.fork() else { return };
        match guard.filter(|_| may_guard) {
            Some(guard) if self.context.is_invariant(condition) => {
                self.preheader.guard(condition, guard.wanted);
                self.preheader.function.decide(block, guard.wanted);
            }
            Some(guard) => self.test_tags_on_entry(guard),
            None if self.preheader.function.as_constant(condition).is_some() => {}
            None => self.choose_beforehand(condition, targets),
        }
    }

    /// Turns a branch that only chooses between invariant values into selects before the loop.
    fn choose_beforehand(&mut self, condition: Value, arms: [Block; 2]) {
        let [yes, no] = arms.map(|arm| &self.preheader.function[arm]);
        let (Exit::Jump(merge, if_true), Exit::Jump(other, if_false)) =
            (yes.exit.clone(), no.exit.clone())
        else {
            return;
        };
        let is_invariant = |value: &Value| self.context.is_invariant(*value);
        let only_chooses = merge == other
            && [yes, no].iter().all(|arm| arm.body.is_empty() && !arm.cold)
            && is_invariant(&condition)
            && if_true
                .iter()
                .zip(&if_false)
                .all(|(a, b)| a == b || is_invariant(a) && is_invariant(b));
        if only_chooses {
            let choose = |(&a, &b)| if a == b { a } else { self.preheader.select(condition, a, b) };
            let chosen = Operands::from_iter(if_true.iter().zip(&if_false).map(choose));
            for arm in arms {
                self.preheader.function[arm].exit = Exit::Jump(merge, chosen.clone());
            }
        }
    }

    /// `guard` is the one that ends the block of `value`.
    fn can_move(&self, value: Value, may_guard: bool, guard: Option<Guard>) -> bool {
        let function = &*self.preheader.function;
        let (op, args) = (function[value].op, &function[value].args);
        if !args.iter().all(|&arg| self.context.is_invariant(arg)) {
            return false;
        }
        match op {
            Op::Refine(claim) if claim.is_testable() => may_guard,
            Op::LoadGlobal(global) => !self.written.contains(AliasClass::Global(global)),
            Op::Load(access) => match access.class {
                class if self.written.contains(class) || !function.is_dereferenceable(args[0]) => {
                    false
                }
                AliasClass::Items(_) => may_guard,
                AliasClass::Fixed | AliasClass::Shape(_) | AliasClass::Field(_) => true,
                // These have no proofs.
                AliasClass::Characters
                | AliasClass::Shared
                | AliasClass::Bits
                | AliasClass::Global(_) => false,
            },
            // Without its guard, the overflow flag would take a register and still be tested in the loop.
            Op::Binary(op) if op.is_checked() => may_guard && guard.is_some(),
            Op::Unary(Unary::Overflowed) => true,
            op => op.is_speculable(),
        }
    }

    /// If a guard wants small integers, tests those that are invariant, and the first values of those
    /// that the loop carries. Interval analysis can then often show the rest by induction.
    fn test_tags_on_entry(&mut self, guard: Guard) {
        let function = &*self.preheader.function;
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
        for word in Vec::from_iter(words.into_iter().flat_map(|word| self.sources(word))) {
            let params = &self.preheader.function[self.context.the_loop.header()].params;
            let first = params
                .iter()
                .position(|&param| param == word)
                .map_or(word, |index| self.preheader.initial(index));
            if self.context.is_invariant(first) && !self.is_tested_for_other_type(word) {
                self.preheader.guard_small(first);
            }
        }
    }

    /// The values that merge in `word`, within one iteration, or else `word` itself.
    fn sources(&self, word: Value) -> Vec<Value> {
        let (function, the_loop) = (&*self.preheader.function, self.context.the_loop);
        let merge = self.context.homes[word].filter(|&home| the_loop.contains(home));
        let Some(merge) = merge.filter(|&merge| merge != the_loop.header()) else {
            return vec![word];
        };
        let Some(index) = function[merge].params.iter().position(|&param| param == word) else {
            return vec![word];
        };
        let passed = the_loop.blocks.iter().filter_map(|&from| match &function[from].exit {
            Exit::Jump(target, args) if *target == merge => Some(args[index]),
            _ => None,
        });
        passed.collect()
    }

    /// Whether the loop compares `word` with a constant that is no integer, and so expects such values.
    fn is_tested_for_other_type(&self, word: Value) -> bool {
        let function = &*self.preheader.function;
        self.context.the_loop.instructions(function).map(|value| &function[value]).any(|test| {
            test.op == Op::Compare(Comparison::Equal)
                && test.args[0] == word
                && function.as_constant(test.args[1]).is_some_and(|other| other & 1 == 1)
        })
    }
}
