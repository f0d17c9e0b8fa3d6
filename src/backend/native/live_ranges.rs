//! Live range splitting: gives an inner loop its own copies of the words that it reads, if its side
//! exits keep more values alive than there are registers.
//!
//! The register allocator weighs a value's uses against the length of its life. So it would spill a
//! long-lived word that the loop reads on every pass as readily as one that only an exit needs.

use std::cell::LazyCell;
use std::collections::BTreeSet;

use cranelift_entity::SecondaryMap;

use super::layout::Layout;
use crate::ir::loops::Loop;
use crate::ir::{Block, Function, Homes, Op, Type, Value};

/// About how many registers x86-64 has left, once a loop's temporaries have theirs.
const REGISTERS: usize = 10;

#[derive(Default)]
pub struct Splits {
    /// What a block copies before it enters its loop.
    pub copied: SecondaryMap<Block, BTreeSet<Value>>,
    /// The block whose copies a block of a loop uses.
    pub preheaders: SecondaryMap<Block, Option<Block>>,
}

impl Splits {
    pub fn of(function: &Function, loops: &[Loop], layout: &Layout) -> Self {
        let (mut splits, homes) = (Self::default(), LazyCell::new(|| function.homes()));
        for each in loops.iter().filter(|it| it.is_innermost && !function[it.header()].fallback) {
            let hot =
                Vec::from_iter(each.blocks.iter().copied().filter(|&it| !layout.cold.contains(it)));
            if let [preheader] = each.entries[..]
                && let Some(words) = worth_copying(function, &homes, each, &hot)
            {
                splits.copied[preheader] = words;
                hot.iter().for_each(|&block| splits.preheaders[block] = Some(preheader));
            }
        }
        splits
    }
}

fn worth_copying(
    function: &Function,
    homes: &Homes,
    each: &Loop,
    hot: &[Block],
) -> Option<BTreeSet<Value>> {
    let is_word_from_outside = |&value: &Value| {
        function[value].ty == Type::Word && homes[value].is_some_and(|home| !each.contains(home))
    };
    let body = hot.iter().flat_map(|&block| &function[block].body).map(|&value| &function[value]);
    let has_call = body.clone().any(|it| matches!(it.op, Op::Call(_) | Op::Runtime(_)));
    let read =
        BTreeSet::from_iter(body.flat_map(|it| &it.args).copied().filter(is_word_from_outside));
    let mut alive = read.clone();
    let handed_on = each.exits(function).flat_map(|(_, exit)| function[exit].exit.operands());
    alive.extend(handed_on.copied().filter(is_word_from_outside));

    let room = REGISTERS.checked_sub(function[each.header()].params.len())?;
    (!has_call && read.len() <= room && alive.len() > room).then_some(read)
}
