//! Decides where a loop offers to collect, and which values are alive there.
//!
//! The collector can run at any allocation, by searching the registers and the stack. But a dead address
//! may stay in one of those for as long as a loop runs, and if it is that of a queue's first node, it keeps
//! every later node. So the runtime asks for a collection a little early. A loop that allocates *polls* for
//! that, and then lists its live values in a [record](crate::abi::Roots). So does each call on the way to it.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::backend::pointers::may_point;
use crate::ir::flow::Flow;
use crate::ir::{Block, Exit, Function, FunctionId, Op, Program, Routine, Type, Value};

/// With more live values than this, the collector is left to search the stack.
const MOST_ROOTS: usize = 100;

#[derive(Default)]
pub struct Safepoints {
    allocating: EntitySet<FunctionId>,
    /// The functions that poll, or call one that does. They take their caller's record.
    polling: EntitySet<FunctionId>,
}

/// The safepoints of one function, each with its live values unless those are too many.
#[derive(Default)]
pub struct LiveValues {
    /// At the ends of the blocks that poll before they jump back.
    pub polls: FxHashMap<Block, Vec<Value>>,
    pub calls: FxHashMap<Value, Option<Vec<Value>>>,
}

impl Safepoints {
    pub fn of(program: &Program) -> Self {
        let mut this = Self::default();
        this.allocating = with_callers(program, |function| {
            function.blocks.keys().any(|block| this.allocates(function, block))
        });
        this.polling = with_callers(program, |function| {
            !this.polling_blocks(function, &Flow::of(function)).is_empty()
        });
        this
    }

    pub fn takes_record(&self, id: FunctionId) -> bool {
        id != Program::ENTRY && self.polling.contains(id)
    }

    /// Slow paths make only numbers, but for the one that fetches more cells for inline allocation.
    fn allocates(&self, function: &Function, block: Block) -> bool {
        function[block].body.iter().any(|&value| match function[value].op {
            Op::Call(callee) => self.allocating.contains(callee),
            Op::Runtime(Routine::Allocate) => true,
            Op::Runtime(routine) => {
                !function[block].cold
                    && routine.may_allocate()
                    && routine.result() == Some(Type::Dyn)
            }
            _ => false,
        })
    }

    /// The blocks that jump back over an allocation.
    fn polling_blocks(&self, function: &Function, flow: &Flow) -> Vec<Block> {
        let mut latest = SecondaryMap::<Block, Option<Block>>::new();
        let later = |a: Block, b: Block| if flow.comes_before(a, b) { b } else { a };
        let polls = |&block: &Block| {
            let earlier = flow.predecessors[block].iter().filter_map(|&from| latest[from]);
            latest[block] =
                self.allocates(function, block).then_some(block).or(earlier.reduce(later));
            matches!((&function[block].exit, latest[block]), (&Exit::Jump(target, _), Some(allocation))
                if !flow.comes_before(allocation, target))
        };
        flow.order.iter().copied().filter(polls).collect()
    }

    pub fn roots(&self, id: FunctionId, function: &Function, flow: &Flow) -> LiveValues {
        let mut roots = LiveValues::default();
        if !self.polling.contains(id) {
            return roots;
        }
        let polls = self.polling_blocks(function, flow);
        let is_safepoint = |value: Value| matches!(function[value].op, Op::Call(callee) if self.takes_record(callee));
        let calling = flow
            .order
            .iter()
            .filter(|&&block| function[block].body.iter().copied().any(is_safepoint));
        let mut live_out =
            FxHashMap::from_iter(calling.chain(&polls).map(|&block| (block, Vec::new())));
        find_live_out(function, flow, &mut live_out);
        for (block, mut live) in live_out {
            let add = |live: &mut Vec<Value>, values: &[Value]| {
                for &value in values.iter().filter(|&&value| is_root(function, value)) {
                    if live.len() <= MOST_ROOTS && !live.contains(&value) {
                        live.push(value);
                    }
                }
            };
            add(&mut live, function[block].exit.operands());
            if polls.contains(&block) && live.len() <= MOST_ROOTS {
                roots.polls.insert(block, live.clone());
            }
            for &value in function[block].body.iter().rev() {
                // A list that has overflowed is incomplete for good.
                let is_complete = live.len() <= MOST_ROOTS;
                live.retain(|&other| other != value || !is_complete);
                if is_safepoint(value) {
                    roots.calls.insert(value, is_complete.then(|| live.clone()));
                }
                if !matches!(function[value].op, Op::Result(_)) {
                    add(&mut live, &function[value].args);
                }
            }
        }
        roots
    }
}

fn is_root(function: &Function, value: Value) -> bool {
    !function[value].op.is_floating() && may_point(function, value)
}

/// The functions that are `wanted`, and those that lead to them.
fn with_callers(program: &Program, wanted: impl Fn(&Function) -> bool) -> EntitySet<FunctionId> {
    let (mut callers, mut pending) = (SecondaryMap::<_, Vec<_>>::new(), Vec::new());
    for (id, function) in &program.functions {
        function.callees().for_each(|callee| callers[callee].push(id));
        pending.extend(wanted(function).then_some(id));
    }
    let mut found = EntitySet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(&callers[id]);
        }
    }
    found
}

/// Fills in what later blocks need at the end of each of these, up to one more than the most.
fn find_live_out(function: &Function, flow: &Flow, live_out: &mut FxHashMap<Block, Vec<Value>>) {
    let (homes, mut users) = (function.homes(), SecondaryMap::<Value, Vec<Block>>::new());
    for &block in &flow.order {
        for value in function
            .operands_in(block)
            .filter(|&it| homes[it] != Some(block) && is_root(function, it))
        {
            users[value].push(block);
        }
    }
    let mut visited = SecondaryMap::<Block, Option<Value>>::new();
    for (value, pending) in users.iter_mut() {
        while let Some(block) = pending.pop() {
            for &from in &flow.predecessors[block] {
                if visited[from].replace(value) == Some(value) {
                    continue;
                }
                if let Some(live) = live_out.get_mut(&from).filter(|live| live.len() <= MOST_ROOTS)
                {
                    live.push(value);
                }
                pending.extend((homes[value] != Some(from)).then_some(from));
            }
        }
    }
}
