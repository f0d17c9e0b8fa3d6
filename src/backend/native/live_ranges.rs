//! Live range splitting: gives an inner loop its own copies of the words that it reads, if more
//! words are alive there than there are registers.
//!
//! The register allocator weighs a value's uses against the length of its life. So it would spill a
//! long-lived word that the loop reads on every pass as readily as one that only an exit needs.
//!
//! It also gives one place to all the values that jumps pass to each other. If one of them outlives a
//! call, that may be the stack. So on x86-64, where no call keeps a float in a register, floats are
//! copied on their way into an inner loop and out of it.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::layout::Layout;
use crate::ir::flow::Flow;
use crate::ir::loops::Loop;
use crate::ir::{Block, Function, Homes, Op, Type, Value};
use crate::target::Cpu;

/// About how many registers a loop's temporaries take.
const TEMPORARIES: usize = 4;

#[derive(Default)]
pub struct Splits {
    /// What a block copies before it enters its loop.
    pub copied: SecondaryMap<Block, BTreeSet<Value>>,
    /// The block whose copies a block of a loop uses.
    pub preheaders: SecondaryMap<Block, Option<Block>>,
    /// The blocks whose jumps pass copies of their floats.
    pub copying_floats: EntitySet<Block>,
}

impl Splits {
    pub fn of(function: &Function, flow: &Flow, loops: &[Loop], layout: &Layout, cpu: Cpu) -> Self {
        let (mut splits, homes) = (Self::default(), LazyCell::new(|| function.homes()));
        let pressure = LazyCell::new(|| pressure(function, flow, &homes));
        for the_loop in loops.iter().filter(|it| it.is_innermost && !function[it.header()].fallback)
        {
            let hot = Vec::from_iter(
                the_loop.blocks.iter().copied().filter(|&it| !layout.cold.contains(it)),
            );
            let is_call =
                |&value: &Value| matches!(function[value].op, Op::Call(_) | Op::Runtime(_));
            if hot.iter().flat_map(|&block| &function[block].body).any(is_call) {
                continue;
            }
            let params = &function[the_loop.header()].params;
            if cpu == Cpu::X86_64 && params.iter().any(|&it| function[it].ty == Type::Float) {
                splits.copying_floats.extend(the_loop.entries.iter().copied());
                splits.copying_floats.extend(the_loop.exits(function).map(|(_, outside)| outside));
            }
            if let [preheader] = the_loop.entries[..]
                && let Some(words) = worth_copying(
                    function,
                    &homes,
                    the_loop,
                    &hot,
                    pressure[the_loop.header()],
                    cpu,
                )
            {
                splits.copied[preheader] = words;
                hot.iter().for_each(|&block| splits.preheaders[block] = Some(preheader));
            }
        }
        splits
    }
}

/// Roughly how many words are alive where each block starts. As in linear scan, a word counts from its
/// definition to its last use in the order of the blocks.
fn pressure(function: &Function, flow: &Flow, homes: &Homes) -> SecondaryMap<Block, usize> {
    let (mut pressure, mut seen) = (SecondaryMap::new(), EntitySet::new());
    let (mut defined, mut alive) = (SecondaryMap::<Block, usize>::new(), 0);
    for &block in flow.order.iter().rev() {
        for value in function.operands_in(block).filter(|&it| function[it].ty == Type::Word) {
            if let Some(home) = homes[value].filter(|_| seen.insert(value)) {
                defined[home] += 1;
                alive += 1;
            }
        }
        alive -= defined[block];
        pressure[block] = alive;
    }
    pressure
}

fn worth_copying(
    function: &Function,
    homes: &Homes,
    the_loop: &Loop,
    hot: &[Block],
    alive: usize,
    cpu: Cpu,
) -> Option<BTreeSet<Value>> {
    let is_word_from_outside = |&value: &Value| {
        function[value].ty == Type::Word
            && homes[value].is_some_and(|home| !the_loop.contains(home))
    };
    let body = hot.iter().flat_map(|&block| &function[block].body).map(|&value| &function[value]);
    let read =
        BTreeSet::from_iter(body.flat_map(|it| &it.args).copied().filter(is_word_from_outside));
    let room =
        cpu.word_registers().checked_sub(TEMPORARIES + function[the_loop.header()].params.len())?;
    let has_detours = the_loop.blocks.iter().any(|&block| function[block].fallback);
    (read.len() <= room && (alive > room || has_detours)).then_some(read)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::flow::Dominators;
    use crate::ir::{Program, loops, parse};

    /// Whether a loop that reads the parameter `step` copies it, while so many other words wait for
    /// the loop's end. `more` is another line of the loop.
    fn copies_its_step(waiting: usize, more: &str) -> bool {
        let params = String::from_iter((0..waiting).map(|index| format!(", w{index}: Word")));
        let uses = String::from_iter((0..waiting).map(|index| format!("@WriteByte w{index}\n")));
        let text = format!(
            r#"fn0 "f" -> Unit {{
            start(step: Word{params}):
                jump head(0)
            head(i: Word):
                next: Word = Add i, step
                {more}
                goes_on: Bool = Less next, 1000
                branch goes_on, latch, done
            latch():
                jump head(next)
            done():
                {uses}
                return
            }}"#
        );
        let function = &parse::program(&text).unwrap().functions[Program::ENTRY];
        let flow = Flow::of(function);
        let loops = loops::find(&flow, &Dominators::of(&flow));
        let splits =
            Splits::of(function, &flow, &loops, &Layout::of(function, &flow, &loops), Cpu::X86_64);
        let copied = &splits.copied[function.entry()];
        assert!(copied.iter().all(|&word| word == function.params()[0]), "{copied:?}");
        assert_eq!(splits.preheaders[loops[0].header()].is_some(), !copied.is_empty());
        !copied.is_empty()
    }

    #[test]
    fn only_a_loop_that_is_short_of_registers_copies_what_it_reads() {
        assert!(copies_its_step(Cpu::X86_64.word_registers(), ""));
        assert!(!copies_its_step(2, ""));
    }

    #[test]
    fn a_loop_with_a_call_copies_nothing() {
        assert!(!copies_its_step(Cpu::X86_64.word_registers(), "@WriteByte next"));
    }
}
