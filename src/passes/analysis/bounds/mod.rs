//! Value range analysis of machine integers.
//!
//! It walks the dominator tree until the bounds of the blocks' parameters stop growing. Within the
//! blocks that a branch leads to, its condition restricts the bounds of the values that it tests.

mod conditions;
mod transfer;

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::flow::{Dominators, Flow, Visit};
use crate::ir::{Block, Bounds, Exit, Function, Op, Value};

/// After so many walks, a parameter that still grows is given up on. After the second number, all are.
const PATIENT_WALKS: usize = 8;
const MOST_WALKS: usize = 40;
/// Where widening stops. Counters that are bounded by a length stay well within 2^52.
const THRESHOLDS: [i64; 5] = [-1 << 61, -1 << 52, 0, 1 << 52, (1 << 61) - 2];
/// A counter does not get a range this wide in one iteration, but a remainder or a masked word may.
const WIDE: u64 = 1 << 8;

/// What is known at one point of a walk.
pub struct Known {
    current: SecondaryMap<Value, Option<Bounds>>,
    /// The bounds that conditions have restricted, to be put back when their blocks are left.
    restricted: Vec<(Value, Option<Bounds>)>,
}

impl Known {
    pub fn of(&self, function: &Function, value: Value) -> Bounds {
        match function[value].op {
            Op::Constant(bits) => Bounds::exactly(bits),
            _ => self.current[value].unwrap_or_else(|| Bounds::of_type(function[value].ty)),
        }
    }
}

/// Calls `visit` for each instruction that can run and for each such block's exit, which is `None`,
/// with what is known there. It may change an instruction into one with the same result.
pub fn analyse(
    function: &mut Function,
    mut visit: impl FnMut(&mut Function, &Known, Block, Option<Value>),
) {
    let flow = Flow::of(function);
    let mut analysis = Analysis {
        walk: &Dominators::of(&flow).walk,
        flow: &flow,
        known: Known {
            current: SecondaryMap::with_capacity(function.values.len()),
            restricted: Vec::new(),
        },
        params: SecondaryMap::with_capacity(function.values.len()),
        reached: EntitySet::new(),
        walks: 0,
    };
    analysis.give_up_on(function, function.entry());
    let has_cycles = flow.order.iter().any(|&block| flow.is_reentered(block));
    if has_cycles && (0..MOST_WALKS).all(|_| analysis.walk(function, &mut |_, _, _, _| {})) {
        for &block in flow.order.iter().filter(|&&block| flow.is_reentered(block)) {
            analysis.give_up_on(function, block);
        }
    }
    analysis.walk(function, &mut visit);
}

struct Analysis<'a> {
    flow: &'a Flow,
    walk: &'a [Visit],
    known: Known,
    /// All that has been passed to each parameter.
    params: SecondaryMap<Value, Option<Bounds>>,
    reached: EntitySet<Block>,
    walks: usize,
}

/// The most that `value` may be, whatever its operands are.
fn widest(function: &Function, value: Value) -> Bounds {
    function.ranges.get(&value).copied().unwrap_or_else(|| Bounds::of_type(function[value].ty))
}

impl Analysis<'_> {
    fn give_up_on(&mut self, function: &Function, block: Block) {
        self.reached.insert(block);
        for &param in &function[block].params {
            self.params[param] = Some(widest(function, param));
        }
    }

    /// Says whether it learned something of a block that it had already passed.
    fn walk(
        &mut self,
        function: &mut Function,
        visit: &mut impl FnMut(&mut Function, &Known, Block, Option<Value>),
    ) -> bool {
        let (mut scopes, mut changed) = (Vec::new(), false);
        self.walks += 1;
        for &step in self.walk {
            let Visit::Enter(block) = step else {
                let start = scopes.pop().expect("a block is open");
                for (value, bounds) in self.known.restricted.drain(start..).rev() {
                    self.known.current[value] = bounds;
                }
                continue;
            };
            scopes.push(self.known.restricted.len());
            if !self.reached.contains(block) {
                continue;
            }
            if let Some(from) = self.flow.only_predecessor(block)
                && let Some((condition, outcome)) = function[from].exit.shown_by(block)
            {
                self.known.assume(function, condition, outcome);
            }
            for &param in &function[block].params {
                self.known.current[param] = self.params[param];
            }
            for index in 0..function[block].body.len() {
                let value = function[block].body[index];
                let bounds = self.known.transfer(function, value);
                self.known.current[value] = Some(bounds.unwrap_or_else(|| widest(function, value)));
                visit(function, &self.known, block, Some(value));
            }
            changed |= self.leave(function, block);
            visit(function, &self.known, block, None);
        }
        changed
    }

    fn leave(&mut self, function: &Function, block: Block) -> bool {
        match function[block].exit {
            Exit::Jump(target, ref args) => {
                let (is_backward, mut changed) =
                    (!self.flow.comes_before(block, target), self.reached.insert(target));
                for (&param, &arg) in function[target].params.iter().zip(args) {
                    let (passed, most) = (self.known.of(function, arg), widest(function, param));
                    let joined = match self.params[param] {
                        Some(before) if is_backward => {
                            widen(before, passed, self.walks <= PATIENT_WALKS)
                        }
                        before => before.map_or(passed, |before| before.join(passed)),
                    };
                    let bounds = Some(joined.meet(most).unwrap_or(most));
                    changed |= std::mem::replace(&mut self.params[param], bounds) != bounds;
                }
                return changed && is_backward;
            }
            Exit::Branch(condition, targets) | Exit::Guard(condition, targets, _) => {
                let outcome = self.known.of(function, condition).single();
                for (target, ruled_out_by) in targets.into_iter().zip([0, 1]) {
                    if outcome != Some(ruled_out_by) {
                        self.reached.insert(target);
                    }
                }
            }
            Exit::Return(_) | Exit::Unreachable => {}
        }
        false
    }
}

fn widen(before: Bounds, more: Bounds, is_patient: bool) -> Bounds {
    let joined = before.join(more);
    // Such a range is probably final. If not, the next walk widens it.
    if before.single().is_some() && more.high().abs_diff(more.low()) >= WIDE {
        return joined;
    }
    let wider =
        joined.interval.widened_from(before.interval, if is_patient { &THRESHOLDS } else { &[0] });
    Bounds::among(wider, joined.even).expect("it holds all that it joined")
}
